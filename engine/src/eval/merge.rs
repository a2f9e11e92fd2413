//! Merges the offers to a join relation, in an order that depends on their values alone.

use super::Database;
use super::interpret::with_scratch;
use crate::base::schema::RelationId;
use crate::base::value::Value;
use crate::eval::table::unrolled;
use crate::plan::{JoinTables, first_columns};

impl Database<'_> {
    /// Returns whether any key got a new value.
    pub(super) fn merge(&self, join: JoinTables) -> bool {
        if self.live(join.offers).borrow().len() == 0 || self.is_exhausted() {
            return false;
        }
        let history = self.live(join.history);
        let (first_new, last) = (history.borrow().len(), history.borrow().arity() - 1);
        let contested = self.accept_first_offers(join);
        if !contested.is_empty() {
            for (holder, value) in self.join_all(join, self.in_merging_order(join, contested, first_new)) {
                if holder >= first_new {
                    history.borrow_mut().amend(holder, value);
                } else if history.borrow().row(holder)[last] != value {
                    with_scratch(last + 1, |row| {
                        row.copy_from_slice(history.borrow().row(holder));
                        row[last] = value;
                        self.insert(join.history, row);
                    });
                }
            }
        }
        history.borrow().len() > first_new
    }

    /// Gives each new key a row with its first offer, for now. Returns each offer that differs from the value of its
    /// key, under the row that holds that value.
    fn accept_first_offers(&self, join: JoinTables) -> Vec<(u32, Value)> {
        let (mut offers, mut history) = (self.live(join.offers).borrow_mut(), self.live(join.history).borrow_mut());
        let (rows_before, mut contested) = (history.len(), Vec::new());
        unrolled(
            first_columns(offers.arity() - 1),
            #[inline(always)]
            |key| {
                let last = key.count_ones() as usize;
                for offer in (0..offers.len()).map(|row| offers.row_of(last + 1, row)) {
                    if let Some(holder) = history.insert_if_unkeyed(key, offer)
                        && history.row_of(last + 1, holder)[last] != offer[last]
                    {
                        contested.push((holder, offer[last]));
                    }
                }
            },
        );
        self.pay_for_rows((history.len() - rows_before) as usize, offers.arity());
        offers.clear();
        contested
    }

    /// For each key, the value that it had before this merge, if any, and then its offers in order of value.
    fn in_merging_order(&self, join: JoinTables, mut offers: Vec<(u32, Value)>, first_new: u32) -> Vec<(u32, Value)> {
        let (history, terms) = (self.live(join.history).borrow(), self.terms.borrow());
        offers.sort_unstable_by_key(|&(holder, value)| (holder, value.0));
        offers.dedup();
        let mut ordered = Vec::with_capacity(2 * offers.len());
        for rivals in offers.chunk_by(|a, b| a.0 == b.0) {
            let holder = rivals[0].0;
            let unordered = ordered.len() + usize::from(holder < first_new);
            ordered.push((holder, history.row(holder)[history.arity() - 1]));
            ordered.extend(rivals);
            ordered[unordered..].sort_unstable_by(|a, b| terms.compare(a.1, b.1));
        }
        ordered
    }

    fn join_all(&self, join: JoinTables, mut contested: Vec<(u32, Value)>) -> Vec<(u32, Value)> {
        if let Some(compiled) = self.shared.compiled {
            return compiled.merge(self, join, contested);
        }
        contested.dedup_by(|(key, offer), (held_key, held)| {
            if key == held_key {
                *held = self.join_values(join, *held, *offer);
            }
            key == held_key
        });
        contested
    }

    pub(crate) fn join_values(&self, join: JoinTables, held: Value, offer: Value) -> Value {
        let faults_before = self.fault_count.get();
        self.call(join.function, [held, offer], Some(join.site)).unwrap_or_else(|| {
            if self.fault_count.get() == faults_before {
                let name = &self.shared.rules.function(join.function).name;
                self.fault(
                    Some(join.site),
                    format!("the join `{name}` has no result for two values; it must be total"),
                );
            }
            held
        })
    }

    /// Copies the last value of each key that has changed to the table that higher strata read.
    pub(super) fn publish(&self, relation: RelationId, join: JoinTables) {
        let (history, facts) = (self.live(join.history).borrow(), self.shared.plan.relation(relation).facts);
        let changed = self.published[relation.index()].replace(history.len())..history.len();
        let mut superseded = self.marks.borrow_mut();
        let key = first_columns(history.arity() - 1);
        history.mark_superseded(key, changed.clone(), &mut superseded);
        unrolled(
            key,
            #[inline(always)]
            |key| {
                for (row, _) in changed.zip(&*superseded).filter(|(_, is_superseded)| !**is_superseded) {
                    let row = history.row_of(key.count_ones() as usize + 1, row);
                    if key == 0 { self.insert(facts, row) } else { self.insert_by(facts, key, row) }
                }
            },
        );
    }
}
