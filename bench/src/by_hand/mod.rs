//! A plain Cb checker on rulecheck's own front end: the limit for the rules' speed, and a second opinion on verdicts.
//! It uses one thread, stops at the first error and explains nothing.

mod checker;
mod syntax;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use rulecheck_engine::{RuleFiles, RuleSet, Schema, SourceFile};
use rulecheck_frontends::{Files, Input, LANGUAGES, Options};

/// Enough for the deepest nesting that the front end reads. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 1 << 30;

/// Prints `FILE: VERDICT` for each file. Gives whether all were accepted.
pub fn check_files(paths: Vec<PathBuf>) -> Result<bool> {
    let check_all = move || {
        let (rules, mut all_accepted) = (schema_only()?, true);
        for path in paths {
            let bytes = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            let verdict = verdict(&path, &bytes, rules.schema())?;
            println!("{}: {verdict}", path.display());
            all_accepted &= verdict == "ok";
        }
        Ok(all_accepted)
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(check_all)?;
    thread.join().map_err(|_| anyhow!("the checker panicked"))?
}

fn verdict(path: &Path, bytes: &[u8], schema: &Schema) -> Result<&'static str> {
    let cb = LANGUAGES.iter().find(|language| language.name == "cb").context("there is no Cb front end")?;
    let (frontend, input) = ((cb.start)(&Options::default()), Input { path, bytes, files: &NoFiles });
    let part = frontend.open(&input, schema).ok().and_then(|mut parts| parts.pop());
    let program = part.and_then(|part| part().ok());
    Ok(match program.map(|program| checker::check(program.facts)) {
        None => "syntax-error",
        Some(None) => "type-error",
        Some(Some(())) => "ok",
    })
}

/// Cb's declarations and the type of `*nil`, with no rules.
fn schema_only() -> Result<RuleSet> {
    let entry = SourceFile::new("by-hand.dl", ".frontend cb\n.type Type += Any {}\n");
    RuleSet::load(entry, &NoFiles, &[]).map_err(|problems| anyhow!("Cb's schema does not load: {problems:?}"))
}

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn list(&self, _: &Path) -> io::Result<Vec<PathBuf>> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl RuleFiles for NoFiles {
    fn include(&self, _: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        Err(format!("there is no {path}"))
    }

    fn extends(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        self.include(from, path)
    }

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        rulecheck_frontends::schema(frontend).map(|text| SourceFile::new(frontend, text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workloads::{Dialect, program};

    fn verdict_of(text: &str) -> &'static str {
        verdict(Path::new("test.cb"), text.as_bytes(), schema_only().unwrap().schema()).unwrap()
    }

    #[test]
    fn the_workload_is_accepted_until_an_error_is_added() {
        let text = program(Dialect::Cb, 2_000);
        assert_eq!(verdict_of(&text), "ok");
        assert_eq!(verdict_of(&(text + Dialect::Cb.ill_typed_function())), "type-error");
        assert_eq!(verdict_of("fn main("), "syntax-error");
    }
}
