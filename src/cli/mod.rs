//! The command line: what all commands share. The commands themselves are in `commands`.

mod config;
mod logging;
mod options;
mod ordered;
mod paths;
mod session;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use rulecheck_frontends::cause;

use crate::commands::{Command, check};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::render::{Style, printable};
use crate::report::{Report, Verdict};
use crate::watch;
pub(crate) use options::{CheckOptions, Format, NestingLimit};
pub(crate) use {ordered::in_order, paths::Found, paths::read, paths::read_or_refuse, session::Session};

const EXAMPLES: &str = "\
Examples:
  rulecheck prog.cb                    check with the built-in rules for the extension
  rulecheck --rules mine.dl tests/     check a folder with your own rules
  rulecheck --drop NIL prog.cb         check without one rule
  rulecheck --show type prog.cb        also print what the rules derived
  rulecheck explain prog.cb            print its derivation
  rulecheck facts prog.cb              print what the rules are given
  rulecheck rules cb --out mine        copy a built-in rule set, to edit it
  rulecheck diff cb mine.dl tests/     list the programs that your rules judge differently

Exit status: 0 all accepted, 1 some program rejected, 2 something could not be checked.";

const GLOBAL: &str = "Logging and watching";

/// A type checker whose type system is a Datalog file
#[derive(Parser)]
#[command(name = "rulecheck", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    check: check::Arguments,
    /// Log each phase and its time to standard error; twice for more. RULECHECK_LOG sets a filter
    #[arg(short, long, global = true, help_heading = GLOBAL, action = clap::ArgAction::Count)]
    verbose: u8,
    /// Log each fact and the rule that derived it, on the interpreter
    #[arg(long, global = true, help_heading = GLOBAL)]
    trace: bool,
    /// Log the time and the number of facts of each rule, on the interpreter
    #[arg(long, global = true, help_heading = GLOBAL)]
    profile: bool,
    /// Run again whenever a file that was read changes
    #[arg(long, global = true, help_heading = GLOBAL)]
    watch: bool,
}

/// The exit status. Of two, the greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Accepted,
    Rejected,
    Unchecked,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Ok => Status::Accepted,
            Verdict::TypeError | Verdict::SyntaxError => Status::Rejected,
            Verdict::Unchecked => Status::Unchecked,
        }
    }
}

/// Why a command stopped early. Both give exit status 2.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Refused(#[from] Error),
    #[error("cannot write the output: {}", cause(.0))]
    Output(#[from] io::Error),
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let result = logging::start(arguments.verbose, arguments.trace, arguments.profile).map_err(Failure::from);
    let result = result.and_then(|()| match &arguments.command {
        _ if !arguments.watch => run(arguments),
        Some(command) if !command.reads_files() => {
            Err(Error::new("this command reads no files for `--watch` to watch").into())
        }
        _ => run_on_each_change(),
    });
    let status = result.unwrap_or_else(|failure| {
        match failure {
            Failure::Refused(error) => complain(error.diagnostics()),
            // The reader has seen enough, as with `| head`.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Failure::Output(_) => complain(&[Diagnostic::error(failure.to_string())]),
        }
        Status::Unchecked
    });
    ExitCode::from(status as u8)
}

fn run(arguments: Arguments) -> Result<Status, Failure> {
    match arguments.command {
        Some(command) => command.run(),
        None => check::run(arguments.check),
    }
}

/// Ends only if the output is closed. Faulty rules are reported and waited on, as they are about to be mended.
fn run_on_each_change() -> Result<Status, Failure> {
    loop {
        watch::start();
        match run(Arguments::parse()) {
            Ok(_) => {}
            Err(Failure::Refused(error)) => complain(error.diagnostics()),
            Err(failure) => return Err(failure),
        }
        writeln!(io::stderr(), "watching for changes; Ctrl-C to stop")?;
        let changed = watch::next_change();
        writeln!(io::stderr(), "\n{} changed\n", printable(&changed.to_string_lossy()))?;
    }
}

/// Prints diagnostics that are about the rules or the command, and not about a program, to standard error.
pub(crate) fn complain(diagnostics: &[Diagnostic]) {
    let mut stderr = io::stderr();
    let text = Style::of(&stderr).diagnostics(diagnostics, None);
    // With standard error gone there is nowhere left to complain.
    let _ = stderr.write_all(text.as_bytes());
}

/// Prints a report to standard error, for the commands whose output is something else.
pub(crate) fn report_aside(report: &Report) -> io::Result<()> {
    let mut stderr = io::stderr();
    let text = Style::of(&stderr).report(report);
    stderr.write_all(text.as_bytes())
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_examples_that_parse() {
        let top = Arguments::command();
        for command in top.get_subcommands().chain([&top]) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  rulecheck ")).collect();
            assert!(!examples.is_empty(), "`{}` has no example", command.get_name());
            for example in examples {
                let line = example.trim_start().split("  ").next().unwrap().split(" > ").next().unwrap();
                Arguments::try_parse_from(line.split(' ')).unwrap_or_else(|error| panic!("{line}: {error}"));
            }
        }
    }
}
