//! The options of front ends: how one is declared, and the values that a run has for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rulecheck_engine::Grammar;
use rulecheck_engine::tokens::DEFAULT_MAX_NESTING;

/// The size in bytes of the largest file that is read, unless the user sets another.
pub const DEFAULT_MAX_FILE_SIZE: u64 = 256 << 20;

/// Declares an option. A front end lists it in its `Language`, and looks its value up in [`Options`].
pub struct LanguageOption {
    /// Its key in rulecheck.toml.
    pub key: &'static str,
    /// Its flag, without the two dashes.
    pub flag: &'static str,
    /// The letter of its short flag.
    pub short: Option<char>,
    /// What `--help` calls its value.
    pub value_name: &'static str,
    /// Its line in `--help`.
    pub help: &'static str,
    /// What it holds.
    pub kind: OptionKind,
}

/// What an option holds, which also decides how it is written and how a flag overrides rulecheck.toml.
#[derive(Clone, Copy)]
pub enum OptionKind {
    /// A size, whose key is under `[limits]`. The flag replaces it.
    Limit {
        /// The number of bytes, if none is given.
        default: u64,
    },
    /// Paths, one for each use of the flag. Together they replace those of rulecheck.toml.
    Paths,
    /// As `Paths`, but a flag may give several, separated as in the variable `PATH`.
    SearchPath,
    /// Names with a text for each, given as `NAME=TEXT`. A flag replaces only the text of its own name.
    Assignments {
        /// The text of a name that is given without `=`, if that is allowed.
        implied: Option<&'static str>,
    },
}

/// What a flag, rulecheck.toml or a user of the library gives for an option.
#[derive(Clone, Debug)]
pub enum OptionValue {
    /// For [`OptionKind::Limit`].
    Limit(Option<u64>),
    /// For [`OptionKind::Paths`] and [`OptionKind::SearchPath`].
    Paths(Vec<PathBuf>),
    /// For [`OptionKind::Assignments`].
    Assignments(Vec<(String, String)>),
}

/// Settings of a whole run that front ends read.
#[derive(Clone, Debug)]
pub struct Options {
    /// How deep a program's syntax may nest.
    pub max_nesting: usize,
    /// The size in bytes of the largest file, which also limits the files inside an archive.
    pub max_file_size: u64,
    /// The grammar to read programs by, if the rule files have a say in the syntax.
    pub grammar: Option<Arc<Grammar>>,
    /// By the option's key.
    values: BTreeMap<&'static str, OptionValue>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            max_nesting: DEFAULT_MAX_NESTING,
            max_file_size: DEFAULT_MAX_FILE_SIZE,
            grammar: None,
            values: BTreeMap::new(),
        }
    }
}

impl Options {
    /// Lets `value` override what the option with this key has so far. An empty value changes nothing, and paths are
    /// relative to `folder`.
    pub fn set(&mut self, key: &'static str, mut value: OptionValue, folder: &Path) {
        match &mut value {
            OptionValue::Limit(None) => return,
            OptionValue::Limit(Some(_)) => {}
            OptionValue::Paths(paths) if paths.is_empty() => return,
            OptionValue::Paths(paths) => paths.iter_mut().for_each(|path| *path = folder.join(&*path)),
            OptionValue::Assignments(given) => {
                if let Some(OptionValue::Assignments(mut earlier)) = self.values.remove(key) {
                    earlier.retain(|(name, _)| given.iter().all(|(overridden, _)| overridden != name));
                    given.splice(0..0, earlier);
                }
            }
        }
        self.values.insert(key, value);
    }

    pub(crate) fn limit(&self, option: &LanguageOption) -> u64 {
        match (self.values.get(option.key), option.kind) {
            (Some(&OptionValue::Limit(Some(limit))), _) | (_, OptionKind::Limit { default: limit }) => limit,
            _ => unreachable!("`{}` is declared as no limit", option.key),
        }
    }

    pub(crate) fn paths(&self, option: &LanguageOption) -> &[PathBuf] {
        if let Some(OptionValue::Paths(paths)) = self.values.get(option.key) { paths } else { &[] }
    }

    pub(crate) fn assignments(&self, option: &LanguageOption) -> &[(String, String)] {
        if let Some(OptionValue::Assignments(assignments)) = self.values.get(option.key) { assignments } else { &[] }
    }
}
