//! Replays the rules as written against a finished database, to say why something was or was not derived.

pub(crate) mod attempt;
pub(crate) mod bindings;
mod blame;
pub(crate) mod goal;
pub(crate) mod matching;
pub(crate) mod notation;
pub(crate) mod replay;
mod reports;
mod wording;

pub(crate) use blame::blame;
pub(crate) use notation::Printer;
pub(crate) use replay::Replay;
pub(crate) use reports::{add_notes, reported};
