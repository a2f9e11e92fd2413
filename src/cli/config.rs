//! rulecheck.toml.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rulecheck_engine::Location;
use rulecheck_engine::parsing::{note_odd_character, without_bom};
use serde::Deserialize;

use crate::library::disk::Disk;
use crate::library::error::Error;
use crate::library::settings::{Level, Settings};
use crate::library::snapshot;

pub(super) const FILE_NAME: &str = "rulecheck.toml";

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Config {
    /// Where the file is. Its paths are relative to this.
    #[serde(skip)]
    pub folder: PathBuf,
    pub default_rules: Option<PathBuf>,
    pub rules: BTreeMap<String, PathBuf>,
    pub corpora: BTreeMap<String, Vec<PathBuf>>,
    classpath: Vec<PathBuf>,
    include_paths: Vec<PathBuf>,
    libraries: Vec<PathBuf>,
    defines: BTreeMap<String, Text>,
    parameters: BTreeMap<String, Text>,
    deny_warnings: bool,
    warnings: BTreeMap<String, Level>,
    limits: Limits,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
struct Limits {
    max_facts: Option<u64>,
    max_file_size: Option<u64>,
    max_nesting: Option<usize>,
    max_class_size: Option<u64>,
}

/// SystemVerilog text, which needs no quotes if it is a number.
#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "expected a string or a whole number")]
enum Text {
    Quoted(String),
    Number(i64),
}

impl Config {
    /// The nearest file in the working folder or above it, or else the defaults.
    pub fn find() -> Result<Config, Error> {
        let depth = std::env::current_dir().map_or(1, |here| here.ancestors().count());
        let folders = (0..depth).map(|levels| std::iter::repeat_n("..", levels).collect::<PathBuf>());
        let mut folders = folders.inspect(|folder| snapshot::depend_on(&folder.join(FILE_NAME)));
        let Some(folder) = folders.find(|folder| folder.join(FILE_NAME).exists()) else { return Ok(Config::default()) };
        let file = Disk::text(&folder.join(FILE_NAME)).map_err(Error::new)?;
        let text = without_bom(file.text());
        let config = toml::from_str(text).map_err(|error| {
            let skipped = file.text().len() - text.len();
            let range = error.span().map_or(0..0, |range| range.start + skipped..range.end + skipped);
            let message =
                error.message().replace("unknown field", "unknown key").replace("unknown variant", "unknown value");
            let culprit = file.text().get(range.start..).unwrap_or_default().char_indices();
            let odd = culprit.take_while(|&(at, _)| at < range.len().max(1)).map(|(_, character)| character);
            let odd = note_odd_character(&odd.collect::<String>()).replace(", which has", "; this has");
            Error::at(Location { file: file.clone(), range }, message + &odd)
        })?;
        Ok(Config { folder, ..config })
    }

    pub fn settings(&self) -> Settings {
        let paths = |paths: &[PathBuf]| paths.iter().map(|path| self.folder.join(path)).collect();
        let pair = |(name, text): (&String, &Text)| match text {
            Text::Quoted(text) => (name.clone(), text.clone()),
            Text::Number(number) => (name.clone(), number.to_string()),
        };
        Settings {
            classpath: paths(&self.classpath),
            include_paths: paths(&self.include_paths),
            libraries: paths(&self.libraries),
            defines: self.defines.iter().map(pair).collect(),
            parameters: self.parameters.iter().map(pair).collect(),
            deny_warnings: self.deny_warnings,
            levels: self.warnings.clone(),
            max_facts: self.limits.max_facts,
            max_file_size: self.limits.max_file_size,
            max_nesting: self.limits.max_nesting,
            max_class_size: self.limits.max_class_size,
            ..Settings::default()
        }
    }
}
