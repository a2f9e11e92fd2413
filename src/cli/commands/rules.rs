//! `rulecheck rules [NAME [--out FOLDER]]`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rulecheck_frontends::{LANGUAGES, Status};

use crate::cli::status::Failure;
use crate::cli::write::write_new;
use crate::library::error::Error;
use crate::library::resolver::no_such_set;
use crate::render::terminal::printable;

const MORE_HELP: &str = "\
Examples:
  rulecheck rules                  list them
  rulecheck rules cb > mine.dl     print one as a single file
  rulecheck rules c0 --out mine    copy one as mine/c0.dl and the files that it includes";

/// List the built-in rule sets, or copy one out to edit it
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// The set or variant to print
    name: Option<String>,
    /// Write its files to this folder instead. Nothing is overwritten
    #[arg(long, value_name = "FOLDER", requires = "name")]
    out: Option<PathBuf>,
}

/// A shipped file that `--rules` knows by name.
struct Set {
    name: &'static str,
    text: &'static str,
}

pub(crate) fn run(Arguments { name, out }: Arguments) -> Result<Status, Failure> {
    let text = match name {
        None => listing(),
        Some(name) => {
            let set = sets().find(|set| set.name == name).ok_or_else(|| Error::new(no_such_set(&name)))?;
            out.map_or_else(|| Ok(as_one_file(set.text)), |folder| copy(&set, &folder))?
        }
    };
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Accepted)
}

fn sets() -> impl Iterator<Item = Set> {
    ["", "variants/"].into_iter().flat_map(|folder| {
        rulecheck_rules::paths().filter_map(move |path| {
            let name = path.strip_prefix(folder)?.strip_suffix(".dl").filter(|name| !name.contains('/'))?;
            Some(Set { name, text: rulecheck_rules::text(path)? })
        })
    })
}

fn listing() -> String {
    let width = sets().map(|set| set.name.len()).max().unwrap_or(0);
    let entry = |Set { name, text }| {
        let comment = text.lines().map_while(|line| Some(line.strip_prefix("//")?.trim_start_matches(['!', ' '])));
        let paragraph = comment.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        let summary = [", after ", ". "].iter().fold(&*paragraph, |text, end| text.split(end).next().unwrap_or(text));
        let extensions = LANGUAGES.iter().flat_map(|language| language.extensions).filter(|(_, set)| *set == name);
        let extensions: Vec<_> = extensions.map(|(extension, _)| format!(".{extension}")).collect();
        let default = if extensions.is_empty() { String::new() } else { format!(" [{}]", extensions.join(" ")) };
        format!("{name:width$}  {}{default}\n", summary.trim_end_matches('.'))
    };
    sets().map(entry).collect()
}

/// The path and text of the shipped file that a line includes. Only the entry file of a set has such lines.
fn included(line: &str) -> Option<(&str, &'static str)> {
    let path = line.strip_prefix(".include ")?.split('"').nth(1)?;
    Some((path, rulecheck_rules::text(path)?))
}

fn as_one_file(entry: &str) -> String {
    let expand =
        |line| included(line).map_or_else(|| format!("{line}\n"), |(path, text)| format!("// {path}\n{text}\n"));
    entry.lines().map(expand).collect()
}

/// Returns what to tell the user.
fn copy(set: &Set, folder: &Path) -> Result<String, Error> {
    let entry = format!("{}.dl", set.name);
    let files: Vec<_> = set.text.lines().filter_map(included).chain([(&*entry, set.text)]).collect();
    write_new(folder, &files)?;
    let entry = printable(&folder.join(&entry).to_string_lossy());
    Ok(format!("Wrote {entry}. Edit it, and give it to `--rules`.\n"))
}
