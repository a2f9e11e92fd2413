//! Tools for working on rules, behind the commands `test`, `diff` and `search`. None of them knows a language.

pub(crate) mod bless;
pub(crate) mod changes;
mod comment;
pub(crate) mod coverage;
pub(crate) mod expectation;
pub(crate) mod mutation;
pub(crate) mod search;
mod site;
pub(crate) mod suite;
