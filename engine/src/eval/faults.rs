//! What stops a program from being checked.

use super::Database;
use crate::base::schema::RelationId;
use crate::base::source::Location;
use crate::plan::{Role, Site};
use crate::rules::Clause;

/// An arithmetic fault, a limit, an unanswered input function or a contradiction in the rules.
///
/// The premise that meets one fails and evaluation goes on, so which faults are found does not depend on its order.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: String,
    pub location: Option<Location>,
}

/// Only the first few are kept, and of those at one place in the rules only the first in order of message.
const MOST_FAULTS: usize = 5;

/// The offset of a fault in the rules or, if it has none, its message.
pub(super) type FaultKey = Result<usize, String>;

impl Database<'_> {
    #[cold]
    pub(super) fn fault(&self, site: Option<Site>, message: String) {
        self.record(Fault { message, location: site.map(|site| self.shared.plan.sites[site.0 as usize].clone()) });
    }

    pub(super) fn record(&self, fault: Fault) {
        self.fault_count.set(self.fault_count.get() + 1);
        let mut faults = self.faults.borrow_mut();
        let key = fault.location.as_ref().map(|location| location.range.start).ok_or_else(|| fault.message.clone());
        if faults.get(&key).is_none_or(|earlier| fault.message < earlier.message) {
            faults.insert(key, fault);
        }
        if faults.len() > MOST_FAULTS {
            faults.pop_last();
        }
    }

    /// Ends the evaluation, with this as its only fault.
    pub(super) fn give_up(&self, fault: Fault) {
        if !self.is_exhausted() {
            self.faults.borrow_mut().clear();
            self.record(fault);
            self.fuel.set(i64::MIN);
        }
    }

    /// The faults since the last call.
    pub(crate) fn take_faults(&self) -> Vec<Fault> {
        let faults = self.faults.take();
        if self.is_exhausted() && self.fuel.get() != i64::MIN {
            vec![self.overspent()]
        } else {
            faults.into_values().collect()
        }
    }

    /// Names what grew the most or, if nothing grew much, what was being computed.
    fn overspent(&self) -> Fault {
        let (rules, plan) = (self.shared.rules, self.shared.plan);
        let advice =
            format!("the limit of {} facts, or as much work, was reached (--max-facts raises it)", self.shared.budget);
        let mut sizes = vec![0; rules.relations.len()];
        for (spec, table) in
            plan.tables.iter().zip(&self.tables).filter(|(spec, _)| !matches!(spec.role, Role::Offers | Role::Waiters))
        {
            sizes[spec.relation.index()] += u64::from(table.borrow().len());
        }
        let is_in_progress = |relation| self.exhausted_in.get().is_none_or(|at| at == rules.relation(relation).stratum);
        let suspects = (0..).map(RelationId).zip(sizes);
        let suspects = suspects.filter(|&(relation, size)| size > self.shared.budget / 8 || is_in_progress(relation));
        let largest = suspects.max_by_key(|&(_, size)| size);
        let calls = rules.functions.iter().zip(&self.calls).map(|(function, calls)| (function, calls.get()));
        let (relation, size) = largest.unwrap_or((RelationId(0), 0));
        if let Some((function, _)) = calls
            .filter(|&(_, calls)| u64::from(calls) > (2 * size).max(self.shared.budget / 64))
            .max_by_key(|call| call.1)
        {
            let message = format!("function `{}` kept being called with new arguments: {advice}", function.name);
            return Fault { message, location: Some(function.location.clone()) };
        }
        let clauses = || rules.clauses.iter().filter(|clause| clause.relation == relation);
        let clause = clauses().find(|clause| self.is_recursive(clause)).or_else(|| clauses().next());
        let rule = clause.and_then(|clause| clause.name.as_ref()).map(|name| format!(" by rule {name}"));
        let has_grown = size > self.shared.budget / 8 || clause.is_some_and(|clause| self.is_recursive(clause));
        let what = if has_grown { "kept growing" } else { "took too long to derive" };
        let message = format!("`{}` {what}{}: {advice}", rules.name(relation), rule.unwrap_or_default());
        Fault { message, location: clause.map(|clause| clause.location.clone()) }
    }

    fn is_recursive(&self, clause: &Clause) -> bool {
        self.shared.rules.is_recursive(clause.relation, &clause.body)
    }
}
