//! The rows of a table as the tuples that generated rules bind.
//!
//! The work is in functions that are not inlined: rules share them, which keeps the programs quick to compile.

use super::storage::{GROWING, ROUND, UNSEEN, WAITING};
use super::tuples::{Row, Tuple};
use crate::base::value::Value;
use crate::eval::Database;
use crate::eval::table::{Rest, Unseen};
use crate::plan::{Columns, TableId};

/// A row and what follows it.
type Found<V> = Option<(Row<V>, Rest)>;

/// Gives the columns outside `KEY` of some rows. For `WAITING`, the rows are those woken, each with its [`Unseen`].
/// For `UNSEEN`, they are those of the `AWAITED` key.
#[derive(Clone)]
pub struct Matches<'a, V, const KEY: Columns, const KIND: u8, const AWAITED: Columns = 0> {
    database: &'a Database<'a>,
    table: TableId,
    /// The first row, if it was looked up.
    first: Option<Row<V>>,
    rest: Rest,
    /// For `GROWING` the next new row, and for `WAITING` the position among those woken.
    next: Option<u32>,
    is_by_form: bool,
}

impl<'a, V: Tuple, const KEY: Columns, const KIND: u8, const AWAITED: Columns> Matches<'a, V, KEY, KIND, AWAITED> {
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
    pub(super) fn unseen(database: &'a Database<'a>, table: TableId, unseen: Value) -> Self {
        let (first, rest) = first_unseen::<V, AWAITED>(database, table, unseen);
        Matches { first: Some(first), rest, ..Self::from_start(database, table) }
    }
}

impl<V: Tuple, const KEY: Columns, const KIND: u8, const AWAITED: Columns> Iterator
    for Matches<'_, V, KEY, KIND, AWAITED>
{
    type Item = Row<V>;

    #[inline(always)]
    fn next(&mut self) -> Option<Row<V>> {
        let row;
        match KIND {
            GROWING => (row, self.next) = new_row(self.database, self.table, self.next?, self.is_by_form),
            WAITING => (row, self.next) = woken_row(self.database, self.table, self.next?)?,
            ROUND => row = self.next.take().map(|_| Row::of(&[], 0))?,
            _ if self.first.is_some() || self.rest.is_empty() => return self.first.take(),
            UNSEEN => (row, self.rest) = following::<V, AWAITED, 0>(self.database, self.table, self.rest)?,
            _ => (row, self.rest) = following::<V, KEY, KEY>(self.database, self.table, self.rest)?,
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

/// The next row with the same `KEY`, without the `KNOWN` columns.
#[inline(never)]
fn following<V: Tuple, const KEY: Columns, const KNOWN: Columns>(
    database: &Database,
    table: TableId,
    rest: Rest,
) -> Found<V> {
    let table = database.table(table);
    let at = table.next(KEY, rest).filter(|_| database.step(1))?;
    Some((Row::of(table.row_of(KNOWN.count_ones() as usize + V::ARITY, at.row), !KNOWN), at.rest))
}

#[inline(never)]
fn first_new(database: &Database, table: TableId, form: Option<TableId>) -> (Option<u32>, bool) {
    let form = database.shared.form_in(form);
    (database.live(table).borrow().first_new(form), form.is_some())
}

#[inline(never)]
fn new_row<V: Tuple>(database: &Database, table: TableId, row: u32, is_by_form: bool) -> (Row<V>, Option<u32>) {
    let table = database.live(table).borrow();
    (Row::of(table.row_of(V::ARITY, row), !0), table.next_new(row, is_by_form).filter(|_| database.step(1)))
}

#[inline(never)]
fn woken_row<V: Tuple>(database: &Database, table: TableId, position: u32) -> Option<(Row<V>, Option<u32>)> {
    let table = database.live(table).borrow();
    let &(row, Unseen(unseen)) = table.woken.get(position as usize)?;
    let mut values = table.row_of(V::ARITY.saturating_sub(1), row).iter().copied();
    let next = Some(position + 1).filter(|&next| (next as usize) < table.woken.len());
    Some((Row(V::from_fn(|| values.next().unwrap_or(unseen))), next))
}

#[inline(never)]
fn first_unseen<V: Tuple, const AWAITED: Columns>(
    database: &Database,
    table: TableId,
    unseen: Value,
) -> (Row<V>, Rest) {
    let table = database.table(table);
    let at = table.first_unseen(AWAITED, Unseen(unseen));
    (Row::of(table.row_of(V::ARITY, at.row), !0), at.rest)
}
