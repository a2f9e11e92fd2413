//! The rows of a table as the tuples that generated rules bind.
//!
//! The work is in functions that are not inlined: rules share them, which keeps the programs quick to compile.

use super::storage::{GROWING, ROUND, WAITING};
use super::tuples::{Row, Tuple};
use crate::eval::Database;
use crate::eval::table::Rest;
use crate::plan::{Columns, TableId};

/// A row and what follows it.
type Found<V> = Option<(Row<V>, Rest)>;

/// Goes through some rows of a table, and gives their columns outside `KEY`. Which rows depends on `KIND`.
#[derive(Clone)]
pub struct Matches<'a, V, const KEY: Columns, const KIND: u8> {
    database: &'a Database<'a>,
    table: TableId,
    /// The first row, if it was looked up.
    first: Option<Row<V>>,
    rest: Rest,
    /// For `GROWING` the next new row, and for `WAITING` the position among those woken.
    next: Option<u32>,
    is_by_form: bool,
}

impl<'a, V: Tuple, const KEY: Columns, const KIND: u8> Matches<'a, V, KEY, KIND> {
    #[inline(always)]
    pub(super) fn from_start(database: &'a Database<'a>, table: TableId) -> Self {
        Matches { database, table, first: None, rest: Rest::NONE, next: Some(0), is_by_form: false }
    }

    #[inline(always)]
    pub(super) fn with_key<K: Tuple>(database: &'a Database<'a>, table: TableId, key: K) -> Option<Self> {
        let (first, rest) = first_with_key::<K, V, KEY>(database, table, key)?;
        Some(Matches { first: Some(first), rest, ..Self::from_start(database, table) })
    }

    /// The rows of the delta, or those whose node is in the input table `form`.
    #[inline(always)]
    pub(super) fn new_in(database: &'a Database<'a>, table: TableId, form: Option<TableId>) -> Self {
        let (next, is_by_form) = first_new(database, table, form);
        Matches { next, is_by_form, ..Self::from_start(database, table) }
    }

    #[inline(always)]
    pub(super) fn pending(database: &'a Database<'a>, table: TableId) -> Self {
        let (first, rest) = first_pending::<V, KEY>(database, table);
        Matches { first: Some(first), rest, ..Self::from_start(database, table) }
    }
}

impl<V: Tuple, const KEY: Columns, const KIND: u8> Iterator for Matches<'_, V, KEY, KIND> {
    type Item = Row<V>;

    #[inline(always)]
    fn next(&mut self) -> Option<Row<V>> {
        let row;
        match KIND {
            GROWING => (row, self.next) = new_row(self.database, self.table, self.next?, self.is_by_form),
            WAITING => (row, self.next) = woken_row(self.database, self.table, self.next?)?,
            ROUND => row = self.next.take().map(|_| Row::of(&[], 0))?,
            _ if self.first.is_some() || self.rest.is_empty() => return self.first.take(),
            _ => (row, self.rest) = following::<V, KEY>(self.database, self.table, self.rest)?,
        }
        Some(row)
    }
}

#[inline(never)]
fn first_with_key<K: Tuple, V: Tuple, const KEY: Columns>(database: &Database, table: TableId, key: K) -> Found<V> {
    match database.shared.frozen(table).filter(|table| KEY == 1 && table.form().is_some()) {
        Some(forms) => {
            let row = forms.form_row(*key.array().as_ref().first()?)?;
            Some((Row::of(forms.row_of(1 + V::ARITY, row), !KEY), Rest::NONE))
        }
        None => first_by_index::<K, V, KEY>(database, table, key),
    }
}

#[inline(never)]
fn first_by_index<K: Tuple, V: Tuple, const KEY: Columns>(database: &Database, table: TableId, key: K) -> Found<V> {
    let (table, arity) = (database.table(table), K::ARITY + V::ARITY);
    let at = table.find(KEY, arity, key.array().as_ref().iter().copied())?;
    Some((Row::of(table.row_of(arity, at.row), !KEY), at.rest))
}

/// The next row with the same `KEY`.
#[inline(never)]
fn following<V: Tuple, const KEY: Columns>(database: &Database, table: TableId, rest: Rest) -> Found<V> {
    let table = database.table(table);
    let at = table.next(KEY, rest).filter(|_| database.budget.pay(1))?;
    Some((Row::of(table.row_of(KEY.count_ones() as usize + V::ARITY, at.row), !KEY), at.rest))
}

#[inline(never)]
fn first_new(database: &Database, table: TableId, form: Option<TableId>) -> (Option<u32>, bool) {
    let form = database.shared.form_in(form);
    (database.live(table).borrow().first_new(form), form.is_some())
}

#[inline(never)]
fn new_row<V: Tuple>(database: &Database, table: TableId, row: u32, is_by_form: bool) -> (Row<V>, Option<u32>) {
    let table = database.live(table).borrow();
    (Row::of(table.row_of(V::ARITY, row), !0), table.next_new(row, is_by_form).filter(|_| database.budget.pay(1)))
}

/// The engine found each woken row's answers when it woke the row. They are left for the rule's next atom, which is
/// always the one that reads them, so that it need not look them up again.
#[inline(never)]
fn woken_row<V: Tuple>(database: &Database, table: TableId, position: u32) -> Option<(Row<V>, Option<u32>)> {
    let table = database.live(table).borrow();
    let &(row, pending) = table.woken.get(position as usize)?;
    database.rounds.pending.set(pending);
    let next = Some(position + 1).filter(|&next| (next as usize) < table.woken.len());
    Some((Row::of(table.row_of(V::ARITY, row), !0), next))
}

#[inline(never)]
fn first_pending<V: Tuple, const KEY: Columns>(database: &Database, table: TableId) -> (Row<V>, Rest) {
    let table = database.table(table);
    let at = table.first_pending(KEY, database.rounds.pending.get());
    (Row::of(table.row_of(KEY.count_ones() as usize + V::ARITY, at.row), !KEY), at.rest)
}
