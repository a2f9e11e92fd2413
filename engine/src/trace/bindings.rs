//! The variables of a rule being replayed.

use std::sync::Arc;

use crate::base::{Node, RelationId, Value};
use crate::rules::notation::Valuation;
use crate::rules::{Expr, Var};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    Unbound,
    /// The premise that should have bound it failed.
    Poisoned,
    Bound(Value, Origin),
}

/// Where a value came from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// The node that the binding premise was about.
    pub node: Option<Node>,
    /// The judgement that gave it as an answer.
    pub answer_of: Option<RelationId>,
    /// Whether it follows from the program's text alone, with no context.
    pub is_syntax: bool,
}

/// Each step of a replay copies these. So the variables past the first few are in a tree that the copies share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    first: Vec<Slot>,
    branches: Vec<Arc<Bindings>>,
}

const FIRST: u32 = 32;
const BRANCHES: u32 = 8;

/// The branch that holds a variable, and its number there, unless it is among the first.
fn branch_of(Var(index): Var) -> Option<(usize, Var)> {
    index.checked_sub(FIRST).map(|rest| ((rest % BRANCHES) as usize, Var(rest / BRANCHES)))
}

impl Valuation for Bindings {
    fn value(&self, var: Var) -> Option<Value> {
        Bindings::value(self, var)
    }
}

impl Bindings {
    pub fn slot(&self, var: Var) -> Slot {
        match branch_of(var) {
            None => self.first.get(var.0 as usize).copied().unwrap_or(Slot::Unbound),
            Some((branch, var)) => self.branches.get(branch).map_or(Slot::Unbound, |branch| branch.slot(var)),
        }
    }

    pub fn set(&mut self, var: Var, slot: Slot) {
        if let Some((branch, var)) = branch_of(var) {
            self.branches.resize_with(BRANCHES as usize, Arc::default);
            return Arc::make_mut(&mut self.branches[branch]).set(var, slot);
        }
        let index = var.0 as usize;
        self.first.resize(self.first.len().max(index + 1), Slot::Unbound);
        self.first[index] = slot;
    }

    /// Gives a variable a value whose origin does not matter.
    pub fn bind(&mut self, var: Var, value: Value) {
        self.set(var, Slot::Bound(value, Origin::default()));
    }

    /// Whether each variable that has a value in `other` has the same one here.
    pub fn includes(&self, other: &Bindings) -> bool {
        let has_value = |var| other.value(var).is_none_or(|value| self.value(var) == Some(value));
        let has_branch = |(at, theirs): (usize, &Arc<Bindings>)| match self.branches.get(at) {
            Some(ours) => Arc::ptr_eq(ours, theirs) || ours.includes(theirs),
            None => Bindings::default().includes(theirs),
        };
        (0..other.first.len() as u32).map(Var).all(has_value) && other.branches.iter().enumerate().all(has_branch)
    }

    pub fn bound(&self, var: Var) -> Option<(Value, Origin)> {
        if let Slot::Bound(value, origin) = self.slot(var) { Some((value, origin)) } else { None }
    }

    pub fn value(&self, var: Var) -> Option<Value> {
        self.bound(var).map(|(value, _)| value)
    }

    pub fn can_evaluate(&self, expr: &Expr) -> bool {
        expr.is_evaluable(&|var| self.bound(var).is_some())
    }

    pub fn any_poisoned(&self, variables: impl IntoIterator<Item = Var>) -> bool {
        variables.into_iter().any(|var| self.slot(var) == Slot::Poisoned)
    }

    /// Poisons those that have no value.
    pub fn poison(&mut self, variables: impl IntoIterator<Item = Var>) {
        for var in variables {
            if self.slot(var) == Slot::Unbound {
                self.set(var, Slot::Poisoned);
            }
        }
    }
}
