//! `rulecheck export RULES.dl`

use std::io::{self, Write};
use std::path::PathBuf;

use rulecheck_frontends::Status;

use crate::cli::options::NestingLimit;
use crate::cli::session::Session;
use crate::cli::status::Failure;
use crate::library::error::Error;

const MORE_HELP: &str = "\
Example:
  rulecheck export mine.dl > mine.rs    see how the rules are lowered";

/// Print the ascent program that a rule set compiles to
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// A rule file, a built-in set, or a set named in rulecheck.toml
    rules: PathBuf,
    #[command(flatten)]
    nesting: NestingLimit,
}

pub(crate) fn run(Arguments { rules, nesting }: Arguments) -> Result<Status, Failure> {
    let rules = Session::new(nesting.into())?.load(&rules)?;
    io::stdout().write_all(rules.set.to_ascent().map_err(Error::new)?.as_bytes())?;
    Ok(Status::Accepted)
}
