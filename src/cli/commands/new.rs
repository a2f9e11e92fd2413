//! `rulecheck new NAME`

use std::io::{self, Write};
use std::path::PathBuf;

use rulecheck_frontends::Status;

use crate::cli::status::Failure;
use crate::cli::write::write_new;
use crate::render::terminal::printable;

macro_rules! starter_files {
    ($($path:literal),*) => { &[$(($path, include_str!(concat!("../../../examples/starter/", $path)))),*] };
}

const FILES: &[(&str, &str)] = starter_files!["rulecheck.toml", "rules.dl", "programs/good.fun", "programs/bad.fun"];

const MORE_HELP: &str = "\
Example:
  rulecheck new mine    make the folder `mine`; nothing is overwritten";

/// Start a type system of your own: rules, programs to check and rulecheck.toml
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// The folder to make
    name: PathBuf,
}

pub(crate) fn run(Arguments { name }: Arguments) -> Result<Status, Failure> {
    write_new(&name, FILES)?;
    let name = printable(&name.to_string_lossy());
    writeln!(
        io::stdout(),
        "Made {name}, whose type system is in rules.dl. In that folder, try:\n  \
         rulecheck programs/good.fun     check a program\n  \
         rulecheck programs/bad.fun      see why one is rejected\n  \
         rulecheck test programs         compare each with what its comments expect"
    )?;
    Ok(Status::Accepted)
}
