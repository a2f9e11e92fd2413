//! Works out when each sub-goal of a rule is asked.
//!
//! A sub-goal is asked as early as it can be. It waits for every test before it, as a test may be what ends a
//! recursion, but for an earlier sub-goal only if it needs a variable that this binds. In
//!
//! ```text
//! let(e, x, a, b), type(g, a, t), type(g[x := t], b, u)
//! ```
//!
//! the goal for `b` needs `t`, so it waits for `a`. The operands of an addition need nothing of each other, so both are
//! asked at once. That saves rounds, and it lets `b` get its type even if `a` has none.

use rustc_hash::FxHashSet;

use crate::base::{RelationId, with_stack};
use crate::rules::{Expr, Forall, ForallRange, Premise, PremiseKind, Rules, Var};

/// A point that a rule passes on its way to a target.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'r> {
    Premise(&'r Premise),
    /// Into the body of this `forall`, once for each element, with no need to come out again.
    Enter(&'r Premise, &'r Forall),
}

impl Step<'_> {
    pub fn is(self, other: Step) -> bool {
        match (self, other) {
            (Step::Premise(a), Step::Premise(b)) | (Step::Enter(a, _), Step::Enter(b, _)) => std::ptr::eq(a, b),
            _ => false,
        }
    }

    pub fn uses(self) -> Vec<Var> {
        match self {
            Step::Premise(premise) => premise.variables(),
            Step::Enter(premise, _) => premise.expressions().into_iter().flat_map(Expr::variables).collect(),
        }
    }

    fn binds(self) -> Vec<Var> {
        match self {
            Step::Premise(premise) => premise.bound_after(),
            Step::Enter(_, forall) => match &forall.range {
                ForallRange::Lists(lists) => lists.iter().map(|(var, _)| *var).collect(),
                ForallRange::Map(key, value, _) => vec![*key, *value],
            },
        }
    }
}

/// A premise that asks a judgement, or that negates just that.
#[derive(Clone, Copy, Debug)]
pub(super) struct SubGoal<'r> {
    pub premise: &'r Premise,
    pub relation: RelationId,
    pub arguments: &'r [Expr],
    pub is_negated: bool,
}

impl<'r> SubGoal<'r> {
    pub fn of(rules: &Rules, premise: &'r Premise) -> Option<SubGoal<'r>> {
        let (atom, is_negated) = match &premise.kind {
            PremiseKind::Not(body) if body.len() == 1 => (&body[0], true),
            _ => (premise, false),
        };
        match &atom.kind {
            PremiseKind::Atom(relation, arguments) if rules.asks(*relation, arguments) => {
                Some(SubGoal { premise, relation: *relation, arguments, is_negated })
            }
            _ => None,
        }
    }

    pub fn uses(self, rules: &Rules) -> Vec<Var> {
        rules.inputs(self.relation, self.arguments).flat_map(Expr::variables).collect()
    }
}

/// Each sub-goal of a body, with the steps that must hold before it is asked. `given` are bound by the head.
pub(super) fn sub_goals<'r>(rules: &Rules, body: &'r [Premise], given: &[Var]) -> Vec<(Vec<Step<'r>>, SubGoal<'r>)> {
    let mut found = Vec::new();
    collect(rules, body, given, &mut Vec::new(), &mut found);
    found
}

/// `before` holds the steps that lead into this body, which is a rule's or a `forall`'s.
fn collect<'r>(
    rules: &Rules,
    body: &'r [Premise],
    given: &[Var],
    before: &mut Vec<Step<'r>>,
    found: &mut Vec<(Vec<Step<'r>>, SubGoal<'r>)>,
) {
    let outer = before.len();
    for premise in body {
        if let Some(goal) = SubGoal::of(rules, premise) {
            found.push((needed(rules, before, given, goal.uses(rules)), goal));
        } else if let PremiseKind::Forall(forall) = &premise.kind {
            before.push(Step::Enter(premise, forall));
            forall.alternatives.iter().for_each(|body| with_stack(|| collect(rules, body, given, before, found)));
            before.pop();
        }
        before.push(Step::Premise(premise));
    }
    before.truncate(outer);
}

fn asks_goals(rules: &Rules, premise: &Premise) -> bool {
    match &premise.kind {
        PremiseKind::Atom(relation, arguments) => rules.asks(*relation, arguments),
        PremiseKind::Forall(forall) => {
            with_stack(|| forall.alternatives.iter().flatten().any(|it| asks_goals(rules, it)))
        }
        _ => false,
    }
}

/// Those of the steps `before` a sub-goal that it waits for, given the variables that it needs. Going backwards, each
/// step that is kept adds its own needs.
fn needed<'r>(rules: &Rules, before: &[Step<'r>], given: &[Var], mut wanted: Vec<Var>) -> Vec<Step<'r>> {
    let mut known: FxHashSet<Var> = given.iter().copied().collect();
    let first_bound = before.iter().map(|step| {
        let fresh: Vec<Var> = step.binds().into_iter().filter(|var| !known.contains(var)).collect();
        known.extend(&fresh);
        fresh
    });
    let first_bound: Vec<Vec<Var>> = first_bound.collect();
    let mut steps = Vec::new();
    for (&step, fresh) in before.iter().zip(&first_bound).rev() {
        let is_optional = matches!(step, Step::Premise(premise) if asks_goals(rules, premise));
        if !is_optional || fresh.iter().any(|var| wanted.contains(var)) {
            wanted.extend(step.uses());
            steps.push(step);
        }
    }
    steps.reverse();
    steps
}
