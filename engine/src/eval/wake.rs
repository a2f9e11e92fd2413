//! Starts a round of a stratum, for either executor.
//!
//! Dozens of rules can wait on one judgement. If each looked up every new answer, that would be most of the work. So
//! they share one index, through which an answer wakes just the rows that wait for it.

use super::Database;
use super::interpret::with_scratch;
use crate::plan::{Channel, StratumPlan, TableId, first_columns, has_column};
use crate::table::Unseen;
use crate::value::Value;

/// A round takes as long as deriving one fact for this many rules, even if nothing is new for them.
const RULES_PER_FACT: usize = 8;

impl Database<'_> {
    /// Returns whether the round has anything to do.
    pub(crate) fn advance(&self, stratum: &StratumPlan) -> bool {
        let advance = |table: TableId| self.live(table).borrow_mut().advance(&self.shared.forms);
        if !stratum.growing.iter().fold(false, |any, &table| advance(table) | any) || self.is_exhausted() {
            return false;
        }
        self.spend(stratum.rules.len() / RULES_PER_FACT);
        for channel in &stratum.channels {
            self.wake_old_rows(channel);
            self.enlist_new_rows(channel);
        }
        true
    }

    fn wake_old_rows(&self, channel: &Channel) {
        let (answers, mut waiters) = (self.table(channel.answers), self.live(channel.waiters).borrow_mut());
        if answers.delta.is_empty() {
            return;
        }
        let has_repeated_key = answers.delta.clone().any(|row| answers.older(channel.key, row).is_some());
        if has_repeated_key {
            let mut served = self.live(channel.served).borrow_mut();
            served.rows().for_each(|row| _ = waiters.insert(row));
            served.clear();
        }
        if waiters.len() == 0 {
            return;
        }
        let superseded = if has_repeated_key { answers.superseded(channel.key) } else { Vec::new() };
        let length = channel.key.count_ones() as usize;
        let is_prefix = channel.key == first_columns(length);
        with_scratch(length, |scratch| {
            for (position, newest) in answers.delta.clone().enumerate() {
                if superseded.get(position) == Some(&true) {
                    continue;
                }
                let answer = answers.row(newest);
                let key = if is_prefix {
                    &answer[..length]
                } else {
                    let columns = (0..answer.len()).filter(|&column| has_column(channel.key, column));
                    scratch.iter_mut().zip(columns).for_each(|(value, column)| *value = answer[column]);
                    &*scratch
                };
                let mut cursor = waiters.search(first_columns(length), key);
                while let Some(at) = cursor {
                    let (table, row) = (waiters.row(at.row)[length].0, waiters.row(at.row)[length + 1].0);
                    self.live(TableId(table)).borrow_mut().woken.push((row, Unseen::up_to(newest, true)));
                    cursor = waiters.next(at);
                }
            }
        });
    }

    fn enlist_new_rows(&self, channel: &Channel) {
        let length = channel.key.count_ones() as usize;
        for &table in channel.waiting.iter().filter(|&&table| !self.live(table).borrow().delta.is_empty()) {
            let (answers, mut waiters) = (self.table(channel.answers), self.live(channel.waiters).borrow_mut());
            let (mut waiting, mut served) = (self.live(table).borrow_mut(), self.live(channel.served).borrow_mut());
            with_scratch(length + 2, |waiter| {
                for row in waiting.delta.clone() {
                    let key = &waiting.row(row)[..length];
                    let newest = answers.search(channel.key, key);
                    waiter.iter_mut().zip(key).for_each(|(to, &value)| *to = value);
                    (waiter[length], waiter[length + 1]) = (Value(table.0), Value(row));
                    if let Some(newest) = newest {
                        waiting.woken.push((row, Unseen::up_to(newest.row, false)));
                        served.insert(waiter);
                    } else {
                        waiters.insert(waiter);
                    }
                }
            });
        }
    }
}
