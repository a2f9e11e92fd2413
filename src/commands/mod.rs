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

use crate::cli::{Failure, Status};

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
