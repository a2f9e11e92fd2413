//! One file for each command. Each has a clap struct `Arguments`, whose doc comment is the command's help, and
//! `fn run(Arguments) -> Result<Status, Failure>`.

pub(crate) mod check;
mod completions;
mod diff;
mod explain;
mod export;
mod facts;
mod frames;
mod lint;
mod new;
mod rules;
mod run;
mod search;
mod serve;
mod step;
mod test;
mod typeset;
mod widths;

use std::path::Path;

use clap::Subcommand;

use crate::cli::{Failure, Status};
use crate::spelling::closest;

macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub(crate) enum Command { $($variant(Box<$module::Arguments>),)* }

        impl Command {
            pub fn run(self) -> Result<Status, Failure> {
                match self { $(Command::$variant(arguments) => $module::run(*arguments),)* }
            }
        }
    };
}

commands! {
    New => new,
    Rules => rules,
    Lint => lint,
    Explain => explain,
    Typeset => typeset,
    Serve => serve,
    Facts => facts,
    Frames => frames,
    Step => step,
    Test => test,
    Diff => diff,
    Search => search,
    Run => run,
    Export => export,
    Widths => widths,
    Completions => completions,
}

impl Command {
    pub fn reads_files(&self) -> bool {
        !matches!(self, Command::New(_) | Command::Rules(_) | Command::Serve(_) | Command::Completions(_))
    }
}

/// Advice on a path that does not exist, if it looks meant as a command.
fn meant_as_command(path: &Path) -> Option<String> {
    let (word, commands) = (path.to_str()?, Command::augment_subcommands(clap::Command::default()));
    match closest(word, commands.get_subcommands().map(clap::Command::get_name)) {
        Some(name) if name == word => Some(format!("to run the command `{name}`, put it before all options")),
        Some(name) => Some(format!("did you mean the command `{name}`?")),
        None => (word == "check").then(|| "checking needs no command: give only the paths".to_owned()),
    }
}
