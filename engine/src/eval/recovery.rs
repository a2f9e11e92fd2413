//! Goes on after a fault or a limit.
//!
//! A premise that meets a fault just fails, so the answers around it are wrong, and asking again does not meet it
//! again. Whatever rests on them must either be distrusted or be solved anew.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::Database;
use crate::rules::{Premise, PremiseKind, Rules};

#[derive(Default)]
pub(super) struct Recovery {
    /// The strata that met a fault or a limit.
    tainted: RefCell<FxHashSet<usize>>,
    /// Whether one did since goals were last forgotten.
    is_stale: Cell<bool>,
    limits_met: Cell<i64>,
}

fn functions_ask(rules: &Rules) -> bool {
    let asks = |premise: &Premise| matches!(premise.kind, PremiseKind::Atom(id, _) if rules.is_judgement(id));
    rules.function_premises().any(|premise| premise.has(asks))
}

impl Database<'_> {
    /// Called when a stratum has run, with the count of faults from before it did.
    pub(super) fn note_faults(&self, stratum: usize, faults_before: u64) {
        if self.fault_count.get() != faults_before || self.is_exhausted() {
            self.recovery.tainted.borrow_mut().insert(stratum);
            self.recovery.is_stale.set(true);
        }
    }

    pub(crate) fn is_tainted(&self, stratum: usize) -> bool {
        self.recovery.tainted.borrow().contains(&stratum)
    }

    /// Forgets the goals, but not the answers that the roots read, as nothing would ask for those again. Each limit
    /// that is met makes the next budget smaller, so that all of them together are less than two whole ones.
    pub(crate) fn start_over(&self) {
        let (rules, recovery) = (self.shared.rules, &self.recovery);
        recovery.limits_met.update(|count| count + i64::from(self.is_exhausted()));
        let read = rules.read_by(rules.goal).into_iter().map(|id| self.live(self.shared.plan.relation(id).facts));
        let kept: Vec<_> = read.map(|table| (table, table.take())).collect();
        self.forget_goals();
        kept.into_iter().for_each(|(table, rows)| _ = table.replace(rows));
        if recovery.is_stale.take() && functions_ask(rules) {
            let memos = rules.functions.iter().zip(&self.memos).filter(|(function, _)| !function.is_input);
            memos.for_each(|(_, memo)| drop(memo.take()));
        }
        let share = self.fuel.get() / (recovery.limits_met.get() + 1).pow(2);
        self.fuel.set(if share > 0 { share } else { -1 });
    }

    /// Starts over with a whole budget, as if no fault had been met.
    pub(crate) fn start_afresh(&self) {
        self.start_over();
        self.recovery.tainted.borrow_mut().clear();
        self.recovery.limits_met.set(0);
        self.refuel();
    }

    /// If any answer rests on a fault or was cut short, starts over and returns true.
    pub(crate) fn recover(&self) -> bool {
        let (left, is_needed) = (self.fuel.get(), self.recovery.is_stale.get() || self.is_exhausted());
        if is_needed {
            self.start_over();
            if left >= 0 {
                self.fuel.set(left);
            }
        }
        is_needed
    }
}
