//! The storage that both executors share: rows that are only ever appended, and indexes over them.
//!
//! A [`Table`] keeps its rows end to end in one array, and a row is known by its number. As rows never move, the rows
//! that a round added are just a range of numbers, and a rule can go on reading a table that it adds to.
//!
//! | module | job |
//! |---|---|
//! | `index` | Maps a key, which is the values in some columns, to the rows that have it. |
//! | `lookup` | Chooses an index, and goes through the rows that it finds. |
//! | `delta` | Tracks which rows are new in each round of semi-naive evaluation. |
//! | `input` | Makes a table of a front end's facts. |
//!
//! Many methods take a key or an arity that the table already knows. They are inlined into compiled rules, where those
//! arguments are constants, so that loops over columns unroll.

mod delta;
mod index;
mod input;
mod lookup;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;

use crate::base::{Form, RelationId, Value, hash_values};
use crate::plan::{Columns, Role, TableSpec};
use delta::{Backlog, ByForm};
pub(crate) use delta::{DeltaSummary, PendingAnswers};
use index::{Index, clear_in_proportion};
pub(crate) use index::{key_of, unrolled};
pub(crate) use lookup::{Cursor, Rest, agrees};

const NO_ROW: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Table {
    arity: usize,
    values: Vec<Value>,
    len: u32,
    /// The index that is always kept up to date. A set also uses it to find repeats. Its key is 0 if there is none.
    first: Index,
    /// The other indexes. Each is built when it is first used, as many serve only rules that a run never reaches.
    others: Vec<(Columns, OnceLock<Index>)>,
    /// Whether a row that is already there is refused.
    is_set: bool,
    /// For a set, the rows that share their key in the first index with another row, hashed by all their columns. Most
    /// keys have one row, as most goals have one answer, and a repeat is then found by comparing with that row alone.
    crowded: HashTable<u32>,
    /// Set when each row is its node's form. The array of forms then replaces any index on the first column.
    forms: Option<(RelationId, Arc<Vec<Form>>)>,
    /// The rows that are new in this round.
    pub delta: Range<u32>,
    /// The rows before this one have been in a delta, or are in the backlog.
    seen: u32,
    /// Set for a table of goals.
    backlog: Option<Backlog>,
    /// Set for a table of deferred rows, which wait for a lower stratum. Only the rows before this one may enter a
    /// delta.
    released: Option<u32>,
    by_form: Option<ByForm>,
    /// For a table of waiting rows, those that have pending answers in this round, each with its answers.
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
            // With no index, repeats can be found only in a table without columns, which has at most one row.
            0 => !(row.is_empty() && *is_set && *len > 0),
            _ => first.link(key, values, row, |newest| {
                // If the key is the whole row, any row with that key is a repeat.
                *is_set && (key.count_ones() as usize == row.len() || is_repeat(crowded, values, row, newest, *len))
            }),
        };
        if is_new {
            self.push(row);
        }
        is_new
    }

    /// Adds a row only if no row has its key in the first index. Otherwise returns the newest row that has.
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

    /// If each row of this table is its node's form, the relation that the table holds.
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

/// Whether `row` is already in the table, given the `newest` row with its key. If it is not, the key is about to have
/// several rows, so both are entered in `crowded`. `row` is entered as `number`, which it is about to be given.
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
