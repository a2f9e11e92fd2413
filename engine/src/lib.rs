//! The rule language of rulecheck and its evaluation. The engine knows no object language and does no I/O.
//!
//! Data flows down this table, and each module uses only those above it.
//!
//! | module | job |
//! |---|---|
//! | `base` | Values and terms, source files, facts and their schema, and the token stream that parsers read. |
//! | `grammar` | Makes a parser and a printer of a language's syntax. |
//! | `rules` | Parses and checks a rule file, and prints rules and values in its notation. |
//! | `plan` | Cuts the checked rules into small rules with at most one join each. |
//! | `eval` | Runs the plan on a program's facts, by an interpreter or through ascent. |
//! | `trace` | Replays the rules against the result, for diagnostics, derivations and coverage. |
//! | `run` | Ties those together: a rule set, and one run of it on one program. |
//!
//! This crate is a part of `rulecheck`, which is the one to use. Only the name [`Compiled`] is stable. The hidden items
//! are public for rulecheck's own crates and for the code that they generate, and may change in any release.

mod base;
mod eval;
mod grammar;
mod plan;
mod rules;
mod run;
#[cfg(test)]
mod testing;
mod trace;

pub use eval::Compiled;
#[doc(hidden)]
pub use {
    base::{
        Column, Constructor, ConstructorDecl, DataType, Direction, Facts, Location, Node, NodeText, Oracle, Problem,
    },
    base::{RecordType, RelationDecl, RelationId, Schema, Severity, SourceFile, Terms, Transfer, Type, Unanswered},
    base::{Value, near_names, quote, tokens},
    eval::ascent::support as ascent,
    grammar::{Grammar, Mistake, Reader},
    rules::notation::formula::{Formula, Role},
    rules::typeset::{Chapter, Entry, Statement, WrittenRule},
    rules::{outline::Outline, syntax::RuleFiles},
    run::{Evaluation, Request, RuleSet},
    trace::derivation::{Derivation, Focus, Inference, Inquiry, Standing},
    trace::findings::{Datum, Finding, Label, Outcome, PremiseNote, Reason, Shown, Source, Step},
};
