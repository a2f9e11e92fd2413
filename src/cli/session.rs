//! Joins the flags and rulecheck.toml, and picks the rules for each file.

use std::path::{Path, PathBuf};

use rulecheck_frontends::Language;

use super::complain;
use super::config::Config;
use super::options::CheckOptions;
use super::paths::{Found, files_at};
use crate::checker::{Checker, language_of};
use crate::error::Error;
use crate::rules::{Rules, is_name, no_such_set};
use crate::settings::Settings;

/// What a command needs in order to check programs as the user asked.
///
/// To get a relation of one file: push its name on `settings.show`, and read the `relations` of
/// `session.checker(session.rules_for(path)?)?.check_file(path)`.
#[derive(Clone)]
pub(crate) struct Session {
    pub settings: Settings,
    options: CheckOptions,
    config: Config,
}

impl Session {
    pub fn new(mut options: CheckOptions) -> Result<Session, Error> {
        let config = Config::find()?;
        let mut settings = config.settings();
        options.apply(&mut settings, Path::new(""));
        if options.rules.is_none() {
            options.rules = config.default_rules.as_ref().map(|rules| relative_to(&config.folder, rules));
        }
        Ok(Session { settings, options, config })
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
    pub fn files(&self, paths: &[PathBuf], language: Option<&Language>) -> Vec<Found> {
        let expand = |path: &PathBuf| match path.to_str().and_then(|name| self.config.corpora.get(name)) {
            Some(corpus) if !corpus.is_empty() => corpus.iter().map(|path| self.config.folder.join(path)).collect(),
            _ => vec![path.clone()],
        };
        paths.iter().flat_map(expand).flat_map(|path| files_at(&path, language)).collect()
    }

    /// What `--rules` says, or else `default-rules`.
    pub fn chosen_rules(&self) -> Option<&Path> {
        self.options.rules.as_deref()
    }

    /// The name or path of the rules for a file: `--rules`, or else the set for its extension.
    pub fn rules_for(&self, path: &Path) -> Result<&Path, Error> {
        let by_extension = || default_rules(path).map(Path::new);
        self.chosen_rules().or_else(by_extension).ok_or_else(|| {
            let what = if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
            Error::new(format!("cannot tell which rules to use for {what}")).help(format!(
                "give a rule file or a built-in set ({}) with `--rules`",
                rulecheck_rules::NAMES.join(", ")
            ))
        })
    }

    /// Loads a set of rulecheck.toml, a shipped set or a file, less the dropped rules, and prints its warnings.
    pub fn load(&self, name_or_path: &Path) -> Result<Rules, Error> {
        let rules = match name_or_path.to_str().and_then(|name| self.config.rules.get(name)) {
            Some(configured) => Rules::find(configured, &self.config.folder, &self.options.drop),
            None => Rules::find(name_or_path, Path::new(""), &self.options.drop).map_err(|error| {
                let names: Vec<_> = self.config.rules.keys().map(String::as_str).collect();
                let is_unknown = error.diagnostics()[0].message == no_such_set(&name_or_path.to_string_lossy());
                if is_unknown && !names.is_empty() {
                    return error.help(format!("rulecheck.toml also names {}", names.join(", ")));
                }
                error
            }),
        }?;
        if !rules.is_shipped() {
            complain(&rules.warnings());
        }
        Ok(rules)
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
