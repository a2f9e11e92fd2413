//! Marks the parts of the checked rules that a lowering made, so that users see only what they wrote.
//!
//! A convenience of the rule language is *lowered*: it is rewritten into the relations, functions and terms that the
//! core already has. Evaluation, replay and the proof checker treat the added parts like any others. Whatever prints
//! (messages, derivations, typeset rules, `--show`, coverage and traces) asks [`Part::is_shown`] and skips the rest.
//!
//! A lowering sets `is_hidden` on what it adds, and keeps to three rules:
//!
//! - Hidden columns and parameters come after the written ones, so that templates still number those rightly.
//! - A hidden relation, function or premise stands for some piece of the rule file. That piece is its location, and its
//!   text is the name of a relation or function. If the part fails and has to be reported, that text is what is
//!   printed.
//! - The clauses of a hidden relation or function are hidden too, and a hidden clause has no name. Written premises may
//!   be moved into such a clause. They stay shown, and a derivation lists them under the nearest shown step.

use super::{Clause, Function, FunctionClause, Premise, Relation};
use crate::base::Column;

/// Something in the checked rules that was either written by the user or made by a lowering.
pub(crate) trait Part {
    fn is_shown(&self) -> bool;
}

macro_rules! parts {
    ($($part:ty),*) => {
        $(impl Part for $part { fn is_shown(&self) -> bool { !self.is_hidden } })*
    };
}
parts!(Column, Premise, Clause, FunctionClause, Relation, Function);

/// Those of the parts that the user wrote.
pub(crate) fn shown<'a, P: Part + 'a>(parts: impl IntoIterator<Item = &'a P>) -> impl Iterator<Item = &'a P> {
    parts.into_iter().filter(|part| part.is_shown())
}

/// The start of a row, or of a list of arguments, that stands in the columns that the user wrote.
pub(crate) fn in_shown_columns<'a, T>(columns: &[Column], row: &'a [T]) -> &'a [T] {
    &row[..shown(columns).count()]
}
