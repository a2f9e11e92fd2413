//! Tries a rule's premises, going on past those that fail.

use std::cmp::Reverse;

use super::Replay;
use super::goal::Goal;
use super::matching::Miss;
use crate::base::stack::{Deep, with_stack};
use crate::base::value::Value;
use crate::rules::{Clause, Expr, Forall, Premise, PremiseKind};
use crate::trace::bindings::{Bindings, Origin};

#[derive(Clone)]
pub(crate) struct Attempt<'r> {
    pub bindings: Bindings,
    /// One for each premise tried.
    pub results: Vec<(&'r Premise, Tried<'r>)>,
    /// An output of the head that could not be computed, although every premise holds.
    pub stuck_output: Option<&'r Expr>,
    pub score: Score,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Score {
    /// Failed tests on the syntax alone, which say that the rule is meant for something else.
    pub failed_guards: usize,
    /// Premises that failed or were skipped.
    pub unmet: usize,
    /// How much of the failed patterns matched.
    pub depth: usize,
}

#[derive(Clone)]
pub(crate) enum Tried<'r> {
    Holds,
    /// It needs the output of a premise that failed, or it met a fault.
    Skipped,
    Fails(Miss<'r>),
    /// The goal has no answer at all.
    Underived(Goal),
    /// The goal has this answer instead.
    Answered(Vec<Value>),
    /// A `forall` whose lists differ in length, or that does not hold of these elements.
    Elements {
        is_in_step: bool,
        failed: Deep<Attempt<'r>>,
    },
}

impl Score {
    /// Lower is closer to holding.
    pub fn rank(self) -> impl Ord {
        (self.failed_guards, self.unmet, Reverse(self.depth))
    }
}

impl Attempt<'_> {
    /// Whether it needs an answer of the very goal that it is for, and so cannot give the first.
    pub fn is_circular(&self, goal: &Goal) -> bool {
        self.results.iter().any(|(_, tried)| {
            matches!(tried, Tried::Underived(needed) if needed.relation == goal.relation && needed.given == goal.given)
        })
    }

    pub fn new(bindings: Bindings) -> Self {
        Attempt { bindings, results: Vec::new(), stuck_output: None, score: Score::default() }
    }
}

impl<'r> Replay<'r> {
    /// The way through `body` that comes closest to holding.
    pub fn attempt(&self, body: &'r [Premise], mut so_far: Attempt<'r>) -> Attempt<'r> {
        for (position, premise) in body.iter().enumerate() {
            let faults_before = self.database.fault_count.get();
            let mut tried = self.try_premise(premise, &so_far.bindings);
            let is_faulty = self.database.fault_count.get() != faults_before || self.database.is_exhausted();
            if is_faulty && !matches!(tried, Ok(_) | Err((Tried::Elements { .. }, _))) {
                tried = Err((Tried::Skipped, 0));
            }
            self.recover();
            match tried {
                Ok(mut solutions) => {
                    so_far.results.push((premise, Tried::Holds));
                    if solutions.len() > 1 {
                        return with_stack(|| self.best_branch(&body[position + 1..], &so_far, solutions));
                    }
                    so_far.bindings = solutions.swap_remove(0);
                }
                Err((tried, depth)) => {
                    let is_guard = matches!(tried, Tried::Fails(_)) && self.is_guard(premise, &so_far);
                    so_far.score.failed_guards += usize::from(is_guard);
                    so_far.score.unmet += 1;
                    so_far.score.depth += depth;
                    so_far.bindings.poison(premise.bound_after());
                    so_far.results.push((premise, tried));
                }
            }
        }
        so_far
    }

    fn best_branch(&self, rest: &'r [Premise], so_far: &Attempt<'r>, solutions: Vec<Bindings>) -> Attempt<'r> {
        let has_turn = |&(position, _): &(usize, Bindings)| {
            position == 0 || self.branches.replace(self.branches.get().saturating_sub(1)) > 0
        };
        let branches = solutions.into_iter().enumerate().take_while(has_turn);
        let attempts = branches.map(|(_, bindings)| self.attempt(rest, Attempt { bindings, ..so_far.clone() }));
        attempts.min_by_key(|attempt| attempt.score.rank()).unwrap_or_else(|| so_far.clone())
    }

    /// A guard tests the syntax alone, before anything is asked. One with wording for its failure is a real check.
    fn is_guard(&self, premise: &'r Premise, so_far: &Attempt<'r>) -> bool {
        let is_worded = premise.message.is_some()
            || match &premise.kind {
                PremiseKind::Holds(function, _) => self.rules.function(*function).message.is_some(),
                PremiseKind::Atom(relation, _) => self.rules.relation(*relation).message.is_some(),
                _ => false,
            };
        let mut leading = so_far.results.iter().map(|result| result.0).chain([premise]);
        !is_worded && leading.all(|premise| self.origin(premise, &so_far.bindings).is_syntax)
    }

    fn try_premise(&self, premise: &'r Premise, bindings: &Bindings) -> Result<Vec<Bindings>, (Tried<'r>, usize)> {
        let needed = match &premise.kind {
            PremiseKind::Forall(forall) => {
                return with_stack(|| self.try_forall(premise, forall, bindings)).map_err(|tried| (tried, 0));
            }
            PremiseKind::Atom(relation, arguments) if self.rules.asks(*relation, arguments) => {
                self.rules.inputs(*relation, arguments).flat_map(Expr::variables).collect()
            }
            _ => premise.variables(),
        };
        if bindings.any_poisoned(needed) {
            return Err((Tried::Skipped, 0));
        }
        self.solutions(premise, bindings).map_err(|miss| {
            let (Miss::Differs(_), Some(goal)) = (miss, self.goal_of(premise, bindings)) else {
                return (Tried::Fails(miss), miss.depth());
            };
            let depth = |row: &[Value]| {
                let pairs = premise.expressions().into_iter().zip(row.iter().copied());
                self.unify(pairs, bindings, Origin::default()).err().map_or(0, Miss::depth)
            };
            let answers = self.rows(goal.relation, &goal.given).into_iter().map(|row| (depth(&row), row));
            match answers.min_by_key(|answer| Reverse(answer.0)) {
                Some((depth, row)) => (Tried::Answered(row), depth),
                None => (Tried::Underived(goal), 0),
            }
        })
    }

    fn try_forall(
        &self,
        premise: &Premise,
        forall: &'r Forall,
        bindings: &Bindings,
    ) -> Result<Vec<Bindings>, Tried<'r>> {
        if bindings.any_poisoned(premise.expressions().into_iter().flat_map(Expr::variables)) {
            return Err(Tried::Skipped);
        }
        let (elements, is_in_step) = self.elements(forall, bindings).map_err(Tried::Fails)?;
        let is_whole = !bindings.any_poisoned(premise.variables());
        let unproved = elements.into_iter().filter(|element| !is_whole || !self.holds_for(forall, element));
        let closest = unproved.filter_map(|element| {
            self.recover();
            let attempts = forall.alternatives.iter().map(|body| self.attempt(body, Attempt::new(element.clone())));
            attempts.min_by_key(|attempt| attempt.score.rank())
        });
        // Following every element at every level would take exponentially long.
        let followed = if premise.is_tall() { 1 } else { usize::MAX };
        let failed: Vec<_> = closest.filter(|attempt| attempt.score.unmet > 0).take(followed).collect();
        match (is_in_step && failed.is_empty(), is_whole) {
            (true, true) => Ok(vec![bindings.clone()]),
            (true, false) => Err(Tried::Skipped),
            (false, _) => Err(Tried::Elements { is_in_step, failed: Deep(failed) }),
        }
    }

    /// A rule whose premises all hold can still fail in a computation in its head.
    pub(crate) fn finish_head(
        &self,
        clause: &'r Clause,
        goal: &Goal,
        attempt: &mut Attempt<'r>,
        differs_at: &mut Option<usize>,
    ) {
        for (column, (expr, given)) in clause.head.iter().zip(&goal.given).enumerate() {
            if attempt.score.unmet > 0 || !attempt.bindings.can_evaluate(expr) {
                continue;
            }
            match self.evaluate(expr, &attempt.bindings) {
                Err(Miss::NoValue(stuck)) => attempt.stuck_output = Some(stuck),
                Ok(value) if given.is_some_and(|given| given != value) => *differs_at = Some(column),
                _ => continue,
            }
            attempt.score.unmet += 1;
        }
    }
}
