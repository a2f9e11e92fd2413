//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rulecheck_frontends::cause;
use tempfile::TempPath;

use crate::library::error::Error;

/// Files that lie beside their targets until all are complete, so that a full disk leaves no mix of old and new.
/// Dropping this removes them.
#[derive(Default)]
pub(crate) struct StagedFiles(Vec<(TempPath, PathBuf)>);

impl StagedFiles {
    /// Makes the folder if need be. A file that exists keeps its permissions, and a link its target.
    pub fn add(&mut self, path: &Path, contents: &[u8]) -> Result<(), Error> {
        let folder = path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)
            .map_err(|error| Error::new(format!("cannot make the folder {}: {}", folder.display(), cause(&error))))?;
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let temporary = write_temporary(&target, contents).map_err(|error| unwritable(path, &error))?;
        self.0.extend(temporary.map(|temporary| (temporary, target)));
        Ok(())
    }

    /// Puts each file in its place.
    pub fn commit(self) -> Result<(), Error> {
        (self.0.into_iter()).try_for_each(|(temporary, target)| {
            temporary.persist(&target).map_err(|failure| unwritable(&target, &failure.error))
        })
    }
}

/// Writes one file.
pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<(), Error> {
    let mut staged = StagedFiles::default();
    staged.add(path, contents)?;
    staged.commit()
}

/// Writes texts at their paths below `folder`. If any of them exists, it writes none.
pub(crate) fn write_new(folder: &Path, files: &[(&str, &str)]) -> Result<(), Error> {
    if let Some(taken) = files.iter().map(|(path, _)| folder.join(path)).find(|path| path.symlink_metadata().is_ok()) {
        let error = Error::new(format!("{} already exists, so nothing was written", taken.display()));
        return Err(error.help("choose another folder"));
    }
    let mut staged = StagedFiles::default();
    files.iter().try_for_each(|(path, text)| staged.add(&folder.join(path), text.as_bytes()))?;
    staged.commit()
}

/// Writes a temporary file beside `target`. A device or a pipe must not be replaced, so it is written directly and the
/// result is `None`.
fn write_temporary(target: &Path, contents: &[u8]) -> io::Result<Option<TempPath>> {
    let existing = target.metadata().ok();
    match &existing {
        Some(existing) if !existing.is_file() => return fs::write(target, contents).map(|()| None),
        // A rename replaces even a read-only file, so that has to be refused here.
        Some(existing) if existing.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = target.parent().unwrap_or(Path::new(""));
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    temporary.as_file_mut().write_all(contents)?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some(temporary.into_temp_path()))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write {}: {}", path.display(), cause(error)))
}
