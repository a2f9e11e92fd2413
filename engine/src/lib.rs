//! The rule language of rulecheck and its evaluation. The engine knows no object language and does no I/O.
//!
//! Data flows one way: `syntax` parses a rule file, `check` makes `rules` of it, `plan` lowers those, `eval` runs the
//! plan on a program's [`Facts`] (by itself or through the ascent programs of `compiled`), and `explain` says why a
//! goal was not derived. `derive` rebuilds and checks derivations, and `typeset` sets the rules out as on paper.
//!
//! This crate is a part of `rulecheck`, which is the one to use. Only the name [`Compiled`] is stable. The hidden items
//! are public for rulecheck's own crates and for the code that they generate, and may change in any release.

mod check;
#[doc(hidden)]
pub mod compiled;
mod coverage;
mod dependence;
mod derive;
mod eval;
mod explain;
mod facts;
mod formula;
mod outcome;
mod outline;
#[doc(hidden)]
pub mod parsing;
mod plan;
mod rules;
mod ruleset;
mod run;
mod schema;
mod source;
mod stack;
mod syntax;
mod table;
mod terms;
mod typeset;
mod value;

pub use compiled::Compiled;
#[doc(hidden)]
pub use {
    derive::{Derivation, Focus, Inference, Inquiry, Standing},
    facts::{Facts, Oracle, Unanswered},
    formula::{Formula, Role},
    outcome::{Datum, Finding, Label, NodeText, Outcome, PremiseNote, Severity, Step},
    outline::Outline,
    ruleset::{Request, RuleSet},
    run::Evaluation,
    schema::{
        Column, ConstructorDecl, DataType, Direction, RecordType, RelationDecl, RelationId, Schema, Transfer, Type,
    },
    source::{Location, Problem, SourceFile},
    syntax::RuleFiles,
    terms::Terms,
    typeset::{Chapter, Entry, Statement, WrittenRule},
    value::{Constructor, Node, Value},
};
