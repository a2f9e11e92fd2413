//! `--watch`: runs a command again whenever something that it read changes.
//!
//! The files are polled, which also works for files that do not exist yet, for editors that save by renaming, and on
//! network drives.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use rulecheck_frontends::Status;

use crate::cli::status::{Failure, eprint_diagnostics};
use crate::library::snapshot::{self, Snapshot};
use crate::render::terminal::printable;

const POLLING_INTERVAL: Duration = Duration::from_millis(100);

/// Ends only if the output is closed. Errors in the rules do not end it, as the user is probably about to mend them.
pub(super) fn run_on_each_change(run: impl Fn() -> Result<Status, Failure>) -> Result<Status, Failure> {
    loop {
        let (result, snapshot) = snapshot::record(&run);
        match result {
            Ok(_) => {}
            Err(Failure::Refused(error)) => eprint_diagnostics(error.diagnostics()),
            Err(failure) => return Err(failure),
        }
        writeln!(io::stderr(), "watching for changes; Ctrl-C to stop")?;
        let changed = wait_for_change(&snapshot);
        writeln!(io::stderr(), "\n{} changed\n", printable(&changed.to_string_lossy()))?;
    }
}

fn wait_for_change(snapshot: &Snapshot) -> &Path {
    loop {
        let changed = snapshot.first_change();
        // This sleeps after a change too, so that the editor can finish saving.
        std::thread::sleep(POLLING_INTERVAL);
        if let Some(path) = changed {
            return path;
        }
    }
}
