//! Compiles a rule file to ascent from a build script. This crate's own build script includes this file too.

use std::path::Path;
use std::sync::Arc;
use std::{env, fmt, fs};

use rulecheck_engine::{Problem, RuleFiles, RuleSet, SourceFile};

/// What the name of a shipped file starts with, to tell it from one on disk.
const SHIPPED: &str = "<built in>/";

/// Why rules could not be compiled. It prints one line for each error in them.
pub struct CompileError(String);

impl fmt::Display for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// As [`fmt::Display`], because this is how a build script's `main` prints the error that it returns.
impl fmt::Debug for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for CompileError {}

/// Compiles the rules in `NAME.dl` to `$OUT_DIR/NAME.rs`, and has Cargo do so again when a file of theirs changes.
///
/// That module defines `COMPILED`, for `rulecheck::Rules::with_compiled`. The crate that includes it must depend on
/// `rulecheck-engine` and `ascent`.
pub fn compile(path: impl AsRef<Path>) -> Result<(), CompileError> {
    write_module(path.as_ref()).map_err(CompileError)
}

fn write_module(path: &Path) -> Result<(), String> {
    let out = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set: call this from a build script")?;
    let rules = RuleSet::load(on_disk(path)?, &Files, &[]);
    let rules = rules.map_err(|problems| problems.iter().map(describe).collect::<Vec<_>>().join("\n"))?;
    let module = Path::new(&out).join(path.file_name().unwrap_or_default()).with_extension("rs");
    fs::write(&module, rules.to_ascent()?).map_err(|error| format!("cannot write {}: {error}", module.display()))
}

fn describe(Problem { location, message, help, .. }: &Problem) -> String {
    let place = location.as_ref().map(|at| {
        let (line, column) = at.file.line_and_column(at.range.start);
        format!("{}:{line}:{column}: ", at.file.name())
    });
    place.unwrap_or_default() + message + &help.as_ref().map(|help| format!(" ({help})")).unwrap_or_default()
}

/// It is named by its canonical path, so that a file reached in two ways is read once.
fn on_disk(path: &Path) -> Result<Arc<SourceFile>, String> {
    println!("cargo::rerun-if-changed={}", path.display());
    let read = |path: std::path::PathBuf| Ok(SourceFile::new(path.to_string_lossy(), fs::read_to_string(&path)?));
    path.canonicalize().and_then(read).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

fn shipped(path: &str) -> Option<Arc<SourceFile>> {
    Some(SourceFile::new(format!("{SHIPPED}{path}"), crate::text(path)?))
}

struct Files;

impl RuleFiles for Files {
    fn include(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        let Some(from) = from.name().strip_prefix(SHIPPED) else {
            return on_disk(&Path::new(from.name()).with_file_name(path));
        };
        let folder = from.rfind('/').map_or("", |slash| &from[..=slash]);
        shipped(&format!("{folder}{path}")).ok_or_else(|| format!("there is no built-in file {folder}{path}"))
    }

    fn extends(&self, from: &SourceFile, name: &str) -> Result<Arc<SourceFile>, String> {
        let set = shipped(&format!("{name}.dl")).or_else(|| shipped(&format!("variants/{name}.dl")));
        set.map_or_else(|| self.include(from, name), Ok)
    }

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(frontend, rulecheck_frontends::schema(frontend)?))
    }

    fn grammar(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(format!("the grammar of {frontend}"), rulecheck_frontends::grammar(frontend)?))
    }
}
