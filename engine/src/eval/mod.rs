//! Runs a plan on a program's facts.

#[doc(hidden)]
pub mod ascent;
mod builtins;
mod database;
mod faults;
mod functions;
mod interpret;
mod memo;
mod merge;
mod observer;
mod recovery;
mod rounds;
mod schedule;
pub(crate) mod table;
mod tallies;
mod units;
mod wake;

pub use database::Database;
pub(crate) use database::Shared;
pub(crate) use faults::Fault;
pub(crate) use interpret::with_scratch;
pub(crate) use observer::{Cost, Observer};
