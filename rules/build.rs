//! Embeds every rule file in this folder, and compiles each one at its top to ascent.
//!
//! `RULECHECK_COMPILE=cb,c0` limits the sets that are compiled, which shortens the build. The others are interpreted.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use rulecheck_engine::{Problem, RuleFiles, RuleSet, SourceFile};

/// Reads files by their paths from this folder.
struct Folder;

fn read(path: &Path) -> Result<Arc<SourceFile>, String> {
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(SourceFile::new(path.to_string_lossy(), text))
}

impl RuleFiles for Folder {
    fn include(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        read(&Path::new(from.name()).with_file_name(path))
    }

    fn extends(&self, from: &SourceFile, name: &str) -> Result<Arc<SourceFile>, String> {
        read(Path::new(&format!("{name}.dl"))).or_else(|_| self.include(from, name))
    }

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(frontend, rulecheck_frontends::schema(frontend)?))
    }
}

fn find_rule_files(folder: &str, found: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(Path::new(".").join(folder))? {
        let entry = entry?;
        let path = format!("{folder}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() && path != "target" {
            find_rule_files(&format!("{path}/"), found)?;
        } else if path.ends_with(".dl") {
            found.push(path);
        }
    }
    Ok(())
}

fn describe(problem: &Problem) -> String {
    let place = problem
        .location
        .as_ref()
        .map(|at| format!("{}:{}: ", at.file.name(), at.file.line_and_column(at.range.start).0));
    place.unwrap_or_default() + &problem.message
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    println!("cargo::rerun-if-env-changed=RULECHECK_COMPILE");
    let (out, chosen) = (PathBuf::from(env::var("OUT_DIR")?), env::var("RULECHECK_COMPILE").ok());
    let mut paths = Vec::new();
    find_rule_files("", &mut paths)?;
    paths.sort();
    let names: Vec<&str> =
        paths.iter().filter(|path| !path.contains('/')).filter_map(|path| path.strip_suffix(".dl")).collect();

    let (mut source, mut programs, mut files) = (String::new(), String::new(), String::new());
    for name in
        names.iter().filter(|name| chosen.as_ref().is_none_or(|chosen| chosen.split(',').any(|each| each == **name)))
    {
        let rules = RuleSet::load(read(Path::new(&format!("{name}.dl")))?, &Folder, &[]);
        let rules = rules.map_err(|problems| problems.iter().map(describe).collect::<Vec<_>>().join("; "))?;
        fs::write(out.join(format!("{name}.rs")), rules.to_ascent()?)?;
        source += &format!("#[allow(warnings, clippy::all)]\nmod {name} {{ include!(\"{name}.rs\"); }}\n");
        programs += &format!("&{name}::COMPILED, ");
    }
    for path in &paths {
        files += &format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))), ");
    }
    source += &format!("/// The names of the shipped rule sets.\npub const NAMES: &[&str] = &{names:?};\n");
    source += &format!("static FILES: &[(&str, &str)] = &[{files}];\nstatic PROGRAMS: &[&Compiled] = &[{programs}];\n");
    Ok(fs::write(out.join("shipped.rs"), source)?)
}
