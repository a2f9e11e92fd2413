//! Tests of the `rulecheck` command, one module for each part of it.

mod check;
mod config;
mod diff;
mod facts;
mod manual;
mod search;
mod support;
mod test;
mod watch;
