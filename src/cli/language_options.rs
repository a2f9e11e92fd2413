//! Makes a flag and a key of rulecheck.toml of each option that a front end declares. It names none of them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use rulecheck_frontends::{LANGUAGES, LanguageOption, OptionKind, OptionValue, Options};
use serde::{Deserialize, Deserializer};

pub(super) fn declared() -> impl Iterator<Item = &'static LanguageOption> {
    LANGUAGES.iter().flat_map(|language| language.options)
}

/// The flags of all front ends, with the key of each. Use it with `#[command(flatten)]`.
#[derive(Clone, Default)]
pub(super) struct LanguageFlags(Vec<(&'static str, OptionValue)>);

impl LanguageFlags {
    /// Lets each flag that was given override `options`. Paths are relative to `folder`.
    pub fn apply(&self, options: &mut Options, folder: &Path) {
        self.0.iter().for_each(|(key, value)| options.set(key, value.clone(), folder));
    }
}

impl clap::Args for LanguageFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(declared().map(flag))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LanguageFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(LanguageFlags(declared().map(|option| (option.key, value_of_flag(option, matches))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| self.0.extend(flags.0))
    }
}

fn flag(&LanguageOption { key, flag, short, value_name, help, kind }: &LanguageOption) -> Arg {
    let flag = Arg::new(key).long(flag).short(short).value_name(value_name).help(help);
    let repeated = |flag: Arg| flag.action(ArgAction::Append).help_heading("Options of particular languages");
    match kind {
        OptionKind::Limit { .. } => flag.value_parser(value_parser!(u64)),
        OptionKind::Paths => repeated(flag).value_parser(value_parser!(PathBuf)),
        OptionKind::SearchPath => repeated(flag).value_parser(value_parser!(OsString)),
        OptionKind::Assignments { implied } => repeated(flag).value_parser(move |text: &str| assignment(text, implied)),
    }
}

fn assignment(text: &str, implied: Option<&str>) -> Result<(String, String), &'static str> {
    match text.split_once('=').or(implied.map(|value| (text, value))) {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("expected NAME=VALUE"),
    }
}

fn value_of_flag(&LanguageOption { key, kind, .. }: &LanguageOption, matches: &ArgMatches) -> OptionValue {
    match kind {
        OptionKind::Limit { .. } => OptionValue::Limit(matches.get_one(key).copied()),
        OptionKind::Paths => OptionValue::Paths(matches.get_many(key).unwrap_or_default().cloned().collect()),
        OptionKind::SearchPath => {
            let paths = matches.get_many::<OsString>(key).unwrap_or_default().flat_map(std::env::split_paths);
            OptionValue::Paths(paths.filter(|path| !path.as_os_str().is_empty()).collect())
        }
        OptionKind::Assignments { .. } => {
            OptionValue::Assignments(matches.get_many(key).unwrap_or_default().cloned().collect())
        }
    }
}

/// The part of rulecheck.toml that an option's key stands in.
#[derive(PartialEq)]
pub(super) enum Section {
    /// At the top, with a plain value.
    Values,
    /// At the top, with a table of its own.
    Tables,
    Limits,
}

pub(super) fn keys_in(section: Section) -> Vec<&'static str> {
    let section_of = |kind| match kind {
        OptionKind::Limit { .. } => Section::Limits,
        OptionKind::Paths | OptionKind::SearchPath => Section::Values,
        OptionKind::Assignments { .. } => Section::Tables,
    };
    declared().filter(|option| section_of(option.kind) == section).map(|option| option.key).collect()
}

/// The text of an assignment in rulecheck.toml, which needs no quotes if it is a number.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string or a whole number")]
enum Text {
    Quoted(String),
    Number(i64),
}

pub(super) fn value_of_key<'de, D: Deserializer<'de>>(kind: OptionKind, toml: D) -> Result<OptionValue, D::Error> {
    let assignment = |(name, text)| match text {
        Text::Quoted(text) => (name, text),
        Text::Number(number) => (name, number.to_string()),
    };
    Ok(match kind {
        OptionKind::Limit { .. } => OptionValue::Limit(Deserialize::deserialize(toml)?),
        OptionKind::Paths | OptionKind::SearchPath => OptionValue::Paths(Deserialize::deserialize(toml)?),
        OptionKind::Assignments { .. } => {
            OptionValue::Assignments(BTreeMap::deserialize(toml)?.into_iter().map(assignment).collect())
        }
    })
}
