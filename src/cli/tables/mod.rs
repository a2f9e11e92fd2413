//! Relations as files of delimited text, by Soufflé's conventions.

mod cell;
pub(crate) mod dump;
pub(crate) mod layout;
pub(crate) mod read;
mod split;
pub(crate) mod warnings;
pub(crate) mod write;
