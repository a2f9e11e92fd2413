//! The flags of every command that reads programs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::library::settings::{Backend, Level, Settings};

const FRONT_ENDS: &str = "Options of particular languages";

/// Which rules to use and how to read programs. Put it in a command's arguments with `#[command(flatten)]`.
#[derive(clap::Args, Clone, Default)]
#[command(about = None, long_about = None)]
pub(crate) struct CheckOptions {
    /// A rule file, a built-in set, or a set named in rulecheck.toml [default: by extension]
    #[arg(long, value_name = "FILE|NAME")]
    pub rules: Option<PathBuf>,
    /// Check without the rule of this name
    #[arg(long, value_name = "RULE")]
    pub drop: Vec<String>,
    /// The executor. ascent runs only unchanged built-in sets
    #[arg(long, value_enum, default_value_t)]
    backend: BackendChoice,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
    /// Give up after deriving this many facts [default: grows with the input]
    #[arg(long, value_name = "N")]
    max_facts: Option<u64>,
    /// Refuse larger files [default: 256 MiB]
    #[arg(long, value_name = "BYTES")]
    max_file_size: Option<u64>,
    #[command(flatten)]
    nesting: NestingLimit,
    /// Refuse a class in an archive that expands to more [default: 64 MiB]
    #[arg(long, value_name = "BYTES")]
    max_class_size: Option<u64>,
    /// JVM: jars and folders of classes. The JDK is found by itself
    #[arg(long, value_name = "A:B", help_heading = FRONT_ENDS)]
    classpath: Vec<OsString>,
    /// SystemVerilog: a folder to search for included files
    #[arg(short = 'I', long = "include", value_name = "FOLDER", help_heading = FRONT_ENDS)]
    include_paths: Vec<PathBuf>,
    /// SystemVerilog: define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=TEXT]", value_parser = definition, help_heading = FRONT_ENDS)]
    defines: Vec<(String, String)>,
    /// SystemVerilog: set a top-level parameter
    #[arg(short = 'P', long = "parameter", value_name = "NAME=VALUE", value_parser = assignment, help_heading = FRONT_ENDS)]
    parameters: Vec<(String, String)>,
    /// SystemVerilog: a file or folder that holds packages
    #[arg(long = "lib", value_name = "PATH", help_heading = FRONT_ENDS)]
    libraries: Vec<PathBuf>,
}

/// The flag that every command that reads rules has.
#[derive(clap::Args, Clone, Copy, Default)]
#[command(about = None, long_about = None)]
pub(crate) struct NestingLimit {
    /// Refuse programs and rule files that nest deeper [default: 50000]
    #[arg(long, value_name = "N")]
    max_nesting: Option<usize>,
}

impl From<NestingLimit> for CheckOptions {
    fn from(nesting: NestingLimit) -> Self {
        CheckOptions { nesting, ..CheckOptions::default() }
    }
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum BackendChoice {
    #[default]
    Auto,
    Ascent,
    Interpreter,
}

impl CheckOptions {
    /// Lets each flag that was given override `settings`. Paths are relative to `folder`.
    pub(super) fn apply(&self, settings: &mut Settings, folder: &Path) {
        settings.backend = match self.backend {
            BackendChoice::Auto => settings.backend,
            BackendChoice::Ascent => Some(Backend::Ascent),
            BackendChoice::Interpreter => Some(Backend::Interpreter),
        };
        if self.deny_warnings {
            settings.deny_warnings = true;
            settings.levels.retain(|_, level| *level != Level::Warn);
        }
        settings.max_facts = self.max_facts.or(settings.max_facts);
        settings.max_file_size = self.max_file_size.or(settings.max_file_size);
        settings.max_nesting = self.nesting.max_nesting.or(settings.max_nesting);
        settings.max_class_size = self.max_class_size.or(settings.max_class_size);
        let classpath = self.classpath.iter().flat_map(std::env::split_paths);
        let classpath: Vec<_> = classpath.filter(|path| !path.as_os_str().is_empty()).collect();
        for (paths, given) in [
            (&mut settings.classpath, &classpath),
            (&mut settings.include_paths, &self.include_paths),
            (&mut settings.libraries, &self.libraries),
        ] {
            if !given.is_empty() {
                *paths = given.iter().map(|path| folder.join(path)).collect();
            }
        }
        for (pairs, given) in [(&mut settings.defines, &self.defines), (&mut settings.parameters, &self.parameters)] {
            pairs.retain(|(name, _)| given.iter().all(|(overridden, _)| overridden != name));
            pairs.extend_from_slice(given);
        }
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("expected NAME=VALUE"),
    }
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    if text.contains('=') { assignment(text) } else { assignment(&format!("{text}=1")) }
}

/// How results are printed.
#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}
