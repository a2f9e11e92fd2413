//! Starts a round of a stratum, for either executor.
//!
//! Evaluation is semi-naive: in each round the rules see only the *delta*, the rows that the last round added. For a
//! join of waiting rows with answers, that means two kinds of pair: an old row with a new answer, and a new row with
//! any answer. Both are found here, and left in the waiting table's `woken` list for its rule to go through.
//!
//! Dozens of rules can wait on one judgement. If each looked up every new answer in an index of its own, that would be
//! most of the work. So they share one [`WaitQueue`], through which an answer finds just the rows that wait for it.
//!
//! An entry of the queue is a key, followed by the table and the number of a row that waits for that key. Entries are
//! in one of two tables. `waiters` is indexed by key, so that new answers can look them up. `served` has the rows that
//! found an answer as soon as they came. It has no index, which is cheaper, because their goals seldom get another
//! answer.

use std::cell::{Cell, RefCell};

use super::Database;
use super::table::{DeltaSummary, PendingAnswers, key_of, unrolled};
use crate::base::{Value, with_scratch};
use crate::plan::{Columns, Plan, StratumPlan, TableId, WaitQueue, first_columns};

/// Even a rule with nothing to do takes a little time in each round. So a round is charged one fact for every so many
/// rules of its stratum.
const RULES_PER_FACT: usize = 8;

/// The key of a table that has no index.
const NO_INDEX: Columns = 0;

pub(super) struct Rounds {
    /// For each table, what is new in this round.
    deltas: Vec<Cell<DeltaSummary>>,
    /// For each new answer, whether a newer one has its key. It is kept here only so that its memory is used again.
    superseded: RefCell<Vec<bool>>,
    /// The answers for the waiting row that an ascent program has just read. Its next atom reads them.
    pub pending: Cell<PendingAnswers>,
}

impl Rounds {
    pub fn new(plan: &Plan) -> Rounds {
        let deltas = vec![Cell::default(); plan.tables.len()];
        Rounds { deltas, superseded: RefCell::default(), pending: Cell::default() }
    }

    /// Whether the table may have such rows in this round.
    #[inline(always)]
    pub fn has_delta(&self, table: TableId, wanted: DeltaSummary) -> bool {
        self.deltas[table.0 as usize].get().has(wanted)
    }

    /// Makes the rows that the last round added the delta, and returns whether there is a round to run: there is none
    /// if no table has new rows, or if the budget is spent.
    pub fn advance(&self, db: &Database, stratum: &StratumPlan) -> bool {
        let mut has_work = false;
        for &id in &stratum.growing {
            let (mut table, summary) = (db.live(id).borrow_mut(), &self.deltas[id.0 as usize]);
            // Most tables had no delta and get none, and those are left alone.
            if summary.get() != DeltaSummary::NONE || table.has_rows_due() {
                let found = table.advance(&db.shared.forms);
                // The summary names the forms of the new rows' nodes, and a rule for another form skips the table. But
                // if a rule's input relation is *impure*, a node of any form may be in it. That is so when it also has
                // facts about nodes that were made by another relation, or has rules of its own. So such
                // relations are named in every summary, and their rules always look.
                summary.set(if found == DeltaSummary::NONE { found } else { found.union(db.shared.impure_forms) });
                has_work |= found != DeltaSummary::NONE;
            }
        }
        if !has_work || db.budget.is_spent() {
            return false;
        }
        db.budget.pay_for_facts(stratum.rules.len() / RULES_PER_FACT);
        // Old rows are woken before new ones are entered. Otherwise a new row would meet a new answer twice.
        for queue in &stratum.queues {
            if self.has_delta(queue.answers, DeltaSummary::ANY) {
                self.wake_old_rows(db, queue);
            }
            for &waiting in queue.waiting.iter().filter(|&&waiting| self.has_delta(waiting, DeltaSummary::ANY)) {
                self.enlist_new_rows(db, queue, waiting);
            }
        }
        true
    }

    /// Wakes the rows from earlier rounds whose goals have new answers.
    fn wake_old_rows(&self, db: &Database, queue: &WaitQueue) {
        let (answers, mut waiters) = (db.table(queue.answers), db.live(queue.waiters).borrow_mut());
        let (mut served, mut superseded) = (db.live(queue.served).borrow_mut(), self.superseded.borrow_mut());
        if waiters.len() == 0 && served.len() == 0 {
            return;
        }
        superseded.clear();
        // Some goal has got a second answer, so served rows may have to be woken, and they move to the index. A row is
        // woken only by the newest answer to its goal, as it goes back from there through the other new ones.
        if answers.delta.clone().any(|row| answers.older(queue.key, row).is_some()) {
            served.rows().for_each(|row| _ = waiters.insert(row));
            served.clear();
            answers.mark_superseded(queue.key, answers.delta.clone(), &mut superseded);
        }
        // `unrolled` only calls the closure with the key, as a constant where it can, so that loops over it unroll.
        unrolled(
            queue.key,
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
                        self.wake(db, TableId(waiter[length].0), waiter[length + 1].0, newest);
                        cursor = waiters.next(first_columns(length), at.rest);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn wake(&self, db: &Database, waiting: TableId, row: u32, newest: u32) {
        db.live(waiting).borrow_mut().woken.push((row, PendingAnswers::new_up_to(newest)));
        self.deltas[waiting.0 as usize].set(DeltaSummary::ANY);
    }

    /// Enters the new rows of a waiting table in its queue, and wakes those whose goals have answers already.
    fn enlist_new_rows(&self, db: &Database, queue: &WaitQueue, table: TableId) {
        let mut waiting = db.live(table).borrow_mut();
        if waiting.delta.is_empty() {
            return;
        }
        let (answers, mut waiters) = (db.table(queue.answers), db.live(queue.waiters).borrow_mut());
        let mut served = db.live(queue.served).borrow_mut();
        with_scratch(waiters.arity(), |scratch| {
            unrolled(
                queue.key,
                #[inline(always)]
                |key: Columns| {
                    let length = key.count_ones() as usize;
                    let waiter = &mut scratch[..length + 2];
                    for row in waiting.delta.clone() {
                        waiter[..length].copy_from_slice(&waiting.row(row)[..length]);
                        (waiter[length], waiter[length + 1]) = (Value(table.0), Value(row));
                        if let Some(newest) = answers.find(key, answers.arity(), waiter[..length].iter().copied()) {
                            waiting.woken.push((row, PendingAnswers::all_up_to(newest.row)));
                            served.insert_by(NO_INDEX, waiter);
                        } else {
                            waiters.insert_by(first_columns(length), waiter);
                        }
                    }
                },
            );
        });
    }
}
