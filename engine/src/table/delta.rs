//! The rows of a table that are new in a round, sorted out for the rules that want them.

use std::ops::Range;

use super::{Cursor, NO_ROW, Route, Table, row_at};
use crate::facts::Form;
use crate::plan::Columns;
use crate::schema::RelationId;
use crate::value::Value;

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
    /// For each relation, the first row with that form.
    first: Vec<u32>,
    pub next: Vec<u32>,
}

impl ByForm {
    pub fn new(column: usize) -> ByForm {
        ByForm { column, first: Vec::new(), next: Vec::new() }
    }
}

/// The answers that a waiting row has not met: the newest, and either all before it with its key or only the new ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unseen(pub Value);

impl Unseen {
    #[inline]
    pub fn up_to(newest: u32, are_new: bool) -> Unseen {
        Unseen(Value(newest << 1 | u32::from(are_new)))
    }
}

impl Table {
    /// The first row of the delta, or the first whose node has this form.
    #[inline]
    pub fn first_new(&self, form: Option<RelationId>) -> Option<Cursor> {
        let (row, route) = match (form, &self.by_form) {
            (Some(form), Some(by_form)) => (*by_form.first.get(form.index())?, Route::SameForm),
            _ => (self.delta.start, Route::Delta),
        };
        self.delta.contains(&row).then_some(Cursor { row, floor: 0, route })
    }

    #[inline(always)]
    pub fn first_unseen(&self, key: Columns, Unseen(Value(word)): Unseen) -> Cursor {
        let route = self.indexes.iter().position(|index| index.key == key).filter(|_| key != 0);
        let route = route.map_or(Route::EveryRow, |number| Route::Index(number as u16));
        Cursor { row: word >> 1, floor: if word & 1 == 1 { self.delta.start } else { 0 }, route }
    }

    /// The row before this one that has its key.
    #[inline(always)]
    pub fn older(&self, key: Columns, row: u32) -> Option<u32> {
        self.next(self.first_unseen(key, Unseen::up_to(row, false))).map(|older| older.row)
    }

    /// For each row of the delta, whether a later one has its key.
    pub fn superseded(&self, key: Columns) -> Vec<bool> {
        let mut superseded = vec![false; self.delta.len()];
        let older = self.delta.clone().filter_map(|row| self.older(key, row)?.checked_sub(self.delta.start));
        older.for_each(|position| superseded[position as usize] = true);
        superseded
    }

    /// Starts a round: the rows added in the last become the delta. Returns whether there are any.
    #[inline]
    pub fn advance(&mut self, forms: &[Form]) -> bool {
        self.woken.clear();
        self.delta = self.seen..self.released.unwrap_or(self.len);
        self.seen = self.delta.end;
        if let Some(backlog) = &mut self.backlog {
            self.delta = backlog.slice(self.delta.clone());
        }
        if self.by_form.is_some() && !self.delta.is_empty() {
            self.chain_by_form(forms);
        }
        !self.delta.is_empty()
    }

    fn chain_by_form(&mut self, forms: &[Form]) {
        let Table { by_form: Some(ByForm { column, first, next }), values, arity, delta, .. } = self else { return };
        first.fill(NO_ROW);
        next.resize(delta.len(), NO_ROW);
        for (row, next) in delta.clone().zip(next).rev() {
            let node = row_at(values, *arity, row)[*column].as_node();
            let Some(form) = node.and_then(|node| forms.get(node.index())?.relation()) else { continue };
            if first.len() <= form.index() {
                first.resize(form.index() + 1, NO_ROW);
            }
            *next = std::mem::replace(&mut first[form.index()], row);
        }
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
    }
}
