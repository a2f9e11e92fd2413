//! Test programs, each with its expectation and the checker that its flags ask for.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Parser;
use rulecheck_engine::Outline;
use rulecheck_frontends::decode;

use crate::cli::options::CheckOptions;
use crate::cli::paths::{files_at, read_or_error};
use crate::cli::programs::ProgramFiles;
use crate::cli::session::Session;
use crate::cli::workbench::comment;
use crate::cli::workbench::expectation::{self, Expectation, Mark};
use crate::cli::workbench::site::site;
use crate::library::checker::{Checker, Progress};
use crate::library::disk::Disk;
use crate::library::error::Error;
use crate::library::report::Report;
use crate::library::rules::Rules;

pub(crate) struct Test {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub expectation: Option<Expectation>,
    /// An index into [`Suite::checkers`].
    pub checker: usize,
    /// The other files of its program, and how many of those come before it.
    others: Vec<(PathBuf, Vec<u8>)>,
    position: usize,
}

impl Test {
    /// The files of its program, with `bytes` as its own contents.
    pub fn sources<'a>(&'a self, bytes: &'a [u8]) -> Vec<(&'a Path, &'a [u8])> {
        let mut sources: Vec<_> = self.others.iter().map(|(path, bytes)| (&**path, &**bytes)).collect();
        sources.insert(self.position, (&self.path, bytes));
        sources
    }

    /// Checks its program, with `bytes` as its own contents.
    pub fn check(&self, checker: &Checker, bytes: &[u8]) -> Report {
        checker.check_sources(&self.sources(bytes), &Progress::default())
    }

    /// The diagnostics that are in its own text.
    pub fn marks(&self, report: &Report) -> Vec<Mark> {
        Mark::all(report, &self.path.to_string_lossy())
    }
}

#[derive(Default)]
pub(crate) struct Suite {
    pub tests: Vec<Test>,
    pub checkers: Vec<Checker>,
    /// The files that cannot be run as tests, and why.
    pub broken: Vec<(PathBuf, Error)>,
    /// By name and dropped rules.
    rules: BTreeMap<(PathBuf, Vec<String>), Rules>,
    /// By the name of the rules, the flags, and the folder that those are relative to.
    checker_indexes: BTreeMap<(PathBuf, String, PathBuf), usize>,
}

/// What a `flags:` comment may hold.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[arg(long)]
    show: Vec<String>,
    #[arg(long, num_args = 1..)]
    together: Vec<PathBuf>,
    #[command(flatten)]
    options: CheckOptions,
}

impl Flags {
    fn of(words: &[&str]) -> Result<Flags, Error> {
        Flags::try_parse_from(words).map_err(|error| {
            let first_line = error.to_string().lines().next().unwrap_or_default().replacen("error: ", "", 1);
            Error::new(format!("in `flags:`, {first_line}"))
        })
    }
}

impl Suite {
    /// Fails only if the rules that were chosen for all tests cannot be used.
    pub fn load(session: &Session, paths: &[PathBuf]) -> Result<Suite, Error> {
        let mut suite = Suite::default();
        let chosen = session.chosen_rules().map(|rules| suite.checker(session, rules, &[])).transpose()?;
        let chosen = chosen.map(|index| suite.checkers[index].rules.clone());
        for (path, found) in session.files(paths, chosen.as_ref()) {
            match found.and_then(|()| suite.test(session, &path, chosen.as_ref())) {
                Ok(test) => suite.tests.push(test),
                Err(error) => suite.broken.push((path, error)),
            }
        }
        Ok(suite)
    }

    fn test(&mut self, session: &Session, path: &Path, chosen: Option<&Rules>) -> Result<Test, Error> {
        let bytes = read_or_error(path, Disk::new(session.settings.max_file_size))?;
        let file = decode(path, &bytes);
        let words = expectation::flags(file.text(), &comment::styles(chosen));
        let checker = self.checker(session, path, &words)?;
        let styles = comment::styles(Some(&self.checkers[checker].rules));
        let expectation = Expectation::read(file.text(), &styles).map_err(Error::new)?;
        let mut test = Test { path: path.to_owned(), bytes, expectation, checker, others: Vec::new(), position: 0 };
        let (together, checker) = (Flags::of(&words)?.together, &self.checkers[checker]);
        if !together.is_empty() {
            let files = |named: PathBuf| files_at(&path.with_file_name("").join(named), Some(&checker.rules));
            let program = ProgramFiles::together(together.into_iter().flat_map(files).collect());
            test.others = program.paths.iter().cloned().zip(program.read_or_error(checker)?).collect();
            // The test comes first, unless it names itself.
            let real = path.canonicalize().ok();
            if let Some(position) = program.paths.iter().position(|other| other.canonicalize().ok() == real) {
                test.others.remove(position);
                test.position = position;
            }
        }
        Ok(test)
    }

    /// The checker of the file at `path`, which has these flags.
    fn checker(&mut self, session: &Session, path: &Path, words: &[&str]) -> Result<usize, Error> {
        let Flags { show, options, .. } = Flags::of(words)?;
        let folder = path.parent().filter(|_| !words.is_empty()).unwrap_or(Path::new(""));
        let mut session = session.with_flags(&options, folder);
        session.settings.show = show;
        let name = session.rules_for(path)?.to_owned();
        let key = (name.clone(), words.join("\n"), folder.to_owned());
        if let Some(&index) = self.checker_indexes.get(&key) {
            return Ok(index);
        }
        let rules_key = (name, options.drop);
        let rules = self.rules.get(&rules_key).map_or_else(|| session.load(&rules_key.0), |rules| Ok(rules.clone()))?;
        self.rules.insert(rules_key, rules.clone());
        self.checkers.push(Checker::new(rules, &session.settings)?);
        self.checker_indexes.insert(key, self.checkers.len() - 1);
        Ok(self.checkers.len() - 1)
    }

    /// The clauses of all the rule sets that the tests use, each once, in order of file and line. Notes are left out,
    /// as they never change a verdict.
    pub fn outline(&self) -> Vec<Outline> {
        let mut clauses = BTreeMap::<_, Outline>::new();
        for clause in self.rules.values().flat_map(|rules| rules.set.outline()).filter(|clause| !clause.is_note) {
            let premises = &mut clauses.entry(site(&clause.head)).or_insert_with(|| clause.clone()).premises;
            premises.extend(clause.premises);
            premises.sort_by_key(site);
            premises.dedup_by_key(|premise| premise.range.clone());
        }
        clauses.into_values().collect()
    }
}
