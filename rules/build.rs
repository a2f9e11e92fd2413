//! Embeds every rule file in this folder, and compiles to ascent those that are named after a front end. The sets that
//! bring their own grammar are interpreted, so that adding one makes the build no longer.
//!
//! `RULECHECK_COMPILE=cb,c0` chooses the sets that are compiled. Fewer make the build shorter.

#[path = "src/compile.rs"]
mod compile;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The text of a shipped file, for `compile`.
fn text(path: &str) -> Option<String> {
    fs::read_to_string(path).ok()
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

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    println!("cargo::rerun-if-env-changed=RULECHECK_COMPILE");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let chosen = if cfg!(feature = "compiled") { env::var("RULECHECK_COMPILE").ok() } else { Some(String::new()) };
    let mut paths = Vec::new();
    find_rule_files("", &mut paths)?;
    paths.sort();
    let names: Vec<&str> =
        paths.iter().filter(|path| !path.contains('/')).filter_map(|path| path.strip_suffix(".dl")).collect();

    let (mut source, mut programs, mut files) = (String::new(), String::new(), String::new());
    let is_chosen = |name: &&&str| match &chosen {
        Some(chosen) => chosen.split(',').any(|each| each == **name),
        None => rulecheck_frontends::schema(name).is_some(),
    };
    for name in names.iter().filter(is_chosen) {
        compile::compile(format!("{name}.dl"))?;
        let module = name.replace('-', "_");
        source += &format!("#[allow(warnings, clippy::all)]\nmod {module} {{ include!(\"{name}.rs\"); }}\n");
        programs += &format!("&{module}::COMPILED, ");
    }
    for path in &paths {
        files += &format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))), ");
    }
    source +=
        &format!("/// The names of the shipped rule sets.\n#[doc(hidden)]\npub const NAMES: &[&str] = &{names:?};\n");
    source += &format!("static FILES: &[(&str, &str)] = &[{files}];\nstatic PROGRAMS: &[&Compiled] = &[{programs}];\n");
    Ok(fs::write(out.join("shipped.rs"), source)?)
}
