//! Mode checking: puts premises in an order in which each has the values that it needs.
//!
//! An atom of a plain relation binds its variables. Other premises need some to be bound already: a comparison needs
//! both sides, a judgement its `in` columns, and a negation all that it shares with the rest of the rule. A premise is
//! *ready* when it has those. Rules may list premises in any order, as on paper, so this body is turned round:
//!
//! ```text
//! x < y, edge(x, y)     becomes     edge(x, y), x < y
//! ```
//!
//! The next premise is always the first one written that is ready, so a body that works as written is not changed. When
//! none is ready, `rewrite` tries to put one in an equivalent form that is. Failing that, `unbound` reports the
//! variable that is to blame. Modes also tell a form that is a pattern from one that builds a node: see `forms`.

mod bound;
mod forms;
mod rewrite;
#[cfg(test)]
mod tests;
mod unbound;

use std::ops::Index;

use self::bound::{Bound, Lack};
use super::alternatives::MAX_PREMISES;
use super::declarations::Callee;
use crate::base::Type;
use crate::rules::core::{Clause, Expr, Premise, PremiseKind, Purpose, Rules, Var, Variable};
use crate::rules::syntax::Problems;
use crate::rules::syntax::ast::Span;

/// A variable of the clause that is being checked.
#[derive(Clone)]
pub(super) struct Scoped<'a> {
    pub name: &'a str,
    pub ty: Type,
    /// The depth of the body that it belongs to: 0 for the clause's own, and one more in each negation, `forall` or
    /// aggregate.
    pub depth: u32,
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub all: Vec<Scoped<'a>>,
    /// Where each variable, and each `_` (as `None`), is written, so that an error can point at it.
    pub mentions: Vec<(Option<Var>, Span)>,
}

impl<'a> Variables<'a> {
    pub fn add(&mut self, variable: Scoped<'a>) -> Var {
        self.all.push(variable);
        Var(self.all.len() as u32 - 1)
    }

    pub fn into_checked(self) -> Vec<Variable> {
        self.all.into_iter().map(|Scoped { name, ty, .. }| Variable::new(name, ty)).collect()
    }
}

impl<'a> Index<Var> for Variables<'a> {
    type Output = Scoped<'a>;

    fn index(&self, var: Var) -> &Scoped<'a> {
        &self.all[var.0 as usize]
    }
}

struct Scheduler<'a, 's> {
    variables: &'s mut Variables<'a>,
    rules: &'s Rules,
    problems: &'s mut Problems,
    /// How many premises have been copied to find witnesses. Nested aggregates can multiply them, so there is a limit.
    copied: usize,
}

/// Orders a clause's body, and checks that it binds the outputs of the head. Absent after a mistake.
pub(super) fn order(
    clause: &mut Clause,
    callee: Callee,
    variables: &mut Variables<'_>,
    rules: &Rules,
    problems: &mut Problems,
) -> Option<()> {
    let (mut scheduler, mut bound) = (Scheduler { variables, rules, problems, copied: 0 }, Bound::default());
    let columns = callee.columns(rules);
    let is_in = |index: usize| columns.get(index).is_some_and(|column| callee.is_given(column));
    let inputs = clause.head.iter_mut().enumerate().filter(|(index, _)| is_in(*index)).map(|(_, input)| input);
    let forms = scheduler.take_forms(
        inputs.collect(),
        &Premise::new(PremiseKind::Not(Vec::new()), clause.location.clone(), |_| true),
        0,
    );
    clause.body.splice(..0, forms);
    clause.head.iter().enumerate().filter(|(index, _)| is_in(*index)).for_each(|(_, input)| bound.add_pattern(input));
    // An input of the head is a pattern. If it computes with a variable that only the body binds, as in
    // `f(x + 1) :- a(x).`, that part becomes an equation in the body: `f(n) :- a(x), n = x + 1.`
    for (_, input) in clause.head.iter_mut().enumerate().filter(|(index, _)| is_in(*index)) {
        for (var, computed) in scheduler.hoist(input, &bound, 0) {
            bound.add(var);
            let kind = PremiseKind::Equal(Expr::Var(var), computed);
            clause.body.insert(0, Premise::new(kind, clause.location.clone(), |_| true));
            clause.body[0].purpose = Purpose::Defines(var);
        }
    }
    scheduler.order(&mut clause.body, &mut bound, 0)?;
    for (index, output) in clause.head.iter().enumerate().filter(|(index, _)| !is_in(*index)) {
        if let Some(lack) = bound.lacks(output) {
            scheduler.report_head(lack, clause, columns.get(index), &bound);
            return None;
        }
    }
    Some(())
}

impl Scheduler<'_, '_> {
    /// Orders a body at `depth`, and adds what it binds to `bound`.
    fn order(&mut self, body: &mut Vec<Premise>, bound: &mut Bound, depth: u32) -> Option<()> {
        let mut waiting = self.with_form_atoms(std::mem::replace(body, Vec::with_capacity(body.len())), depth);
        while !waiting.is_empty() {
            let is_ready = |premise: &Premise| self.lacks(premise, bound, depth).is_none();
            let ready = waiting.iter().position(|premise| is_ready(premise) && !self.awaits_node(premise, bound));
            if let Some(index) = ready.or_else(|| self.without_its_node(&waiting, bound, depth)) {
                if self.match_equation(&mut waiting, index, bound, depth) {
                    continue;
                }
                let mut premise = waiting.remove(index)?;
                bound.nested(|bound| self.order_nested(&mut premise, bound, depth + 1))?;
                bind(&premise, bound);
                body.push(premise);
            } else if self.copied > MAX_PREMISES {
                let message = format!("the witnesses of these aggregates multiply out to over {MAX_PREMISES} premises");
                let help = "give an inner aggregate a relation of its own";
                self.problems.error_at(waiting[0].location.clone(), message).help(help);
                return None;
            } else if !self.rewrite(&mut waiting, bound, depth) {
                self.report_stuck(waiting.make_contiguous(), bound, depth);
                return None;
            }
        }
        Some(())
    }

    /// Orders the bodies inside a premise that is ready.
    fn order_nested(&mut self, premise: &mut Premise, bound: &mut Bound, depth: u32) -> Option<()> {
        match &mut premise.kind {
            PremiseKind::Not(body) => self.order(body, bound, depth),
            PremiseKind::Forall(forall) => {
                forall.range.elements().into_iter().for_each(|element| bound.add(element));
                forall.alternatives.iter_mut().try_for_each(|body| bound.nested(|bound| self.order(body, bound, depth)))
            }
            PremiseKind::Aggregate(aggregate) => {
                self.order(&mut aggregate.body, bound, depth)?;
                let Some(lack) = bound.lacks(&aggregate.term) else { return Some(()) };
                self.report(lack, &premise.location, "the aggregate needs one", "bind it inside the braces", bound);
                None
            }
            _ => Some(()),
        }
    }

    /// The first value that a premise of a body at `depth` is waiting for, or `None` if it is ready.
    fn lacks(&self, premise: &Premise, bound: &Bound, depth: u32) -> Option<Lack> {
        let in_nested_bodies = || self.unbound_outer(premise, bound, depth).next().map(Lack::Variable);
        match &premise.kind {
            _ if let Purpose::Matches(node) = premise.purpose
                && !bound.has(node) =>
            {
                Some(Lack::Variable(node))
            }
            PremiseKind::Atom(id, arguments) => {
                let inputs = self.rules.inputs(*id, arguments).filter(|_| self.rules.asks(*id, arguments));
                { inputs }.find_map(|input| bound.lacks(input)).or_else(|| bound.lacks_to_match(arguments))
            }
            PremiseKind::Holds(_, arguments) => arguments.iter().find_map(|argument| bound.lacks(argument)),
            PremiseKind::Compare(_, left, right) => bound.lacks(left).or_else(|| bound.lacks(right)),
            PremiseKind::Equal(left, right) => match (bound.lacks(left), bound.lacks(right)) {
                (None, _) => bound.lacks_to_match([right]),
                (_, None) => bound.lacks_to_match([left]),
                // Neither side can be evaluated. What is chosen here is what an error will name, so prefer a variable
                // that matching could never bind, such as `x` in `x + 1 = y`.
                (in_left, Some(Lack::Wildcard)) => in_left,
                (_, in_right) => bound.lacks_in_computed(left).or(in_right),
            },
            PremiseKind::Item(item, list) => bound.lacks(list).or_else(|| bound.lacks_to_match([item])),
            PremiseKind::Entry(key, value, map) => bound.lacks(map).or_else(|| bound.lacks_to_match([key, value])),
            PremiseKind::Forall(_) => {
                premise.expressions().into_iter().find_map(|range| bound.lacks(range)).or_else(in_nested_bodies)
            }
            PremiseKind::Not(_) | PremiseKind::Aggregate(_) => in_nested_bodies(),
        }
    }

    /// The variables without a value that a premise's nested bodies share with the bodies around it.
    fn unbound_outer(&self, premise: &Premise, bound: &Bound, depth: u32) -> impl Iterator<Item = Var> {
        // A result is listed first, and is not an input.
        let inputs = premise.variables().into_iter().skip(usize::from(premise.result().is_some()));
        inputs.filter(move |&var| self.variables[var].depth <= depth && !bound.has(var))
    }
}

/// Adds the variables that `premise` gives a value to.
fn bind(premise: &Premise, bound: &mut Bound) {
    match &premise.kind {
        PremiseKind::Atom(_, arguments) => arguments.iter().for_each(|argument| bound.add_pattern(argument)),
        PremiseKind::Equal(a, b) | PremiseKind::Entry(a, b, _) => [a, b].iter().for_each(|it| bound.add_pattern(it)),
        PremiseKind::Item(item, _) => bound.add_pattern(item),
        PremiseKind::Aggregate(_) | PremiseKind::Forall(_) => premise.result().into_iter().for_each(|it| bound.add(it)),
        PremiseKind::Holds(..) | PremiseKind::Compare(..) | PremiseKind::Not(_) => {}
    }
}
