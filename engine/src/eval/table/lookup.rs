//! Goes through the rows of a table that have a key.
//!
//! [`Table::find`] gives a [`Cursor`] at the newest such row, and [`Table::next`] steps back to older ones. A cursor
//! holds row numbers and no borrow, so a rule may add rows to the table while it reads. The empty key, 0, matches all
//! rows.

use std::sync::OnceLock;

use super::index::{Index, has_key, unrolled};
use super::{NO_ROW, Table, row_at};
use crate::base::Value;
use crate::plan::{Columns, first_columns, has_column};

/// A position among the rows with one key, from the newest back. It stays valid as the table grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub row: u32,
    pub rest: Rest,
}

/// The rows that a cursor has yet to come to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rest {
    next: u32,
    /// Rows before this one are left out.
    floor: u32,
}

impl Rest {
    pub const NONE: Rest = Rest { next: NO_ROW, floor: 0 };

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.next == NO_ROW || self.next < self.floor
    }
}

impl Table {
    /// The newest row with these values in the `key` columns, which the plan must have an index for. With a constant
    /// key and arity, this unrolls.
    #[inline(always)]
    pub fn find(&self, key: Columns, arity: usize, wanted: impl Iterator<Item = Value> + Clone) -> Option<Cursor> {
        if key == 0 {
            return Some(self.back_from(key, self.len.checked_sub(1)?, 0));
        }
        // A node has one form, so at most one row can match and no index is needed.
        if has_column(key, 0) && self.forms.is_some() {
            let row = self.form_row(wanted.clone().next()?)?;
            let matches = key == 1 || has_key(key, row_at(&self.values, arity, row), wanted);
            return matches.then_some(Cursor { row, rest: Rest::NONE });
        }
        let index = self.index(key)?;
        let row = index.find(key, &self.values, arity, wanted)?;
        Some(Cursor { row, rest: Rest { next: index.older[row as usize], floor: 0 } })
    }

    /// In a table of forms, the row of this node.
    #[inline(always)]
    pub fn form_row(&self, node: Value) -> Option<u32> {
        let (relation, forms) = self.forms.as_ref()?;
        forms.get(node.as_parsed_node()?.index()).filter(|form| form.relation == *relation).map(|form| form.row)
    }

    /// [`Table::find`] for a key that is not known when compiling.
    #[inline(never)]
    pub fn search(&self, key: Columns, wanted: &[Value]) -> Option<Cursor> {
        unrolled(
            key,
            #[inline(always)]
            |key| self.find(key, self.arity, wanted[..key.count_ones() as usize].iter().copied()),
        )
    }

    #[inline(always)]
    fn index(&self, key: Columns) -> Option<&Index> {
        if key == self.first.key {
            return Some(&self.first);
        }
        let (_, index) = self.others.iter().find(|other| other.0 == key)?;
        Some(index.get().unwrap_or_else(|| self.make_index(key, index)))
    }

    #[cold]
    fn make_index<'t>(&self, key: Columns, index: &'t OnceLock<Index>) -> &'t Index {
        index.get_or_init(|| Index::of(key, &self.values, self.arity))
    }

    /// Starts at `row`, and goes back through those with its key as far as the row `floor`.
    #[inline(always)]
    pub fn back_from(&self, key: Columns, row: u32, floor: u32) -> Cursor {
        let next = match key {
            0 => row.wrapping_sub(1),
            _ => self.index(key).map_or(NO_ROW, |index| index.older[row as usize]),
        };
        Cursor { row, rest: Rest { next, floor } }
    }

    #[inline(always)]
    pub fn next(&self, key: Columns, rest: Rest) -> Option<Cursor> {
        (!rest.is_empty()).then(|| self.back_from(key, rest.next, rest.floor))
    }

    /// The row before this one that has its key.
    #[inline(always)]
    pub fn older(&self, key: Columns, row: u32) -> Option<u32> {
        Some(self.back_from(key, row, 0).rest.next).filter(|&older| older != NO_ROW)
    }

    /// The rows that agree with each value given, newest first. This serves explanations, whose lookups the plan did
    /// not foresee, so it uses the largest index that is covered by the given columns and filters by the rest.
    pub fn matching(&self, wanted: &[Option<Value>]) -> Vec<Vec<Value>> {
        let given: Columns = (0..wanted.len()).filter(|&at| wanted[at].is_some()).map(|at| 1 << at).sum();
        let keys = self.others.iter().map(|other| other.0).chain([self.first.key]);
        let best = keys.filter(|key| key & !given == 0).max_by_key(|key| key.count_ones()).unwrap_or(0);
        let key = if self.forms.is_some() && has_column(given, 0) { first_columns(1) } else { best };
        let values: Vec<_> = (0..wanted.len()).filter(|&at| has_column(key, at)).filter_map(|at| wanted[at]).collect();
        let cursors = std::iter::successors(self.search(key, &values), |at| self.next(key, at.rest));
        cursors.map(|at| self.row(at.row)).filter(|row| agrees(row, wanted)).map(<[Value]>::to_vec).collect()
    }
}

/// Whether a row has each value that is given.
pub(crate) fn agrees(row: &[Value], given: &[Option<Value>]) -> bool {
    row.iter().zip(given).all(|(value, given)| given.is_none_or(|given| given == *value))
}
