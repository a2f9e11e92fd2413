//! The languages of the family, each of which contains those before it.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    L1,
    L2,
    L3,
    L4,
    C0,
    C1,
}

impl Level {
    /// The level that a file's extension names.
    pub fn of(path: &Path) -> Option<Level> {
        Some(match extension(path)?.as_str() {
            "l1" => Level::L1,
            "l2" => Level::L2,
            "l3" => Level::L3,
            "l4" => Level::L4,
            "c0" | "h0" => Level::C0,
            "c1" | "h1" => Level::C1,
            _ => return None,
        })
    }

    /// The library that a program starts with, unless it has a header of its own.
    pub fn implicit_library(self) -> Option<&'static str> {
        match self {
            Level::L3 => Some("fpt"),
            Level::L4 => Some("15411"),
            _ => None,
        }
    }
}

/// Whether the extension is that of a header, which holds no function bodies.
pub(super) fn is_header(path: &Path) -> bool {
    matches!(extension(path).as_deref(), Some("h0" | "h1"))
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}
