//! The rule language of rulecheck and its evaluation. The engine knows no object language and does no I/O.
//!
//! Data flows one way: `syntax` parses a rule file, `check` makes `rules` of it, `plan` lowers those, `eval` runs the
//! plan on a program's [`Facts`] (by itself or through the ascent programs of `compiled`), and `explain` says why a
//! goal was not derived. `derive` rebuilds and checks derivations, and `typeset` sets the rules out as on paper.
//!
//! This crate is a part of `rulecheck`, which is the one to use. Only the name [`Compiled`] is stable. The hidden items
//! are public for rulecheck's own crates and for the code that they generate, and may change in any release.

mod base;
mod eval;
mod plan;
mod rules;
mod ruleset;
mod run;
mod trace;

pub use eval::ascent::Compiled;
#[doc(hidden)]
pub use {
    base::facts::{Facts, NodeText, Oracle, Unanswered},
    base::schema::{
        Column, ConstructorDecl, DataType, Direction, RecordType, RelationDecl, RelationId, Schema, Transfer, Type,
    },
    base::source::{Location, Problem, Severity, SourceFile},
    base::terms::Terms,
    base::tokens as parsing,
    base::value::{Constructor, Node, Value},
    eval::ascent as compiled,
    rules::notation::formula::{Formula, Role},
    rules::outline::Outline,
    rules::syntax::RuleFiles,
    rules::typeset::{Chapter, Entry, Statement, WrittenRule},
    ruleset::{Request, RuleSet},
    run::Evaluation,
    trace::derivation::{Derivation, Focus, Inference, Inquiry, Standing},
    trace::findings::{Datum, Finding, Label, Outcome, PremiseNote, Step},
};
