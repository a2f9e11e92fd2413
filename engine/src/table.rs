//! The storage that both executors share: rows that are only ever appended, and indexes over them.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::facts::{Form, InputRows};
use crate::plan::{Columns, Role, TableSpec, first_columns, has_column};
use crate::schema::RelationId;
use crate::value::{Value, hash_values};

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
    /// The rows that are new in this round. Rules have seen those before them and do not yet see those after.
    pub delta: Range<u32>,
    /// For a held table, the rows that may be seen.
    released: Option<u32>,
    by_form: Option<ByForm>,
}

/// The rows of the delta, chained by the form of the node in one column.
#[derive(Debug)]
struct ByForm {
    column: usize,
    /// For each relation, the first row with that form. One from before the delta stands for none.
    first: Vec<u32>,
    next: Vec<u32>,
}

#[derive(Debug)]
struct Index {
    key: Columns,
    columns: Box<[u8]>,
    newest: HashTable<u32>,
    /// For each row, the one before it with the same key.
    older: Vec<u32>,
}

/// A position among the rows with one key, which come newest first. It stays valid as the table grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub row: u32,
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
fn key_of<'a>(columns: &'a [u8], row: &'a [Value]) -> impl Iterator<Item = Value> + 'a {
    columns.iter().map(|&column| row[column as usize])
}

#[inline(always)]
fn row_at(values: &[Value], arity: usize, row: u32) -> &[Value] {
    &values[row as usize * arity..][..arity]
}

impl Index {
    fn new(key: Columns) -> Index {
        let columns = (0..Columns::BITS as u8).filter(|&column| has_column(key, column as usize)).collect();
        Index { key, columns, newest: HashTable::new(), older: Vec::new() }
    }

    #[inline(always)]
    fn entry(&mut self, values: &[Value], row: &[Value]) -> Entry<'_, u32> {
        let (columns, stored) = (&*self.columns, |at: &u32| row_at(values, row.len(), *at));
        let has_key = |at: &u32| {
            let stored = stored(at);
            columns.iter().all(|&column| stored[column as usize] == row[column as usize])
        };
        self.newest.entry(hash_values(key_of(columns, row)), has_key, |at| hash_values(key_of(columns, stored(at))))
    }
}

impl Table {
    pub fn new(spec: &TableSpec) -> Table {
        let released = (spec.role == Role::Held).then_some(0);
        let by_form = spec.dispatch.map(|column| ByForm { column, first: Vec::new(), next: Vec::new() });
        Table { released, by_form, is_set: spec.is_set, ..Table::indexed(spec.arity, spec.indexes.iter().copied()) }
    }

    /// A table that keeps repeats.
    pub fn indexed(arity: usize, keys: impl IntoIterator<Item = Columns>) -> Table {
        Table { arity, indexes: keys.into_iter().map(Index::new).collect(), ..Table::default() }
    }

    /// The table of an input relation that no rule adds to.
    pub fn of_input(spec: &TableSpec, input: InputRows, forms: &Arc<Vec<Form>>) -> Table {
        let are_forms = input.forms == input.len;
        let mut table = Table::new(spec);
        if are_forms {
            (table.is_set, table.forms) = (false, Some((spec.relation, Arc::clone(forms))));
            table.indexes.retain(|index| !has_column(index.key, 0));
        }
        if table.indexes.is_empty() {
            (table.values, table.len) = (input.values, input.len);
        } else {
            (0..input.len).for_each(|row| _ = table.insert(row_at(&input.values, spec.arity, row)));
        }
        table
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
        let Table { values, len, indexes, is_set, crowded, .. } = self;
        for (number, index) in indexes.iter_mut().enumerate() {
            let older = match index.entry(values, row) {
                Entry::Vacant(vacant) => {
                    vacant.insert(*len);
                    NO_ROW
                }
                Entry::Occupied(mut occupied) => {
                    let newest = *occupied.get();
                    if *is_set && number == 0 && is_repeat(crowded, values, row, newest, *len) {
                        return false;
                    }
                    std::mem::replace(occupied.get_mut(), *len)
                }
            };
            index.older.push(older);
        }
        values.extend_from_slice(row);
        *len += 1;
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
            return Some(Cursor { row: self.len.checked_sub(1)?, route: Route::EveryRow });
        }
        if let Some((relation, forms)) = self.forms.as_ref().filter(|_| has_column(key, 0)) {
            let form = forms.get(wanted[0].as_node()?.index()).filter(|form| form.relation == *relation)?;
            let keyed = self.row(form.row).iter().enumerate().filter(|&(column, _)| has_column(key, column));
            let matches = wanted.len() == 1 || keyed.map(|(_, value)| value).eq(wanted);
            return matches.then_some(Cursor { row: form.row, route: Route::OnlyRow });
        }
        let (number, index) = self.indexes.iter().enumerate().find(|(_, index)| index.key == key)?;
        let has_key = |&at: &u32| {
            let stored = self.row(at);
            wanted.iter().zip(&index.columns).all(|(&value, &column)| stored[column as usize] == value)
        };
        let row = *index.newest.find(hash_values(wanted.iter().copied()), has_key)?;
        Some(Cursor { row, route: Route::Index(number as u16) })
    }

    #[inline(always)]
    pub fn next(&self, cursor: Cursor) -> Option<Cursor> {
        let row = match cursor.route {
            Route::Index(number) => self.indexes[number as usize].older[cursor.row as usize],
            Route::EveryRow => cursor.row.wrapping_sub(1),
            Route::OnlyRow => NO_ROW,
            Route::Delta if cursor.row + 1 == self.delta.end => NO_ROW,
            Route::Delta => cursor.row + 1,
            Route::SameForm => self.by_form.as_ref()?.next[(cursor.row - self.delta.start) as usize],
        };
        (row != NO_ROW).then_some(Cursor { row, ..cursor })
    }

    /// The rows that agree with each value given, through the best index that there happens to be.
    pub fn matching(&self, wanted: &[Option<Value>]) -> Vec<Vec<Value>> {
        let given: Columns =
            wanted.iter().enumerate().filter(|(_, value)| value.is_some()).map(|(at, _)| 1 << at).sum();
        let usable = self.indexes.iter().map(|index| index.key).filter(|key| key & !given == 0);
        let best = usable.max_by_key(|key| key.count_ones()).unwrap_or(0);
        let key = if self.forms.is_some() && has_column(given, 0) { first_columns(1) } else { best };
        let values: Vec<Value> =
            (0..wanted.len()).filter(|&at| has_column(key, at)).filter_map(|at| wanted[at]).collect();
        let rows =
            std::iter::successors(self.find(key, &values), |&cursor| self.next(cursor)).map(|at| self.row(at.row));
        let agrees = |row: &&[Value]| row.iter().zip(wanted).all(|(value, wanted)| wanted.is_none_or(|w| w == *value));
        rows.filter(agrees).map(<[Value]>::to_vec).collect()
    }

    /// The first row of the delta, or the first whose node has this form.
    #[inline]
    pub fn first_new(&self, form: Option<RelationId>) -> Option<Cursor> {
        let (row, route) = match (form, &self.by_form) {
            (Some(form), Some(by_form)) => (*by_form.first.get(form.index())?, Route::SameForm),
            _ => (self.delta.start, Route::Delta),
        };
        self.delta.contains(&row).then_some(Cursor { row, route })
    }

    /// Starts a round: the rows added in the last become the delta. Returns whether there are any.
    #[inline]
    pub fn advance(&mut self, forms: &[Form]) -> bool {
        self.delta = self.delta.end..self.released.unwrap_or(self.len);
        if self.by_form.is_some() && !self.delta.is_empty() {
            self.chain_by_form(forms);
        }
        !self.delta.is_empty()
    }

    fn chain_by_form(&mut self, forms: &[Form]) {
        let Table { by_form: Some(ByForm { column, first, next }), values, arity, delta, .. } = self else { return };
        if delta.start == 0 {
            first.clear();
        }
        next.resize(delta.len(), NO_ROW);
        for (row, next) in delta.clone().zip(next).rev() {
            let node = row_at(values, *arity, row)[*column].as_node();
            let Some(form) = node.and_then(|node| forms.get(node.index())?.relation()) else { continue };
            first.resize(first.len().max(form.index() + 1), NO_ROW);
            let later = std::mem::replace(&mut first[form.index()], row);
            *next = if later < delta.start { NO_ROW } else { later };
        }
    }

    /// Lets held rows be seen, and returns whether any row is still to be seen.
    #[inline]
    pub fn release(&mut self) -> bool {
        self.released = self.released.map(|_| self.len);
        self.delta.end < self.len
    }

    /// Counts every row as seen.
    pub fn skip_to_end(&mut self) {
        self.delta = self.len..self.len;
    }

    /// Forgets the rows and keeps the memory.
    pub fn clear(&mut self) {
        if self.len == 0 {
            return;
        }
        for index in &mut self.indexes {
            index.older.clear();
            clear_in_proportion(&mut index.newest);
        }
        clear_in_proportion(&mut self.crowded);
        self.values.clear();
        (self.len, self.delta, self.released) = (0, 0..0, self.released.map(|_| 0));
    }
}

/// Clearing costs a table's capacity, which one large batch must not impose on all that follow.
fn clear_in_proportion(table: &mut HashTable<u32>) {
    if table.capacity() > 4096 + 64 * table.len() { *table = HashTable::new() } else { table.clear() }
}

/// Whether `row` is already among those that share a key with `newest`. If not, it is noted as row `number`.
fn is_repeat(crowded: &mut HashTable<u32>, values: &[Value], row: &[Value], newest: u32, number: u32) -> bool {
    let stored = |at: u32| if at == number { row } else { row_at(values, row.len(), at) };
    if stored(newest) == row {
        return true;
    }
    let hash = |at: &u32| hash_values(stored(*at).iter().copied());
    crowded.entry(hash(&newest), |&at| at == newest, hash).or_insert(newest);
    *crowded.entry(hash(&number), |&at| stored(at) == row, hash).or_insert(number).get() != number
}
