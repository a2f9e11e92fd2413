//! `rulecheck typeset --rules RULES`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::cli::{CheckOptions, Failure, Session, Status};
use crate::render::typeset;

/// Print a rule set as inference rules, with its comments
#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A rule file, a built-in set, or a set named in rulecheck.toml
    #[arg(long, value_name = "FILE|NAME")]
    rules: PathBuf,
    /// Leave out the rule of this name
    #[arg(long, value_name = "RULE")]
    drop: Vec<String>,
    /// LaTeX and HTML are whole documents
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    #[default]
    Text,
    Markdown,
    Latex,
    Html,
}

pub(crate) fn run(arguments: Arguments) -> Result<Status, Failure> {
    let mut options = CheckOptions::default();
    options.drop = arguments.drop;
    let rules = Session::new(options)?.load(&arguments.rules)?;
    let render = match arguments.format {
        Format::Text => typeset::text,
        Format::Markdown => typeset::markdown,
        Format::Latex => typeset::latex,
        Format::Html => typeset::html,
    };
    writeln!(io::stdout(), "{}", render(&rules.title(), &rules.set.typeset()).trim_end())?;
    Ok(Status::Accepted)
}
