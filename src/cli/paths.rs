//! From the paths on the command line to the files that they stand for.

use std::io;
use std::path::{Path, PathBuf};

use rulecheck_frontends::{Files, LANGUAGES};
use walkdir::{DirEntry, WalkDir};

use crate::library::disk::{Disk, unreadable};
use crate::library::error::Error;
use crate::library::rules::Rules;
use crate::library::snapshot;

/// A file to check, or a path that gave none and why.
pub(crate) type Found = (PathBuf, Result<(), Error>);

/// The contents of a file, or of standard input for `-`.
pub(crate) fn read(path: &Path, disk: Disk) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        disk.read(path)
    } else if snapshot::is_recording() {
        Err(io::Error::other("standard input cannot be watched"))
    } else {
        disk.read_all(io::stdin(), 0)
    }
}

/// As [`read`], for a command that cannot go on without the file.
pub(crate) fn read_or_error(path: &Path, disk: Disk) -> Result<Vec<u8>, Error> {
    read(path, disk).map_err(|error| Error::new(unreadable(path, &error)))
}

/// The path itself, or for a folder the files below it, in order of name: those that `rules` check, or else those of
/// any language that has shipped rules. Hidden files and folders are passed over.
pub(super) fn files_at(path: &Path, rules: Option<&Rules>) -> Vec<Found> {
    if path == Path::new("-") || !path.is_dir() {
        return vec![(path.to_owned(), Ok(()))];
    }
    let extensions: Vec<&str> = match rules {
        Some(rules) => rules.extensions().collect(),
        None => {
            let all = LANGUAGES.iter().flat_map(|language| language.extensions);
            all.filter(|(_, rules)| !rules.is_empty()).map(|(extension, _)| *extension).collect()
        }
    };
    let is_wanted = |file: &Path| {
        file.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
    };
    let is_visible = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    // Reading a pipe could wait for ever. A broken link is kept, so that it is reported.
    let is_file = |path: &Path| path.metadata().map_or(true, |metadata| metadata.is_file());
    let mut found = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if is_wanted(entry.path()) && is_file(entry.path()) => found.push((entry.into_path(), Ok(()))),
            Ok(entry) if entry.file_type().is_dir() => snapshot::depend_on(entry.path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(path).to_owned();
                let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
                found.push((path.clone(), Err(Error::new(unreadable(&path, &cause)))));
            }
        }
    }
    if found.is_empty() {
        let others = if rules.is_none() { "; other files need `--rules`" } else { "" };
        let help = match extensions[..] {
            [] => "name each file, or have the rules say which are theirs, as in `.extension \"ml\"`".to_owned(),
            _ => format!("it has no file that ends in .{}{others}", extensions.join(", .")),
        };
        let nothing = Error::new(format!("there is nothing to check in {}", path.display()));
        found.push((path.to_owned(), Err(nothing.help(help))));
    }
    found
}
