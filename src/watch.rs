//! `--watch`: remembers every file that a run reads, and waits for one of them to change.
//!
//! Only reading tells which files matter, as rules and programs include others. They are polled, which also works for
//! files that do not exist yet, for editors that save by renaming, and on network drives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

const PAUSE: Duration = Duration::from_millis(100);

#[derive(PartialEq)]
enum State {
    Missing,
    File(Option<SystemTime>, u64),
    /// Without hidden entries, which editors make and remove all the time.
    Folder(Vec<PathBuf>),
}

/// The state of each path just before it was first read. None unless the process is watching.
static READ: Mutex<Option<BTreeMap<PathBuf, State>>> = Mutex::new(None);

/// Begins a run.
pub(crate) fn start() {
    *read() = Some(BTreeMap::new());
}

pub(crate) fn is_on() -> bool {
    read().is_some()
}

/// Records that the result depends on this file or on this folder's list of entries.
pub(crate) fn depend_on(path: &Path) {
    if let Some(read) = &mut *read() {
        read.entry(path.to_owned()).or_insert_with(|| state(path));
    }
}

/// Waits until something that the run read is no longer as it was, and names it.
pub(crate) fn next_change() -> PathBuf {
    let read = read().take().unwrap_or_default();
    loop {
        let changed = read.iter().find(|(path, before)| state(path) != **before);
        // After a change too, so that the editor can finish saving.
        std::thread::sleep(PAUSE);
        if let Some((path, _)) = changed {
            return path.clone();
        }
    }
}

fn read() -> MutexGuard<'static, Option<BTreeMap<PathBuf, State>>> {
    READ.lock().unwrap_or_else(PoisonError::into_inner)
}

fn state(path: &Path) -> State {
    let Ok(metadata) = path.metadata() else { return State::Missing };
    if !metadata.is_dir() {
        return State::File(metadata.modified().ok(), metadata.len());
    }
    let entries = path.read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    State::Folder(paths)
}
