//! The variables that the checker makes up, and what each stands for.
//!
//! `f(1 + count : { a(_) })` is checked as `n = count : { a(_) }, f(1 + n)`, and nobody wrote `n`. The added premise is
//! marked as the one that defines it. A printer can then leave that premise out, and put the aggregate where `n` is.

use super::{Aggregate, Expr, Forall, Part, Premise, PremiseKind, Var, Variable};
use crate::base::{Constructor, Location};

/// Why a premise is in its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Written,
    /// It ties a made-up variable to an aggregate, a list comprehension, a `range`, a computed argument or the pattern
    /// of a `forall`.
    Defines(Var),
    /// It is the atom of a form that was written as a pattern, in the place where this variable now stands.
    Matches(Var),
    /// It spells out what a written premise implies: the witnesses of a `min` or `max`, or that lists are in step.
    Implied,
}

/// What is printed in place of a variable that has no value.
#[derive(Clone, Debug)]
pub(crate) enum StandsFor {
    Expr(Expr),
    Aggregate(Aggregate),
    Comprehension(Forall),
    /// The text in the rule file. To copy each of many nested aggregates would take quadratic space.
    Source(Location),
}

/// Records what each variable that a premise of `body` defines stands for.
pub(crate) fn record_definitions(variables: &mut [Variable], body: &[Premise]) {
    let mut record = |premise: &Premise| {
        let (Purpose::Defines(var) | Purpose::Matches(var)) = premise.purpose else { return };
        variables[var.0 as usize].stands_for = Some(match &premise.kind {
            PremiseKind::Equal(_, expr) | PremiseKind::Item(_, expr) => StandsFor::Expr(expr.clone()),
            PremiseKind::Aggregate(aggregate) if !premise.is_deeply_nested() => StandsFor::Aggregate(aggregate.clone()),
            PremiseKind::Forall(forall) if !premise.is_deeply_nested() => StandsFor::Comprehension(forall.clone()),
            PremiseKind::Atom(form, arguments) => {
                StandsFor::Expr(Expr::Construct(Constructor::of_form(*form), arguments[1..].to_vec()))
            }
            _ => StandsFor::Source(premise.location.clone()),
        });
    };
    // A hidden premise has taken the place of a definition, which was recorded then.
    body.iter().for_each(|premise| {
        premise.walk(&mut |it| {
            if it.is_shown() {
                record(it)
            }
        })
    });
}
