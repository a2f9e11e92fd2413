//! Tracks the *delta* of a table: the rows that are new in this round.
//!
//! In semi-naive evaluation a rule looks only at new rows, so that nothing is derived twice. The delta is normally the
//! range of rows that the last round appended. Three things refine that:
//!
//! - A large range of goals is cut into slices, and all but the first are put off ([`Backlog`]).
//! - Deferred rows, which wait for a lower stratum, enter no delta until [`Table::release`] is called.
//! - Most typing rules apply to one form of node, so the delta is grouped by form ([`ByForm`]). The rule for `while`
//!   then reads only the new goals about a `while`.

use std::ops::Range;

use super::{Cursor, NO_ROW, Table, row_at};
use crate::base::{Form, RelationId};
use crate::plan::Columns;

/// This many goals, with their sub-goals, fit in the processor's cache.
const GOALS_PER_SLICE: u32 = 1024;

/// Goals that are put off. If all the goals of a large program went through each round together, every round would
/// sweep the whole program and miss the cache. So they are taken a slice at a time, and each slice is solved to its
/// end, sub-goals included, before the next starts.
#[derive(Debug, Default)]
pub(super) struct Backlog {
    /// A stack, so that sub-goals which were put off are taken before the remaining goals of an earlier slice.
    put_off: Vec<Range<u32>>,
    /// The range that [`Table::release`] took off the stack. It starts in the next round that has no new goals.
    due: Option<Range<u32>>,
}

impl Backlog {
    /// The goals for this round, given the `new` ones.
    fn slice(&mut self, new: Range<u32>) -> Range<u32> {
        let goals = self.due.take_if(|_| new.is_empty()).unwrap_or(new);
        if goals.end - goals.start <= 3 * GOALS_PER_SLICE {
            return goals;
        }
        self.put_off.push(goals.start + GOALS_PER_SLICE..goals.end);
        goals.start..goals.start + GOALS_PER_SLICE
    }
}

/// The rows of the delta as one linked list for each form of the node in `column`.
#[derive(Debug)]
pub(super) struct ByForm {
    column: usize,
    /// For each relation, the first row with that form. This is not cleared between rounds, so an entry counts only if
    /// it lies in the delta.
    first: Vec<u32>,
    /// For each row of the delta, the next with the same form.
    next: Vec<u32>,
}

impl ByForm {
    pub fn new(column: usize) -> ByForm {
        ByForm { column, first: Vec::new(), next: Vec::new() }
    }
}

/// One word that says what a table's delta may hold, so that most rules can skip a round after a single test. The
/// lowest bit is set if there is any row. Each form sets one of the other 63. Forms may share a bit, which at worst
/// makes a rule look and find nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DeltaSummary(u64);

impl DeltaSummary {
    pub const NONE: DeltaSummary = DeltaSummary(0);
    pub const ANY: DeltaSummary = DeltaSummary(1);

    #[inline(always)]
    pub const fn of_form(form: RelationId) -> DeltaSummary {
        DeltaSummary(2 << (form.0 % (u64::BITS - 1)))
    }

    /// The summary of both deltas together.
    #[inline(always)]
    pub fn union(self, other: DeltaSummary) -> DeltaSummary {
        DeltaSummary(self.0 | other.0)
    }

    #[inline(always)]
    pub fn has(self, wanted: DeltaSummary) -> bool {
        self.0 & wanted.0 != 0
    }
}

/// The answers that a waiting row has yet to be joined with, as the row number of the newest and one flag.
///
/// A row that has just started to wait needs all the answers to its goal. A row that was waiting already has had the
/// old ones, and needs only those in the delta. The flag, in the lowest bit, is set in the second case.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PendingAnswers(u32);

impl PendingAnswers {
    #[inline]
    pub fn all_up_to(newest: u32) -> PendingAnswers {
        PendingAnswers(newest << 1)
    }

    #[inline]
    pub fn new_up_to(newest: u32) -> PendingAnswers {
        PendingAnswers(newest << 1 | 1)
    }
}

impl Table {
    /// The first row of the delta, or the first whose node has this form.
    #[inline]
    pub fn first_new(&self, form: Option<RelationId>) -> Option<u32> {
        let row = match (form, &self.by_form) {
            (Some(form), Some(by_form)) => *by_form.first.get(form.index())?,
            _ => self.delta.start,
        };
        self.delta.contains(&row).then_some(row)
    }

    /// The next row of the delta, or the next with the same form.
    #[inline(always)]
    pub fn next_new(&self, row: u32, is_by_form: bool) -> Option<u32> {
        let next = match &self.by_form {
            Some(by_form) if is_by_form => by_form.next[(row - self.delta.start) as usize],
            _ => row + 1,
        };
        (next < self.delta.end).then_some(next)
    }

    /// A cursor over these pending answers, in a table of answers.
    #[inline(always)]
    pub fn first_pending(&self, key: Columns, PendingAnswers(word): PendingAnswers) -> Cursor {
        self.back_from(key, word >> 1, if word & 1 == 1 { self.delta.start } else { 0 })
    }

    /// For each of `rows`, whether a later one of them has its key.
    pub fn mark_superseded(&self, key: Columns, rows: Range<u32>, marks: &mut Vec<bool>) {
        marks.clear();
        marks.resize(rows.len(), false);
        let older = rows.clone().skip(1).filter_map(|row| self.older(key, row)?.checked_sub(rows.start));
        older.for_each(|position| marks[position as usize] = true);
    }

    /// Whether a new round would find any row in it.
    #[inline(always)]
    pub fn has_rows_due(&self) -> bool {
        self.seen < self.released.unwrap_or(self.len) || self.backlog.as_ref().is_some_and(|it| it.due.is_some())
    }

    /// Starts a round: the rows added in the last become the delta.
    pub fn advance(&mut self, forms: &[Form]) -> DeltaSummary {
        self.woken.clear();
        self.delta = self.seen..self.released.unwrap_or(self.len);
        self.seen = self.delta.end;
        if let Some(backlog) = &mut self.backlog {
            self.delta = backlog.slice(self.delta.clone());
        }
        if self.delta.is_empty() { DeltaSummary::NONE } else { self.chain_by_form(forms) }
    }

    fn chain_by_form(&mut self, forms: &[Form]) -> DeltaSummary {
        let Table { by_form: Some(ByForm { column, first, next }), values, arity, delta, .. } = self else {
            return DeltaSummary::ANY;
        };
        let mut summary = DeltaSummary::ANY;
        next.resize(next.len().max(delta.len()), NO_ROW);
        // Rows are pushed on the front of their lists, so going backwards leaves each list in ascending order.
        for (row, next) in delta.clone().zip(&mut next[..delta.len()]).rev() {
            let node = row_at(values, *arity, row)[*column].as_parsed_node();
            let Some(form) = node.and_then(|node| forms.get(node.index())?.relation()) else { continue };
            if first.len() <= form.index() {
                first.resize(form.index() + 1, NO_ROW);
            }
            let later = std::mem::replace(&mut first[form.index()], row);
            // An entry left from an earlier round is outside the delta. If it is before, it is dropped here. If it is
            // after, as can happen when goals were put off, `next_new` stops at it.
            *next = if later > row { later } else { NO_ROW };
            summary = summary.union(DeltaSummary::of_form(form));
        }
        summary
    }

    /// Lets the deferred rows so far, and the next goals in the backlog, enter a delta. The scheduler calls this when a
    /// stratum has nothing else to do. Returns whether the table now has rows for another round.
    #[inline]
    pub fn release(&mut self) -> bool {
        self.released = self.released.map(|_| self.len);
        let Some(backlog) = &mut self.backlog else { return self.seen < self.len };
        backlog.due = backlog.due.take().or_else(|| backlog.put_off.pop());
        self.seen < self.len || backlog.due.is_some()
    }

    /// The rows that have been in no delta, and are not in the backlog.
    #[inline]
    pub fn unseen(&self) -> Range<u32> {
        self.seen..self.len
    }

    /// Counts every row as seen, so that none of them enters a delta.
    pub fn skip_to_end(&mut self) {
        (self.delta, self.seen) = (self.len..self.len, self.len);
    }

    /// Counts no row as seen, so that all of them enter a delta again.
    pub fn rewind(&mut self) {
        (self.delta, self.seen) = (0..0, 0);
        self.by_form.iter_mut().for_each(|by_form| by_form.first.clear());
    }
}
