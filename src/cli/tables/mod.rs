//! Relations as files of delimited text, by Soufflé's conventions.

mod cell;
pub(crate) mod doubts;
pub(crate) mod dump;
pub(crate) mod layout;
pub(crate) mod read;
mod split;
pub(crate) mod write;
