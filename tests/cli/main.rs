//! Tests of the `rulecheck` command, one module for each part of it.

mod cases;
mod check;
mod config;
mod diff;
mod examples;
mod facts;
mod jvm;
mod manual;
mod run;
mod search;
mod soundness;
mod step;
mod support;
mod test;
mod trees;
mod watch;
mod widths;
