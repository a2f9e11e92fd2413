//! `rulecheck typeset --rules RULES`

use std::io::{self, Write};
use std::path::PathBuf;

use rulecheck_frontends::Status;

use crate::cli::options::{CheckOptions, NestingLimit};
use crate::cli::session::Session;
use crate::cli::status::Failure;
use crate::library::error::Error;
use crate::render::typeset;

const MORE_HELP: &str = "\
Examples:
  rulecheck typeset --rules cb                                   read the rules of Cb
  rulecheck typeset --rules mine.dl --format latex > mine.tex    set your own for a paper";

/// Print a rule set as inference rules, with its comments
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// A rule file, a built-in set, or a set named in rulecheck.toml [default: its default-rules]
    #[arg(long, value_name = "FILE|NAME")]
    rules: Option<PathBuf>,
    /// Leave out the rule of this name
    #[arg(long, value_name = "RULE")]
    drop: Vec<String>,
    /// LaTeX and HTML are whole documents
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    nesting: NestingLimit,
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
    let mut options = CheckOptions::from(arguments.nesting);
    (options.rules, options.drop) = (arguments.rules, arguments.drop);
    let session = Session::new(options)?;
    let unnamed = || Error::new("cannot tell which rules to typeset").help("name them with `--rules`");
    let rules = session.load(session.chosen_rules().ok_or_else(unnamed)?)?;
    let render = match arguments.format {
        Format::Text => typeset::text,
        Format::Markdown => typeset::markdown,
        Format::Latex => typeset::latex,
        Format::Html => typeset::html,
    };
    writeln!(io::stdout(), "{}", render(&rules.title(), &rules.set.typeset()).trim_end())?;
    Ok(Status::Accepted)
}
