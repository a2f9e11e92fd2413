//! Runs a plan on a program's facts.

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
mod tallies;
mod units;
mod wake;

pub use database::Database;
pub(crate) use database::Shared;
pub(crate) use faults::Fault;
pub(crate) use interpret::with_scratch;
pub(crate) use observer::{Cost, Observer};
