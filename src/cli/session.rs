//! Joins the flags and rulecheck.toml, and picks the rules for each file.

use std::path::{Path, PathBuf};

use crate::cli::config::{Config, FILE_NAME};
use crate::cli::options::CheckOptions;
use crate::cli::paths::{Found, files_at};
use crate::cli::programs::{OneProgram, ProgramFiles};
use crate::cli::spelling::closest;
use crate::cli::status::{eprint_diagnostics, eprint_lines};
use crate::library::checker::{Checker, language_of};
use crate::library::diagnostic::Diagnostic;
use crate::library::disk::unreadable;
use crate::library::error::Error;
use crate::library::resolver::{is_name, no_such_set};
use crate::library::rules::Rules;
use crate::library::settings::Settings;

/// What a command needs in order to check programs as the user asked.
#[derive(Clone)]
pub(crate) struct Session {
    pub settings: Settings,
    /// Whether mistakes in the rules and the command take one line each.
    pub is_short: bool,
    options: CheckOptions,
    config: Config,
}

impl Session {
    pub fn new(mut options: CheckOptions) -> Result<Session, Error> {
        let config = Config::find()?;
        let mut settings = config.settings.clone();
        options.apply(&mut settings, Path::new(""));
        if options.rules.is_none() {
            options.rules = config.default_rules.as_ref().map(|rules| relative_to(&config.folder, rules));
        }
        Ok(Session { settings, is_short: false, options, config })
    }

    /// Prints diagnostics about the rules or the command.
    pub fn complain(&self, diagnostics: &[Diagnostic]) {
        if self.is_short { eprint_lines(diagnostics) } else { eprint_diagnostics(diagnostics) }
    }

    /// This session with further flags, whose paths are relative to `folder`.
    pub fn with_flags(&self, flags: &CheckOptions, folder: &Path) -> Session {
        let mut session = self.clone();
        flags.apply(&mut session.settings, folder);
        session.options.drop.extend_from_slice(&flags.drop);
        if let Some(rules) = &flags.rules {
            session.options.rules = Some(relative_to(folder, rules));
        }
        session
    }

    /// This session without its `--drop`s, for the rules that others are compared with.
    pub fn without_drops(&self) -> Session {
        let mut session = self.clone();
        session.options.drop.clear();
        session
    }

    /// The files that these paths, folders and corpora of rulecheck.toml stand for, in order.
    pub fn files(&self, paths: &[PathBuf], rules: Option<&Rules>) -> Vec<Found> {
        let expand = |path: &PathBuf| match path.to_str().and_then(|name| self.config.corpora.get(name)) {
            Some(corpus) if !corpus.is_empty() => corpus.iter().map(|path| self.config.folder.join(path)).collect(),
            _ => vec![path.clone()],
        };
        paths.iter().flat_map(expand).flat_map(|path| files_at(&path, rules)).collect()
    }

    /// The programs that these paths stand for, in order. With `together` they are all one.
    pub fn programs(&self, paths: &[PathBuf], together: bool, rules: Option<&Rules>) -> Vec<ProgramFiles> {
        let files = |path: &PathBuf| match self.named_program(path) {
            Some(paths) => paths.iter().flat_map(|path| files_at(&self.config.folder.join(path), rules)).collect(),
            None => self.files(std::slice::from_ref(path), rules),
        };
        if together && !paths.is_empty() {
            return vec![ProgramFiles::together(paths.iter().flat_map(files).collect())];
        }
        let programs = |path: &PathBuf| match self.named_program(path) {
            Some(_) => vec![ProgramFiles::together(files(path))],
            None => files(path).into_iter().map(ProgramFiles::alone).collect(),
        };
        paths.iter().flat_map(programs).collect()
    }

    /// The program of a command that takes only one, and its rules.
    pub fn one_program(&self, OneProgram { paths, together }: &OneProgram) -> Result<(ProgramFiles, Rules), Error> {
        let chosen = self.chosen_rules().map(|rules| self.load(rules)).transpose()?;
        let program = match &paths[..] {
            [path] if !together && self.named_program(path).is_none() => ProgramFiles::alone((path.clone(), Ok(()))),
            [_, _, ..] if !together => {
                let error = Error::new(format!("this command takes one program, but {} paths are given", paths.len()));
                return Err(error.help("if they are one program, add `--together`"));
            }
            _ => self.programs(paths, true, chosen.as_ref()).swap_remove(0),
        };
        let rules = chosen.map_or_else(|| self.load(self.rules_for_program(&program)?), Ok)?;
        Ok((program, rules))
    }

    fn named_program(&self, name: &Path) -> Option<&Vec<PathBuf>> {
        self.config.programs.get(name.to_str()?)
    }

    /// As [`Session::rules_for`]. All the files of a program must have the same rules.
    pub fn rules_for_program(&self, program: &ProgramFiles) -> Result<&Path, Error> {
        program.found.clone()?;
        let rules = self.rules_for(program.first())?;
        for path in &program.paths[1..] {
            let other = self.rules_for(path)?;
            if other != rules {
                let [first, rules, path, other] = [program.first(), rules, path, other].map(Path::display);
                let error = Error::new(format!("{first} and {path} cannot be one program"));
                return Err(error.help(format!("the one is checked by `{rules}`, and the other by `{other}`")));
            }
        }
        Ok(rules)
    }

    /// What `--rules` says, or else `default-rules`.
    pub fn chosen_rules(&self) -> Option<&Path> {
        self.options.rules.as_deref()
    }

    /// The name or path of the rules for a file: `--rules`, or else the set for its extension.
    pub fn rules_for(&self, path: &Path) -> Result<&Path, Error> {
        self.chosen_rules().or_else(|| default_rules(path).map(Path::new)).ok_or_else(|| without_rules(path))
    }

    /// Loads a set of rulecheck.toml, a shipped set or a file, less the dropped rules, and prints its warnings.
    pub fn load(&self, name_or_path: &Path) -> Result<Rules, Error> {
        let name = name_or_path.to_string_lossy();
        let (path, folder) =
            self.config.rules.get(&*name).map_or((name_or_path, Path::new("")), |path| (path, &self.config.folder));
        let rules = Rules::find(path, folder, &self.options.drop, self.settings.max_nesting).map_err(|error| {
            let names: Vec<_> = self.config.rules.keys().map(String::as_str).collect();
            if !names.is_empty() && error.diagnostics().iter().any(|it| it.message == no_such_set(&name)) {
                error.help(format!("{FILE_NAME} also names {}", names.join(", ")))
            } else {
                error
            }
        })?;
        if !rules.is_shipped() {
            self.complain(&rules.warnings());
        }
        self.complain(&self.misspelt_warnings(&rules));
        Ok(rules)
    }

    /// Warns of names under `[warnings]` that look misspelt. A name that these rules lack may belong to another set, so
    /// it is reported only if it is close to one of theirs.
    fn misspelt_warnings(&self, rules: &Rules) -> Vec<Diagnostic> {
        let clauses = if self.settings.levels.is_empty() { Vec::new() } else { rules.set.outline() };
        let names = || clauses.iter().map(|clause| clause.rule.as_deref().unwrap_or(&clause.defines));
        let misspelt = |name: &String| {
            let meant = closest(name, names()).filter(|_| names().all(|known| known != name))?;
            let message = format!("{FILE_NAME} gives a level to `{name}`, but {} has no such rule", rules.name());
            Some(Diagnostic::warning(message, None, format!("did you mean `{meant}`?")))
        };
        self.settings.levels.keys().filter(|name| !self.options.drop.contains(name)).filter_map(misspelt).collect()
    }

    /// Says which set an error is about, where the user named none and the files may need several.
    pub fn with_set_named(&self, error: Error, set: &Path) -> Error {
        if self.options.drop.is_empty() {
            return error;
        }
        error.help(format!("`--drop` applies to the rules of every file, and some need `{}`", set.display()))
    }

    /// Loads rules as [`Session::load`] does, ready to check with.
    pub fn checker(&self, name_or_path: &Path) -> Result<Checker, Error> {
        Checker::new(self.load(name_or_path)?, &self.settings)
    }
}

/// The path of a rule file that is named from within `folder`. The name of a set stays as it is.
fn relative_to(folder: &Path, name_or_path: &Path) -> PathBuf {
    if is_name(name_or_path) { name_or_path.to_owned() } else { folder.join(name_or_path) }
}

/// The shipped set that checks a file by default.
fn default_rules(path: &Path) -> Option<&'static str> {
    language_of(path).map(|(_, rules)| rules).filter(|rules| !rules.is_empty())
}

/// Why a path has no default rules, and what to do about it.
fn without_rules(path: &Path) -> Error {
    let is_stdin = path == Path::new("-");
    match path.metadata() {
        _ if is_stdin => {}
        Err(missing) => return Error::new(unreadable(path, &missing)),
        Ok(found) if found.is_dir() => {
            return Error::new(format!("{} is a folder, but this command takes one file", path.display()));
        }
        Ok(_) => {}
    }
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    let is_project =
        |folder: &&Path| folder.join(FILE_NAME).exists() && folder.canonicalize().is_ok_and(|it| !here.starts_with(it));
    let help = if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dl")) {
        "this is a rule file: give it to `--rules`, `rulecheck lint` or `rulecheck run`".to_owned()
    } else if let Some(project) = path.ancestors().skip(1).find(is_project) {
        format!("give them with `--rules`, or work in {}, where its {FILE_NAME} applies", project.display())
    } else if let Some((language, _)) = language_of(path) {
        format!("give a rule file that says `.frontend {}` with `--rules`", language.name)
    } else {
        format!("give a rule file or a built-in set ({}) with `--rules`", rulecheck_rules::NAMES.join(", "))
    };
    let what = if is_stdin { "standard input".into() } else { path.to_string_lossy() };
    Error::new(format!("cannot tell which rules to use for {what}")).help(help)
}
