//! `rulecheck lint RULES.dl...`

use std::io::{self, Write};
use std::path::PathBuf;

use rulecheck_frontends::{Status, counted};

use crate::cli::options::NestingLimit;
use crate::cli::session::Session;
use crate::cli::status::{Failure, eprint_diagnostics};
use crate::render::terminal::printable;

const MORE_HELP: &str = "\
Example:
  rulecheck lint --deny-warnings mine.dl    refuse even what is only suspect

Exit status: 0 the rules can run, 1 they have warnings that are denied, 2 they have mistakes.";

/// Run the static checks on rule files, and nothing else
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// Rule files, built-in sets, or sets named in rulecheck.toml
    #[arg(required = true, value_name = "RULES")]
    rules: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    nesting: NestingLimit,
}

pub(crate) fn run(arguments: Arguments) -> Result<Status, Failure> {
    let (session, mut status) = (Session::new(arguments.nesting.into())?, Status::Accepted);
    for path in &arguments.rules {
        let summary = match session.load(path) {
            Ok(rules) if rules.set.warnings().is_empty() => "ok".to_owned(),
            Ok(rules) => {
                // `Session::load` has already printed the warnings, unless the set is a shipped one.
                if rules.is_shipped() {
                    eprint_diagnostics(&rules.warnings());
                }
                status = status.max(if arguments.deny_warnings { Status::Rejected } else { Status::Accepted });
                counted(rules.set.warnings().len(), "warning")
            }
            Err(error) => {
                eprint_diagnostics(error.diagnostics());
                status = Status::Unchecked;
                counted(error.diagnostics().len(), "error")
            }
        };
        writeln!(io::stdout(), "{}: {summary}", printable(&path.to_string_lossy()))?;
    }
    Ok(status)
}
