//! The storage that both executors share: rows that are only ever appended, and indexes over them.

mod delta;
mod index;
mod input;
mod lookup;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;

use crate::base::{Form, RelationId, Value, hash_values};
use crate::plan::{Columns, Role, TableSpec};
use delta::{Backlog, ByForm};
pub(crate) use delta::{DeltaSummary, PendingAnswers};
use index::{Index, clear_in_proportion};
pub(crate) use index::{key_of, unrolled};
pub(crate) use lookup::{Cursor, Rest};

const NO_ROW: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Table {
    arity: usize,
    values: Vec<Value>,
    len: u32,
    /// The index that is always kept, through which a set finds repeats. Its key is 0 if there is none.
    first: Index,
    /// Each of these is made when it is first used: many serve only rules that a run never comes to.
    others: Vec<(Columns, OnceLock<Index>)>,
    is_set: bool,
    /// The rows that share their key in the first index. A row alone under its key needs no second test for repeats.
    crowded: HashTable<u32>,
    /// Set when each row is its node's form, which then stands in for any index on the first column.
    forms: Option<(RelationId, Arc<Vec<Form>>)>,
    /// The rows that are new in this round.
    pub delta: Range<u32>,
    /// How many rows have been in a delta or the backlog.
    seen: u32,
    /// Set for a table of goals.
    backlog: Option<Backlog>,
    /// For a held table, the rows that may be seen.
    released: Option<u32>,
    by_form: Option<ByForm>,
    /// For a table that waits on a join, the rows that have answers to meet in this round.
    pub woken: Vec<(u32, PendingAnswers)>,
}

#[inline(always)]
fn row_at(values: &[Value], arity: usize, row: u32) -> &[Value] {
    &values[row as usize * arity..(row as usize + 1) * arity]
}

impl Table {
    pub fn new(spec: &TableSpec) -> Table {
        Table {
            arity: spec.arity,
            first: Index::new(spec.first_key()),
            others: spec.indexes.iter().skip(1).map(|&key| (key, OnceLock::new())).collect(),
            is_set: spec.is_set,
            backlog: (spec.role == Role::Goals).then(Backlog::default),
            released: (spec.role == Role::Deferred).then_some(0),
            by_form: spec.dispatch.map(ByForm::new),
            ..Table::default()
        }
    }

    /// Makes room in an empty table for rows with this many values in all.
    pub fn reserve(&mut self, values: usize) {
        if self.len == 0 && self.first.key != 0 {
            self.values.reserve(values);
            self.first.reserve(values / self.arity);
        }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn arity(&self) -> usize {
        self.arity
    }

    #[inline(always)]
    pub fn row(&self, row: u32) -> &[Value] {
        self.row_of(self.arity, row)
    }

    /// [`Table::row`] for a caller that knows the arity when it is compiled.
    #[inline(always)]
    pub fn row_of(&self, arity: usize, row: u32) -> &[Value] {
        row_at(&self.values, arity, row)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|row| self.row(row))
    }

    /// Adds a row, and returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, row: &[Value]) -> bool {
        unrolled(
            self.first.key,
            #[inline(always)]
            |key| self.insert_by(key, row),
        )
    }

    /// [`Table::insert`] for a caller that knows the key of the first index when it is compiled.
    #[inline(always)]
    pub fn insert_by(&mut self, key: Columns, row: &[Value]) -> bool {
        debug_assert_eq!(key, self.first.key);
        let Table { values, len, first, is_set, crowded, .. } = self;
        let is_new = match key {
            0 => !(row.is_empty() && *is_set && *len > 0),
            _ => first.link(key, values, row, |newest| {
                *is_set && (key.count_ones() as usize == row.len() || is_repeat(crowded, values, row, newest, *len))
            }),
        };
        if is_new {
            self.push(row);
        }
        is_new
    }

    /// Adds a row unless one has its key in the first index. If so, returns the newest of those.
    #[inline(always)]
    pub fn insert_if_unkeyed(&mut self, key: Columns, row: &[Value]) -> Option<u32> {
        let mut holder = self.len.checked_sub(1).filter(|_| key == 0);
        if key != 0 {
            self.first.link(key, &self.values, row, |newest| holder.replace(newest).is_none());
        }
        if holder.is_none() {
            self.push(row);
        }
        holder
    }

    #[inline(always)]
    fn push(&mut self, row: &[Value]) {
        if self.others.iter().any(|other| other.1.get().is_some()) {
            self.link_others(row);
        }
        self.values.extend_from_slice(row);
        self.len += 1;
    }

    #[inline(never)]
    fn link_others(&mut self, row: &[Value]) {
        for index in self.others.iter_mut().filter_map(|other| other.1.get_mut()) {
            unrolled(
                index.key,
                #[inline(always)]
                |key| index.link(key, &self.values, row, |_| false),
            );
        }
    }

    /// Changes the last column of a row that no rule has seen. No index may have that column.
    pub fn amend(&mut self, row: u32, last: Value) {
        self.values[(row as usize + 1) * self.arity - 1] = last;
    }

    /// The relation that a node's form must be for the node to be in this table's first column, if that is known.
    #[inline]
    pub fn form(&self) -> Option<RelationId> {
        self.forms.as_ref().map(|(relation, _)| *relation)
    }

    /// Forgets the rows and keeps the memory.
    pub fn clear(&mut self) {
        if self.len == 0 {
            return;
        }
        if self.first.key != 0 {
            self.first.clear();
            self.others.iter_mut().for_each(|other| drop(other.1.take()));
            clear_in_proportion(&mut self.crowded);
        }
        self.values.clear();
        self.woken.clear();
        self.backlog = self.backlog.as_ref().map(|_| Backlog::default());
        (self.len, self.released) = (0, self.released.map(|_| 0));
        self.rewind();
    }
}

/// Whether `row` is already among those that share a key with `newest`. If not, it is noted as row `number`.
#[inline(never)]
fn is_repeat(crowded: &mut HashTable<u32>, values: &[Value], row: &[Value], newest: u32, number: u32) -> bool {
    let stored = |at: u32| if at == number { row } else { row_at(values, row.len(), at) };
    if stored(newest) == row {
        return true;
    }
    let hash = |at: &u32| hash_values(stored(*at).iter().copied());
    crowded.entry(hash(&newest), |&at| at == newest, hash).or_insert(newest);
    *crowded.entry(hash(&number), |&at| stored(at) == row, hash).or_insert(number).get() != number
}
