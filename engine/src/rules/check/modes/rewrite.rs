//! Rewrites that keep a body's meaning, and let ordering go on when no premise is ready.
//!
//! Each rewrite changes one premise and returns the premises to add after it, or returns `None` if it does not apply.
//! They are a last resort, so that most rules are evaluated and explained just as they were written.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Bound, Scheduler, Scoped};
use crate::base::{Type, with_stack};
use crate::rules::core::{Expr, Fold, ForallRange, Piece, Premise, PremiseKind, Purpose, Var};

impl Scheduler<'_, '_> {
    /// Applies the first rewrite that fits any waiting premise, and returns whether there was one.
    pub fn rewrite(&mut self, waiting: &mut VecDeque<Premise>, bound: &Bound, depth: u32) -> bool {
        for rewrite in [Self::split_equation, Self::hoist_computed, Self::expose_witnesses] {
            for index in 0..waiting.len() {
                let Some(added) = rewrite(self, &mut waiting[index], bound, depth) else { continue };
                added.into_iter().zip(index + 1..).for_each(|(premise, at)| waiting.insert(at, premise));
                return true;
            }
        }
        false
    }

    /// `[x, 1] = [2, y]` becomes `x = 2, 1 = y`. Neither side of the original can be evaluated, but each part has a
    /// side that can.
    fn split_equation(&mut self, premise: &mut Premise, _: &Bound, _: u32) -> Option<Vec<Premise>> {
        let PremiseKind::Equal(left, right) = &premise.kind else { return None };
        let (mut pending, mut equations) = (is_same_shape(left, right).then(|| vec![(left, right)])?, Vec::new());
        while let Some((left, right)) = pending.pop() {
            match is_same_shape(left, right) {
                true => pending.extend(left.parts().zip(right.parts())),
                false => equations.push(PremiseKind::Equal(left.clone(), right.clone())),
            }
        }
        let equations = Vec::from_iter(equations.into_iter().map(|it| premise.rewritten_as(it, premise.purpose)));
        let mut equations = equations.into_iter().rev();
        *premise = equations.next()?;
        Some(equations.collect())
    }

    /// `a(x + 1, y)` becomes `a(n, y), n = x + 1`. The atom can then bind `y`, from which another premise may find `x`.
    /// This does not apply to a premise that also lacks an input, as it would still not be ready.
    fn hoist_computed(&mut self, premise: &mut Premise, bound: &Bound, depth: u32) -> Option<Vec<Premise>> {
        let is_term = |pattern: &Expr| matches!(pattern, Expr::Construct(..) | Expr::List(..));
        let patterns: Vec<&mut Expr> = match &mut premise.kind {
            PremiseKind::Atom(id, arguments) => {
                let asks = self.rules.asks(*id, arguments);
                let lacks_input = asks && self.rules.inputs(*id, arguments).any(|input| bound.lacks(input).is_some());
                arguments.iter_mut().filter(|_| !lacks_input).collect()
            }
            PremiseKind::Item(item, list) if bound.lacks(list).is_none() => vec![item],
            PremiseKind::Entry(key, value, map) if bound.lacks(map).is_none() => vec![key, value],
            PremiseKind::Equal(left, right) if is_term(left) && bound.lacks(right).is_none() => vec![left],
            PremiseKind::Equal(left, right) if is_term(right) && bound.lacks(left).is_none() => vec![right],
            _ => return None,
        };
        let hoisted: Vec<_> = patterns.into_iter().flat_map(|pattern| self.hoist(pattern, bound, depth)).collect();
        let equation =
            |(var, computed)| premise.rewritten_as(PremiseKind::Equal(Expr::Var(var), computed), Purpose::Defines(var));
        (!hoisted.is_empty()).then(|| hoisted.into_iter().map(equation).collect())
    }

    /// Puts a new variable in place of each computed part of `pattern` that cannot be evaluated yet.
    pub fn hoist(&mut self, pattern: &mut Expr, bound: &Bound, depth: u32) -> Vec<(Var, Expr)> {
        let (mut pending, mut hoisted) = (vec![pattern], Vec::new());
        while let Some(part) = pending.pop() {
            if !matches!(part, Expr::Builtin(..) | Expr::Call(..)) {
                pending.extend(part.parts_mut().rev());
            } else if bound.lacks(part).is_some() {
                let var = self.variables.add(Scoped { name: "_", ty: self.type_of(part), depth });
                hoisted.push((var, std::mem::replace(part, Expr::Var(var))));
            }
        }
        hoisted
    }

    /// The type of a computed expression, as far as the expression itself shows. Inference is over by now, and this is
    /// enough for a new variable that no message names.
    fn type_of(&self, expr: &Expr) -> Type {
        expr.ty(self.rules, &|var| self.variables[var].ty.clone()).unwrap_or(Type::Number)
    }

    /// In `a(x, m) :- m = max z : { b(x, z) }`, `x` is a *witness*: it takes each value with which the maximum is
    /// reached. An aggregate binds only its result, so a copy of its body is added after it to find those values:
    ///
    /// ```text
    /// m = max z : { b(x1, z) }, b(x, z2), z2 = m
    /// ```
    fn expose_witnesses(&mut self, premise: &mut Premise, bound: &Bound, depth: u32) -> Option<Vec<Premise>> {
        let PremiseKind::Aggregate(aggregate) = &premise.kind else { return None };
        let witnesses: Vec<Var> = self.unbound_outer(premise, bound, depth).collect();
        if witnesses.contains(&aggregate.result) {
            return None;
        }
        // Other aggregates have no witnesses, but may contain a `min` or `max` that has. A copy of that inner aggregate
        // is then added to this body, where it can bind the witness.
        if !matches!(aggregate.fold, Fold::Min | Fold::Max) {
            // The witness of an inner `min` or `max` is found by a copy of it out here.
            let has_witness = |inner: &&Premise| {
                matches!(&inner.kind, PremiseKind::Aggregate(it) if matches!(it.fold, Fold::Min | Fold::Max))
                    && self.unbound_outer(inner, bound, depth).next().is_some()
            };
            let mut copy = [aggregate.body.iter().find(has_witness)?.clone()];
            self.rename(&mut copy, |_, variable| (variable.depth > depth).then(|| variable.depth - 1));
            mark_as_copies(&mut copy);
            let exposed = self.expose_witnesses(&mut copy[0], bound, depth)?;
            // Only a copy that is ready is added. It then either binds the witness or leads to an error, so this
            // rewrite cannot apply over and over.
            return self.lacks(&copy[0], bound, depth).is_none().then(|| copy.into_iter().chain(exposed).collect());
        }
        let mut copy = aggregate.body.clone();
        let is_reached = PremiseKind::Equal(aggregate.term.clone(), Expr::Var(aggregate.result));
        copy.push(premise.rewritten_as(is_reached, Purpose::Implied));
        mark_as_copies(&mut copy);
        // The copy gets local variables of its own, one level further out. In the original, the witnesses become local.
        self.rename(&mut copy, |_, variable| (variable.depth > depth).then(|| variable.depth - 1));
        self.rename(std::slice::from_mut(premise), |var, _| witnesses.contains(&var).then_some(depth + 1));
        Some(copy)
    }

    /// Replaces each variable to which `new_depth` gives a depth with a new one at that depth.
    fn rename(&mut self, premises: &mut [Premise], new_depth: impl Fn(Var, &Scoped<'_>) -> Option<u32>) {
        premises.iter().for_each(|premise| premise.walk(&mut |_| self.copied += 1));
        let (variables, mut renamed) = (&mut *self.variables, FxHashMap::default());
        let mut replace = |var: &mut Var| {
            let Some(depth) = new_depth(*var, &variables[*var]) else { return };
            *var = *renamed.entry(*var).or_insert_with(|| variables.add(Scoped { depth, ..variables[*var].clone() }));
        };
        premises.iter_mut().for_each(|premise| each_variable(premise, &mut replace));
    }
}

fn mark_as_copies(premises: &mut [Premise]) {
    let written = premises.iter_mut().filter(|premise| premise.purpose == Purpose::Written);
    written.for_each(|premise| premise.purpose = Purpose::Implied);
}

fn is_same_shape(left: &Expr, right: &Expr) -> bool {
    match (left, right) {
        (Expr::Construct(a, _), Expr::Construct(b, _)) => a == b,
        (Expr::List(a, _), Expr::List(b, _)) => a.len() == b.len(),
        _ => false,
    }
}

/// Visits every mention of a variable in a premise, including those in its message and its nested bodies.
fn each_variable(premise: &mut Premise, visit: &mut dyn FnMut(&mut Var)) {
    premise.at.iter_mut().chain(&mut premise.shared).for_each(&mut *visit);
    for piece in premise.message.iter_mut().flat_map(|message| &mut message.0) {
        if let Piece::Value(index) | Piece::Items { of: index, .. } = piece {
            let mut var = Var(*index as u32);
            visit(&mut var);
            *index = var.0 as usize;
        }
    }
    if let Purpose::Defines(var) | Purpose::Matches(var) = &mut premise.purpose {
        visit(var);
    }
    match &mut premise.kind {
        PremiseKind::Aggregate(aggregate) => visit(&mut aggregate.result),
        PremiseKind::Forall(forall) => match &mut forall.range {
            ForallRange::Lists(lists) => {
                let collected = forall.collects.iter_mut().flat_map(|it| [&mut it.item, &mut it.list]);
                lists.iter_mut().map(|(element, _)| element).chain(collected).for_each(&mut *visit);
            }
            ForallRange::Map(key, value, _) => [key, value].into_iter().for_each(&mut *visit),
        },
        _ => {}
    }
    let (expressions, bodies) = premise.kind.parts_mut();
    expressions.into_iter().for_each(|expr| each_variable_of(expr, visit));
    bodies.iter_mut().flatten().for_each(|nested| with_stack(|| each_variable(nested, visit)));
}

fn each_variable_of(expr: &mut Expr, visit: &mut dyn FnMut(&mut Var)) {
    match expr {
        Expr::Var(var) => visit(var),
        _ => expr.parts_mut().for_each(|part| with_stack(|| each_variable_of(part, visit))),
    }
}
