//! Tests of the `rulecheck` command, one module for each part of it.

mod cases;
mod check;
mod config;
mod diff;
mod examples;
mod explain;
mod facts;
mod faults;
mod jvm;
mod logs;
mod manual;
mod run;
mod sarif;
mod search;
mod serve;
mod soundness;
mod step;
mod support;
mod test;
mod trees;
mod typeset;
mod watch;
mod widths;
