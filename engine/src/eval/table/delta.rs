//! The rows of a table that are new in a round, sorted out for the rules that want them.

use std::ops::Range;

use super::{Cursor, NO_ROW, Table, row_at};
use crate::base::{Form, RelationId};
use crate::plan::Columns;

/// So many goals and their sub-goals fit in the processor's cache.
const GOALS_PER_SLICE: u32 = 1024;

/// Goals that are put off. Many asked at once are solved a slice at a time, each to its end, or else every round would
/// sweep the whole of a large program.
#[derive(Debug, Default)]
pub(super) struct Backlog {
    put_off: Vec<Range<u32>>,
    due: Option<Range<u32>>,
}

impl Backlog {
    fn slice(&mut self, new: Range<u32>) -> Range<u32> {
        let goals = self.due.take_if(|_| new.is_empty()).unwrap_or(new);
        if goals.end - goals.start <= 3 * GOALS_PER_SLICE {
            return goals;
        }
        self.put_off.push(goals.start + GOALS_PER_SLICE..goals.end);
        goals.start..goals.start + GOALS_PER_SLICE
    }
}

/// The rows of the delta, chained by the form of the node in one column.
#[derive(Debug)]
pub(super) struct ByForm {
    column: usize,
    /// For each relation, the first row with that form. A row that is not in the delta is left from an earlier round.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl ByForm {
    pub fn new(column: usize) -> ByForm {
        ByForm { column, first: Vec::new(), next: Vec::new() }
    }
}

/// A summary of a table's round, from which most rules can tell at once that there is nothing for them. It has a bit
/// for any row at all, and one that stands for each form.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DeltaSummary(u64);

impl DeltaSummary {
    pub const NONE: DeltaSummary = DeltaSummary(0);
    pub const ANY: DeltaSummary = DeltaSummary(1);

    #[inline(always)]
    pub const fn of_form(form: RelationId) -> DeltaSummary {
        DeltaSummary(2 << (form.0 % (u64::BITS - 1)))
    }

    #[inline(always)]
    pub fn and(self, other: DeltaSummary) -> DeltaSummary {
        DeltaSummary(self.0 | other.0)
    }

    #[inline(always)]
    pub fn has(self, wanted: DeltaSummary) -> bool {
        self.0 & wanted.0 != 0
    }
}

/// The answers that a waiting row has not met: the newest, and either all before it with its key or only the new ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PendingAnswers(u32);

impl PendingAnswers {
    #[inline]
    pub fn up_to(newest: u32, are_new: bool) -> PendingAnswers {
        PendingAnswers(newest << 1 | u32::from(are_new))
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
        for (row, next) in delta.clone().zip(&mut next[..delta.len()]).rev() {
            let node = row_at(values, *arity, row)[*column].as_node();
            let Some(form) = node.and_then(|node| forms.get(node.index())?.relation()) else { continue };
            if first.len() <= form.index() {
                first.resize(form.index() + 1, NO_ROW);
            }
            let later = std::mem::replace(&mut first[form.index()], row);
            *next = if later > row { later } else { NO_ROW };
            summary = summary.and(DeltaSummary::of_form(form));
        }
        summary
    }

    /// Lets held rows and the next goals put off be seen, and returns whether any row is still to be seen.
    #[inline]
    pub fn release(&mut self) -> bool {
        self.released = self.released.map(|_| self.len);
        let Some(backlog) = &mut self.backlog else { return self.seen < self.len };
        backlog.due = backlog.due.take().or_else(|| backlog.put_off.pop());
        self.seen < self.len || backlog.due.is_some()
    }

    /// The rows that no round has come to.
    #[inline]
    pub fn unseen(&self) -> Range<u32> {
        self.seen..self.len
    }

    /// Counts every row as seen.
    pub fn skip_to_end(&mut self) {
        (self.delta, self.seen) = (self.len..self.len, self.len);
    }

    /// Counts no row as seen.
    pub fn rewind(&mut self) {
        (self.delta, self.seen) = (0..0, 0);
        self.by_form.iter_mut().for_each(|by_form| by_form.first.clear());
    }
}
