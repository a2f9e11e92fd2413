//! Merges the offers to a join relation, in an order that depends on their values alone.

use super::Database;
use super::interpret::with_scratch;
use crate::plan::{JoinTables, first_columns};
use crate::schema::RelationId;
use crate::table::Table;
use crate::value::Value;

/// The newest row with the key of `row`, which is all its columns but the last.
fn newest(table: &Table, row: &[Value]) -> Option<u32> {
    let key = &row[..row.len() - 1];
    table.search(first_columns(key.len()), key).map(|cursor| cursor.row)
}

impl Database<'_> {
    /// Returns whether any key got a new value.
    pub(super) fn merge(&self, join: JoinTables) -> bool {
        let offers = self.live(join.offers).borrow();
        let last = self.shared.plan.table(join.offers).arity - 1;
        let current = |row: &[Value]| self.read(join.history, |held| newest(held, row).map(|at| held.row(at)[last]));
        let mut changed = false;
        // The values to merge for each key that has several, under the number of the key's newest offer.
        let mut contested: Vec<(u32, Value)> = Vec::new();
        for number in 0..offers.len() {
            let row = offers.row(number);
            let Some(first) = offers.search(first_columns(last), &row[..last]).filter(|at| at.row == number) else {
                continue;
            };
            let held = current(row);
            if held.is_none() && offers.next(first).is_none() {
                changed |= self.insert(join.history, row);
                continue;
            }
            let offered = std::iter::successors(Some(first), |&at| offers.next(at)).map(|at| offers.row(at.row)[last]);
            let mut offered: Vec<Value> = offered.filter(|&value| Some(value) != held).collect();
            offered.sort_unstable_by(|&a, &b| self.terms.borrow().compare(a, b));
            offered.dedup();
            if !offered.is_empty() {
                contested.extend(held.into_iter().chain(offered).map(|value| (number, value)));
            }
        }
        for (number, value) in self.join_all(join, contested) {
            if current(offers.row(number)) != Some(value) {
                changed |= with_scratch(last + 1, |row| {
                    row.copy_from_slice(offers.row(number));
                    row[last] = value;
                    self.insert(join.history, row)
                });
            }
        }
        drop(offers);
        self.live(join.offers).borrow_mut().clear();
        changed
    }

    fn join_all(&self, join: JoinTables, mut contested: Vec<(u32, Value)>) -> Vec<(u32, Value)> {
        if let Some(compiled) = self.shared.compiled.filter(|_| !contested.is_empty()) {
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
        self.call(join.function, &[held, offer], Some(join.site)).unwrap_or_else(|| {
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
        let published = &self.published[relation.index()];
        for number in published.replace(history.len())..history.len() {
            let row = history.row(number);
            if newest(&history, row) == Some(number) {
                self.insert(facts, row);
            }
        }
    }
}
