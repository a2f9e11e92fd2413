//! ascent's interface for custom relations, implemented on the engine's tables.
//!
//! ascent keeps three versions of a relation: `total`, `delta` and `new`. Here they are ranges of one table's rows.

use std::marker::PhantomData;

use ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead, RelIndexWrite, ToRelIndex};

use super::tuples::{Row, Tuple};
use crate::eval::Database;
use crate::plan::{Columns, TableId};
use crate::table::{Cursor, Table, Unseen};
use crate::value::Value;

/// A relation that is looked up, or written for another stratum to read.
pub const LOWER: u8 = 0;
/// A relation whose new rows set rules off.
pub const GROWING: u8 = 1;
/// Rules that wait for answers. The last column says which answers a row has not met; rules write `NOT_YET` there.
pub const WAITING: u8 = 2;
/// The answers that a waiting row has not met, keyed by that row's last column.
pub const UNSEEN: u8 = 3;
/// No table: merging its versions starts the stratum's next round.
pub const ROUND: u8 = 4;

pub const NOT_YET: Value = Value::NIL;

/// What ascent calls the part of a relation that all its indexes share.
#[derive(Clone, Copy, Default)]
pub struct View<'a, const KIND: u8> {
    database: Option<&'a Database<'a>>,
    /// The table or, for `ROUND`, the stratum.
    id: u32,
    /// For `UNSEEN`, the columns that the answers are awaited by. For `GROWING`, if not 0, one more than the input
    /// table that the delta is narrowed to.
    detail: u32,
}

impl<'a, const KIND: u8> View<'a, KIND> {
    #[inline(always)]
    pub fn of(database: &'a Database<'a>, id: u32, detail: u32) -> Self {
        View { database: Some(database), id, detail }
    }
}

impl<const KIND: u8> RelIndexMerge for View<'_, KIND> {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    #[inline(always)]
    fn merge_delta_to_total_new_to_delta(_: &mut Self, delta: &mut Self, _: &mut Self) {
        if let (ROUND, Some(database)) = (KIND, delta.database) {
            database.advance(&database.shared.plan.strata[delta.id as usize]);
        }
    }

    #[inline(always)]
    fn init(new: &mut Self, delta: &mut Self, _: &mut Self) {
        *new = *delta;
    }
}

/// A row, and the place of the next.
type Found<V> = Option<(Row<V>, Option<Cursor>)>;

/// Gives the columns outside `KEY` of some rows. For `WAITING`, the rows are those woken, each with its [`Unseen`].
#[derive(Clone)]
pub struct Matches<'a, V, const KEY: Columns, const KIND: u8> {
    database: &'a Database<'a>,
    table: TableId,
    found: Found<V>,
    woken: usize,
}

impl<'a, V, const KEY: Columns, const KIND: u8> Matches<'a, V, KEY, KIND> {
    #[inline(always)]
    pub(super) fn new(database: &'a Database<'a>, table: TableId, found: Found<V>) -> Self {
        Matches { database, table, found, woken: 0 }
    }
}

impl<V: Tuple, const KEY: Columns, const KIND: u8> Iterator for Matches<'_, V, KEY, KIND> {
    type Item = Row<V>;

    #[inline(always)]
    fn next(&mut self) -> Option<Row<V>> {
        if KIND == WAITING {
            self.woken += 1;
            return woken_row(self.database, self.table, self.woken - 1);
        }
        let (row, next) = self.found.take()?;
        if let Some(at) = next {
            self.found = match KIND {
                UNSEEN => step::<V, 0>(self.database, self.table, at),
                _ => step::<V, KEY>(self.database, self.table, at),
            };
        }
        Some(row)
    }
}

#[inline(always)]
fn found<V: Tuple>(table: &Table, key: Columns, at: Cursor) -> Found<V> {
    Some((Row::of(table.row(at.row), !key), table.next(at)))
}

#[inline(never)]
fn step<V: Tuple, const KEY: Columns>(database: &Database, table: TableId, at: Cursor) -> Found<V> {
    if database.step(1) { found(&database.table(table), KEY, at) } else { None }
}

#[inline(never)]
fn woken_row<V: Tuple>(database: &Database, table: TableId, position: usize) -> Option<Row<V>> {
    let table = database.live(table).borrow();
    let &(row, Unseen(unseen)) = table.woken.get(position)?;
    let mut values = table.row(row).iter().copied();
    Some(Row(V::from_fn(|| values.next().unwrap_or(unseen))))
}

#[inline(never)]
pub(super) fn first_with_key<K: Tuple, V: Tuple, const KEY: Columns>(
    database: &Database,
    table: TableId,
    key: K,
) -> Found<V> {
    let table = database.table(table);
    found(&table, KEY, table.find(KEY, key.array().as_ref())?)
}

#[inline(never)]
fn first_new<V: Tuple>(database: &Database, table: TableId, detail: u32) -> Found<V> {
    let table = database.live(table).borrow();
    if table.delta.is_empty() {
        return None;
    }
    found(&table, 0, table.first_new(database.shared.form_in(detail.checked_sub(1).map(TableId)))?)
}

#[inline(never)]
fn first_unseen<V: Tuple>(database: &Database, table: TableId, key: u32, unseen: Value) -> Found<V> {
    let table = database.table(table);
    found(&table, 0, table.first_unseen(key.into(), Unseen(unseen)))
}

/// An index by the columns `KEY`. The table holds the data.
pub struct Index<K, V, const KEY: Columns>(PhantomData<(K, V)>);

impl<K, V, const KEY: Columns> Default for Index<K, V, KEY> {
    #[inline(always)]
    fn default() -> Self {
        Index(PhantomData)
    }
}

pub struct Access<'a, K, V, const KEY: Columns, const KIND: u8>(View<'a, KIND>, PhantomData<(K, V)>);

impl<'a, K, V, const KEY: Columns, const KIND: u8> ToRelIndex<View<'a, KIND>> for Index<K, V, KEY> {
    type RelIndex<'v>
        = Access<'a, K, V, KEY, KIND>
    where
        Self: 'v,
        'a: 'v;
    type RelIndexWrite<'v>
        = Access<'a, K, V, KEY, KIND>
    where
        Self: 'v,
        'a: 'v;

    #[inline(always)]
    fn to_rel_index<'v>(&'v self, view: &'v View<'a, KIND>) -> Self::RelIndex<'v> {
        Access(*view, PhantomData)
    }

    #[inline(always)]
    fn to_rel_index_write<'v>(&'v mut self, view: &'v mut View<'a, KIND>) -> Self::RelIndex<'v> {
        Access(*view, PhantomData)
    }
}

/// A rule has one growing relation, so ascent reads only that one's delta, and all of each other relation.
impl<'s, 'a: 's, K: Tuple, V: Tuple, const KEY: Columns, const KIND: u8> RelIndexRead<'s>
    for Access<'a, K, V, KEY, KIND>
{
    type Key = K;
    type Value = Row<V>;
    type IteratorType = Matches<'a, V, KEY, KIND>;

    #[inline(always)]
    fn index_get(&'s self, key: &K) -> Option<Self::IteratorType> {
        let (database, table) = (self.0.database?, TableId(self.0.id));
        let found = match KIND {
            LOWER => first_with_key::<K, V, KEY>(database, table, *key),
            GROWING => first_new(database, table, self.0.detail),
            UNSEEN => first_unseen(database, table, self.0.detail, *key.array().as_ref().first()?),
            _ => None,
        };
        Some(Matches::new(database, table, found))
    }

    fn len_estimate(&'s self) -> usize {
        0
    }
}

impl<K, V, const KEY: Columns, const KIND: u8> RelFullIndexRead<'_> for Access<'_, K, V, KEY, KIND> {
    type Key = K;

    /// Inserting finds repeats, with one hash instead of three.
    #[inline(always)]
    fn contains_key(&self, _: &K) -> bool {
        false
    }
}

impl<K: Tuple, V, const KEY: Columns, const KIND: u8> RelFullIndexWrite for Access<'_, K, V, KEY, KIND> {
    type Key = K;
    type Value = ();

    /// Returns whether another round is needed.
    #[inline(always)]
    fn insert_if_not_present(&mut self, row: &K, (): ()) -> bool {
        match KIND {
            ROUND => false,
            WAITING => insert::<K, 1>(self.0.database, self.0.id, *row),
            _ => insert::<K, 0>(self.0.database, self.0.id, *row) && KIND != LOWER,
        }
    }
}

#[inline(never)]
fn insert<K: Tuple, const EXTRA: usize>(database: Option<&Database>, table: u32, row: K) -> bool {
    let Some(database) = database else { return false };
    database.insert(TableId(table), &row.array().as_ref()[..K::ARITY.saturating_sub(EXTRA)])
}

impl<K, V, const KEY: Columns, const KIND: u8> RelIndexWrite for Access<'_, K, V, KEY, KIND> {
    type Key = K;
    type Value = V;

    #[inline(always)]
    fn index_insert(&mut self, _: K, _: V) {}
}

impl<K, V, const KEY: Columns, const KIND: u8> RelIndexMerge for Access<'_, K, V, KEY, KIND> {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    #[inline(always)]
    fn merge_delta_to_total_new_to_delta(_: &mut Self, _: &mut Self, _: &mut Self) {}
}

/// Stands where ascent would keep its own copy of the rows.
pub struct NoRows<T>(PhantomData<T>);

impl<T> Default for NoRows<T> {
    #[inline(always)]
    fn default() -> Self {
        NoRows(PhantomData)
    }
}

#[allow(clippy::len_without_is_empty)]
impl<T> NoRows<T> {
    #[inline(always)]
    pub fn iter(&self) -> std::iter::Empty<&T> {
        std::iter::empty()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        0
    }

    #[inline(always)]
    pub fn push(&self, _: T) {}
}

/// The macros through which ascent finds these types.
pub mod table {
    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_codegen {
        ($($input:tt)*) => {};
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_rows {
        ($name:ident, $row:ty, $($rest:tt)*) => { $crate::compiled::support::NoRows<$row> };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_view {
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident)) => { View<'a, $kind> };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_full_index {
        ($name:ident, $row:ty, $keys:tt, ser, $kind:tt, $key:ty, $value:ty) => {
            Index<$key, (), { (1 << <$key as Tuple>::ARITY) - 1 }>
        };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_index {
        ($name:ident, $row:ty, $keys:tt, ser, $kind:tt, [], $key:ty, $value:ty) => { Index<$key, $value, 0> };
        ($name:ident, $row:ty, $keys:tt, ser, $kind:tt, [$($column:literal),*], $key:ty, $value:ty) => {
            Index<$key, $value, { 0 $(| 1 << $column)* }>
        };
    }

    pub use {
        __table_codegen as rel_codegen, __table_full_index as rel_full_ind, __table_index as rel_ind,
        __table_rows as rel, __table_view as rel_ind_common,
    };
}
