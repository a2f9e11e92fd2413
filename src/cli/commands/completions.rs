//! `rulecheck completions SHELL`

use std::io::{self, Write};

use clap_complete::Shell;
use rulecheck_frontends::Status;

use crate::cli::status::Failure;

const MORE_HELP: &str = "\
Example:
  rulecheck completions bash > rulecheck.bash    then source that file in ~/.bashrc";

/// Print the script that makes a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

pub(crate) fn run(Arguments { shell }: Arguments, mut command_line: clap::Command) -> Result<Status, Failure> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command_line, "rulecheck", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Accepted)
}
