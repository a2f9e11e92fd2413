//! The storage that both executors share: rows that are only ever appended, and indexes over them.

mod delta;
mod index;

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;

use crate::facts::{Form, InputRows};
use crate::plan::{Columns, Role, TableSpec, first_columns, has_column};
use crate::schema::RelationId;
use crate::value::{Value, hash_values};
pub(crate) use delta::Unseen;
use delta::{Backlog, ByForm};
use index::{Index, clear_in_proportion};

const NO_ROW: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Table {
    arity: usize,
    values: Vec<Value>,
    len: u32,
    indexes: Vec<Index>,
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
    pub woken: Vec<(u32, Unseen)>,
}

/// A position among some rows. It stays valid as the table grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub row: u32,
    /// Rows before this one are left out.
    floor: u32,
    route: Route,
}

#[derive(Clone, Copy, Debug)]
enum Route {
    Index(u16),
    EveryRow,
    OnlyRow,
    Delta,
    SameForm,
}

#[inline(always)]
fn row_at(values: &[Value], arity: usize, row: u32) -> &[Value] {
    &values[row as usize * arity..][..arity]
}

impl Table {
    pub fn new(spec: &TableSpec) -> Table {
        let (released, by_form) = ((spec.role == Role::Held).then_some(0), spec.dispatch.map(ByForm::new));
        let backlog = (spec.role == Role::Asks).then(Backlog::default);
        Table {
            released,
            by_form,
            backlog,
            is_set: spec.is_set,
            ..Table::indexed(spec.arity, spec.indexes.iter().copied())
        }
    }

    /// A table that keeps repeats.
    pub fn indexed(arity: usize, keys: impl IntoIterator<Item = Columns>) -> Table {
        Table { arity, indexes: keys.into_iter().map(Index::new).collect(), ..Table::default() }
    }

    /// The table of an input relation that no rule adds to.
    pub fn of_input(spec: &TableSpec, input: InputRows, forms: &Arc<Vec<Form>>) -> Table {
        let mut table = Table::new(spec);
        if input.forms == input.len {
            (table.is_set, table.forms) = (false, Some((spec.relation, Arc::clone(forms))));
            table.indexes.retain(|index| !has_column(index.key, 0));
        }
        if table.indexes.is_empty() {
            (table.values, table.len) = (input.values, input.len);
        } else {
            table.reserve(input.values.len());
            (0..input.len).for_each(|row| _ = table.insert(row_at(&input.values, spec.arity, row)));
        }
        table
    }

    /// Makes room in an empty table for rows with this many values in all.
    pub fn reserve(&mut self, values: usize) {
        if self.len == 0 {
            self.values.reserve(values);
            self.indexes.iter_mut().for_each(|index| index.reserve(values / self.arity.max(1)));
        }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub fn row(&self, row: u32) -> &[Value] {
        row_at(&self.values, self.arity, row)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|row| self.row(row))
    }

    /// Adds a row, and returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, row: &[Value]) -> bool {
        let is_new = self.indexes.is_empty() || self.link(row);
        if is_new {
            self.values.extend_from_slice(row);
            self.len += 1;
        }
        is_new
    }

    /// Enters the next row in the indexes, unless it is a repeat.
    #[inline(never)]
    fn link(&mut self, row: &[Value]) -> bool {
        let Table { values, len, indexes, is_set, crowded, .. } = self;
        let mut may_repeat = *is_set;
        for index in indexes {
            if !index.link(values, row, |newest| may_repeat && is_repeat(crowded, values, row, newest, *len)) {
                return false;
            }
            may_repeat = false;
        }
        true
    }

    /// The relation that a node's form must be for the node to be in this table's first column, if that is known.
    #[inline]
    pub fn form(&self) -> Option<RelationId> {
        self.forms.as_ref().map(|(relation, _)| *relation)
    }

    /// The newest row with these values in the `key` columns, which the plan must have an index for.
    #[inline(always)]
    pub fn find(&self, key: Columns, wanted: &[Value]) -> Option<Cursor> {
        if key == 0 {
            return Some(Cursor { row: self.len.checked_sub(1)?, floor: 0, route: Route::EveryRow });
        }
        if let Some((relation, forms)) = self.forms.as_ref().filter(|_| has_column(key, 0)) {
            let form = forms.get(wanted[0].as_node()?.index()).filter(|form| form.relation == *relation)?;
            let matches = wanted.len() == 1 || self.has_key(form.row, key, wanted);
            return matches.then_some(Cursor { row: form.row, floor: 0, route: Route::OnlyRow });
        }
        let number = self.indexes.iter().position(|index| index.key == key)?;
        let row = self.indexes[number].find(key, &self.values, self.arity, wanted)?;
        Some(Cursor { row, floor: 0, route: Route::Index(number as u16) })
    }

    /// [`Table::find`] for a key that is not known when compiling.
    #[inline(never)]
    pub fn search(&self, key: Columns, wanted: &[Value]) -> Option<Cursor> {
        match (key, wanted) {
            (0b1, &[a]) => self.find(0b1, &[a]),
            (0b11, &[a, b]) => self.find(0b11, &[a, b]),
            (0b111, &[a, b, c]) => self.find(0b111, &[a, b, c]),
            (0b1111, &[a, b, c, d]) => self.find(0b1111, &[a, b, c, d]),
            _ => self.find(key, wanted),
        }
    }

    fn has_key(&self, row: u32, key: Columns, wanted: &[Value]) -> bool {
        let keyed = self.row(row).iter().enumerate().filter(|&(column, _)| has_column(key, column));
        keyed.map(|(_, value)| value).eq(wanted)
    }

    #[inline(always)]
    pub fn next(&self, cursor: Cursor) -> Option<Cursor> {
        let row = match cursor.route {
            Route::OnlyRow => return None,
            Route::Index(number) => self.indexes[number as usize].older[cursor.row as usize],
            Route::EveryRow => cursor.row.wrapping_sub(1),
            Route::Delta if cursor.row + 1 == self.delta.end => return None,
            Route::Delta => cursor.row + 1,
            Route::SameForm => self.by_form.as_ref()?.next[(cursor.row - self.delta.start) as usize],
        };
        (row != NO_ROW && row >= cursor.floor).then_some(Cursor { row, ..cursor })
    }

    /// The rows that agree with each value given, through the best index that there happens to be.
    pub fn matching(&self, wanted: &[Option<Value>]) -> Vec<Vec<Value>> {
        let given: Columns = (0..wanted.len()).filter(|&at| wanted[at].is_some()).map(|at| 1 << at).sum();
        let usable = self.indexes.iter().map(|index| index.key).filter(|key| key & !given == 0);
        let best = usable.max_by_key(|key| key.count_ones()).unwrap_or(0);
        let key = if self.forms.is_some() && has_column(given, 0) { first_columns(1) } else { best };
        let values: Vec<_> = (0..wanted.len()).filter(|&at| has_column(key, at)).filter_map(|at| wanted[at]).collect();
        let cursors = std::iter::successors(self.search(key, &values), |&cursor| self.next(cursor));
        let agrees = |row: &&[Value]| row.iter().zip(wanted).all(|(value, wanted)| wanted.is_none_or(|w| w == *value));
        cursors.map(|at| self.row(at.row)).filter(agrees).map(<[Value]>::to_vec).collect()
    }

    /// Forgets the rows and keeps the memory.
    pub fn clear(&mut self) {
        if self.len == 0 {
            return;
        }
        self.indexes.iter_mut().for_each(Index::clear);
        clear_in_proportion(&mut self.crowded);
        self.values.clear();
        self.woken.clear();
        self.backlog = self.backlog.as_ref().map(|_| Backlog::default());
        (self.len, self.seen, self.delta, self.released) = (0, 0, 0..0, self.released.map(|_| 0));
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
