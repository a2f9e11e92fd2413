//! Records what could not be evaluated.
//!
//! A *fault* is neither a yes nor a no: an overflow, a division by zero, a limit, an input function that the front end
//! cannot answer, or rules that contradict themselves. The premise that meets one fails and evaluation goes on, so
//! which faults are found does not depend on the order of evaluation. The root is then reported as unchecked.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use super::Database;
use super::budget::{ABANDONED, Budget};
use crate::base::{Location, Node, RelationId};
use crate::plan::Role;
use crate::rules::Clause;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: String,
    /// Where in the rules.
    pub location: Option<Location>,
    /// The root that it leaves unchecked, once that is known.
    pub root: Option<Node>,
}

const MOST_FAULTS: usize = 5;

#[derive(Default)]
pub(crate) struct Faults {
    /// The few that will be reported, by their offset in the rules or, if they have none, by their message. Of those at
    /// one place, the first in order of message is kept, so that both executors and all threads keep the same one.
    kept: RefCell<BTreeMap<Result<usize, String>, Fault>>,
    count: Cell<u64>,
}

impl Faults {
    /// How many have been met. To learn whether some work met a fault, compare this before and after it.
    #[inline]
    pub fn count(&self) -> u64 {
        self.count.get()
    }

    #[cold]
    pub(super) fn record(&self, message: String, location: Option<Location>) {
        self.count.set(self.count() + 1);
        let mut kept = self.kept.borrow_mut();
        let key = location.as_ref().map(|location| location.range.start).ok_or_else(|| message.clone());
        if kept.get(&key).is_none_or(|earlier| message < earlier.message) {
            kept.insert(key, Fault { message, location, root: None });
        }
        if kept.len() > MOST_FAULTS {
            kept.pop_last();
        }
    }

    /// Ends the evaluation, with this as its only fault.
    #[cold]
    pub(super) fn abandon(&self, budget: &Budget, message: String, location: Option<Location>) {
        if !budget.is_spent() {
            self.kept.borrow_mut().clear();
            self.record(message, location);
            budget.steps_left.set(ABANDONED);
        }
    }

    /// The faults since the last call. If the budget ran out, that is the only one, as the others depend on when it
    /// did.
    pub fn take(&self, db: &Database) -> Vec<Fault> {
        let kept = self.kept.take();
        let is_overspent = db.budget.is_spent() && db.budget.steps_left.get() != ABANDONED;
        if is_overspent { vec![overspent(db)] } else { kept.into_values().collect() }
    }
}

/// Says what used up the budget: a function that was called far more often than any relation grew, or else the
/// relation that grew the most or, if none grew much, one that was being computed.
fn overspent(db: &Database) -> Fault {
    let (rules, limit) = (db.shared.rules, db.budget.max_facts);
    let advice = format!("the limit of {limit} facts, or as much work, was reached (--max-facts raises it)");
    let mut sizes = vec![0; rules.relations.len()];
    for (id, spec) in db.shared.plan.all_tables().filter(|it| !matches!(it.1.role, Role::Offers | Role::Waiters)) {
        sizes[spec.relation.index()] += u64::from(db.live(id).borrow().len());
    }
    let was_running = |id| db.scheduler.overspent_stratum.get().is_none_or(|at| at == rules.relation(id).stratum);
    let suspects = rules.relation_ids().zip(sizes).filter(|&(id, size)| size > limit / 8 || was_running(id));
    let (relation, size) = suspects.max_by_key(|&(_, size)| size).unwrap_or((RelationId(0), 0));

    let calls = rules.functions.iter().zip(&db.calls.counts).map(|(function, count)| (function, count.get()));
    let busiest = calls.filter(|&(_, count)| u64::from(count) > (2 * size).max(limit / 64)).max_by_key(|call| call.1);
    if let Some((function, _)) = busiest {
        let message = format!("function `{}` kept being called with new arguments: {advice}", function.name);
        return Fault { message, location: Some(function.location.clone()), root: None };
    }
    let is_recursive = |clause: &Clause| rules.is_recursive(clause.relation, &clause.body);
    let clauses = || rules.clauses.iter().filter(|clause| clause.relation == relation);
    let clause = clauses().find(|clause| is_recursive(clause)).or_else(|| clauses().next());
    let rule = clause.and_then(|clause| clause.name.as_ref()).map(|name| format!(" by rule {name}"));
    let has_grown = size > limit / 8 || clause.is_some_and(is_recursive);
    let what = if has_grown { "kept growing" } else { "took too long to derive" };
    let message = format!("`{}` {what}{}: {advice}", rules.name(relation), rule.unwrap_or_default());
    Fault { message, location: clause.map(|clause| clause.location.clone()), root: None }
}
