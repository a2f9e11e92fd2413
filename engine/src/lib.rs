//! The rule language of rulecheck and its evaluation. The engine knows no object language and does no I/O.
//!
//! Data flows one way: `syntax` parses a rule file, `check` makes `rules` of it, `plan` lowers those, `eval` runs the
//! plan on a program's [`Facts`] (by itself or through the ascent programs of `compiled`), and `explain` says why a
//! goal was not derived. `derive` rebuilds and checks derivations, and `typeset` sets the rules out as on paper.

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
pub mod parsing;
mod plan;
mod rules;
mod ruleset;
mod run;
mod schema;
mod source;
mod syntax;
mod table;
mod terms;
mod typeset;
mod value;

pub use compiled::Compiled;
pub use derive::{Derivation, Focus, Inference, Inquiry, Standing};
pub use facts::{Facts, Oracle, Unanswered};
pub use formula::{Formula, Role};
pub use outcome::{Datum, Finding, Label, NodeText, Outcome, PremiseNote, Severity, Step};
pub use outline::Outline;
pub use ruleset::{Request, RuleSet};
pub use run::Evaluation;
pub use schema::{Column, ConstructorDecl, DataType, Direction, RecordType, RelationDecl, RelationId};
pub use schema::{Schema, Transfer, Type};
pub use source::{Location, Problem, SourceFile};
pub use syntax::RuleFiles;
pub use terms::Terms;
pub use typeset::{Chapter, Entry, Statement, WrittenRule};
pub use value::{Constructor, Node, Value};
