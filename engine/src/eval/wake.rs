//! Starts a round of a stratum, for either executor.
//!
//! Dozens of rules can wait on one judgement. If each looked up every new answer, that would be most of the work. So
//! they share one index, through which an answer wakes just the rows that wait for it.

use super::Database;
use super::interpret::with_scratch;
use crate::base::value::Value;
use crate::eval::table::{News, Unseen, key_of, unrolled};
use crate::plan::{Channel, Columns, StratumPlan, TableId, first_columns};

/// A round takes as long as deriving one fact for this many rules, even if nothing is new for them.
const RULES_PER_FACT: usize = 8;

impl Database<'_> {
    /// Whether the table may have such rows in this round.
    #[inline(always)]
    pub(crate) fn has_news(&self, table: TableId, wanted: News) -> bool {
        self.news[table.0 as usize].get().has(wanted)
    }

    /// Returns whether the round has anything to do.
    pub(super) fn advance(&self, stratum: &StratumPlan) -> bool {
        let mut has_work = false;
        for &id in &stratum.growing {
            let (mut table, news) = (self.live(id).borrow_mut(), &self.news[id.0 as usize]);
            if news.get() != News::NONE || table.has_rows_due() {
                let found = table.advance(&self.shared.forms);
                news.set(if found == News::NONE { found } else { found.and(self.shared.not_forms) });
                has_work |= found != News::NONE;
            }
        }
        if !has_work || self.is_exhausted() {
            return false;
        }
        self.spend(stratum.rules.len() / RULES_PER_FACT);
        for channel in &stratum.channels {
            if self.has_news(channel.answers, News::ANY) {
                self.wake_old_rows(channel);
            }
            for &waiting in channel.waiting.iter().filter(|&&waiting| self.has_news(waiting, News::ANY)) {
                self.enlist_new_rows(channel, waiting);
            }
        }
        true
    }

    fn wake_old_rows(&self, channel: &Channel) {
        let (answers, mut waiters) = (self.table(channel.answers), self.live(channel.waiters).borrow_mut());
        let (mut served, mut superseded) = (self.live(channel.served).borrow_mut(), self.marks.borrow_mut());
        if waiters.len() == 0 && served.len() == 0 {
            return;
        }
        superseded.clear();
        if answers.delta.clone().any(|row| answers.older(channel.key, row).is_some()) {
            served.rows().for_each(|row| _ = waiters.insert(row));
            served.clear();
            answers.mark_superseded(channel.key, answers.delta.clone(), &mut superseded);
        }
        unrolled(
            channel.key,
            #[inline(always)]
            |key| {
                let length = key.count_ones() as usize;
                for (position, newest) in answers.delta.clone().enumerate() {
                    if superseded.get(position) == Some(&true) {
                        continue;
                    }
                    let mut cursor = waiters.find(first_columns(length), length + 2, key_of(key, answers.row(newest)));
                    while let Some(at) = cursor {
                        let waiter = waiters.row_of(length + 2, at.row);
                        self.wake(TableId(waiter[length].0), waiter[length + 1].0, newest);
                        cursor = waiters.next(first_columns(length), at.rest);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn wake(&self, waiting: TableId, row: u32, newest: u32) {
        self.live(waiting).borrow_mut().woken.push((row, Unseen::up_to(newest, true)));
        self.news[waiting.0 as usize].set(News::ANY);
    }

    fn enlist_new_rows(&self, channel: &Channel, table: TableId) {
        let mut waiting = self.live(table).borrow_mut();
        if waiting.delta.is_empty() {
            return;
        }
        let (answers, mut waiters) = (self.table(channel.answers), self.live(channel.waiters).borrow_mut());
        let mut served = self.live(channel.served).borrow_mut();
        with_scratch(waiters.arity(), |scratch| {
            unrolled(
                channel.key,
                #[inline(always)]
                |key: Columns| {
                    let length = key.count_ones() as usize;
                    let waiter = &mut scratch[..length + 2];
                    for row in waiting.delta.clone() {
                        waiter[..length].copy_from_slice(&waiting.row(row)[..length]);
                        (waiter[length], waiter[length + 1]) = (Value(table.0), Value(row));
                        if let Some(newest) = answers.find(key, answers.arity(), waiter[..length].iter().copied()) {
                            waiting.woken.push((row, Unseen::up_to(newest.row, false)));
                            served.insert_by(0, waiter);
                        } else {
                            waiters.insert_by(first_columns(length), waiter);
                        }
                    }
                },
            );
        });
    }
}
