//! ascent's interface for custom relations, implemented on the engine's tables.
//!
//! ascent's generated loop keeps three versions of each relation: `total`, `delta` and `new`. It reads `delta`, writes
//! `new`, and merges them at the end of each iteration. Here all three are one [`View`] of one table, in which a range
//! of rows is the delta, so there is nothing to merge. Instead each program has a relation `round`, and merging the
//! versions of that one starts the engine's next round for all the tables at once.

use std::marker::PhantomData;

use ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead, RelIndexWrite, ToRelIndex};

use super::rows::Matches;
use super::tuples::{Row, Tuple};
use crate::base::RelationId;
use crate::eval::Database;
use crate::eval::table::DeltaSummary;
use crate::plan::{Columns, TableId};

/// A relation that is looked up, or written for another stratum to read.
pub const LOWER: u8 = 0;
/// A relation whose new rows set rules off.
pub const GROWING: u8 = 1;
/// Rules that wait for answers. Only the rows that this round has woken are read.
pub const WAITING: u8 = 2;
/// The answers that the `WAITING` row in the atom before has not yet met.
pub const ANSWERS: u8 = 3;
/// No table: it has one row while there are rounds to run, and merging its versions starts the next.
pub const ROUND: u8 = 4;

/// What ascent calls the part of a relation that all its indexes share. `COLUMNS` is the key of the table's first
/// index, which lets inserting unroll.
#[derive(Clone, Copy, Default)]
pub struct View<'a, const KIND: u8, const COLUMNS: Columns> {
    /// Absent for a `ROUND` once no other is needed.
    database: Option<&'a Database<'a>>,
    /// The table or, for `ROUND`, the stratum.
    id: u32,
    /// For `GROWING`, the input table and relation that the delta is narrowed to.
    form: Option<(u32, u32)>,
}

impl<'a, const KIND: u8, const COLUMNS: Columns> View<'a, KIND, COLUMNS> {
    #[inline(always)]
    pub fn of(database: &'a Database<'a>, id: u32, form: Option<(u32, u32)>) -> Self {
        View { database: Some(database), id, form }
    }
}

impl<const KIND: u8, const COLUMNS: Columns> RelIndexMerge for View<'_, KIND, COLUMNS> {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    #[inline(always)]
    fn merge_delta_to_total_new_to_delta(new: &mut Self, delta: &mut Self, _: &mut Self) {
        if KIND == ROUND {
            delta.database =
                delta.database.filter(|database| database.scheduler.next_round(database, delta.id as usize));
            *new = *delta;
        }
    }

    #[inline(always)]
    fn init(new: &mut Self, delta: &mut Self, _: &mut Self) {
        *new = *delta;
    }
}

/// An index by the columns `KEY`. The table holds the data.
pub struct Index<K, V, const KEY: Columns>(PhantomData<(K, V)>);

impl<K, V, const KEY: Columns> Default for Index<K, V, KEY> {
    #[inline(always)]
    fn default() -> Self {
        Index(PhantomData)
    }
}

pub struct Access<'a, K, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns>(
    View<'a, KIND, COLUMNS>,
    PhantomData<(K, V)>,
);

impl<'a, K, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> ToRelIndex<View<'a, KIND, COLUMNS>>
    for Index<K, V, KEY>
{
    type RelIndex<'v>
        = Access<'a, K, V, KEY, KIND, COLUMNS>
    where
        Self: 'v,
        'a: 'v;
    type RelIndexWrite<'v>
        = Access<'a, K, V, KEY, KIND, COLUMNS>
    where
        Self: 'v,
        'a: 'v;

    #[inline(always)]
    fn to_rel_index<'v>(&'v self, view: &'v View<'a, KIND, COLUMNS>) -> Self::RelIndex<'v> {
        Access(*view, PhantomData)
    }

    #[inline(always)]
    fn to_rel_index_write<'v>(&'v mut self, view: &'v mut View<'a, KIND, COLUMNS>) -> Self::RelIndex<'v> {
        Access(*view, PhantomData)
    }
}

/// A rule has one growing relation, so ascent reads only that one's delta, and all of each other relation.
impl<'s, 'a: 's, K: Tuple, V: Tuple, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> RelIndexRead<'s>
    for Access<'a, K, V, KEY, KIND, COLUMNS>
{
    type Key = K;
    type Value = Row<V>;
    type IteratorType = Matches<'a, V, KEY, KIND>;

    #[inline(always)]
    fn index_get(&'s self, key: &K) -> Option<Self::IteratorType> {
        let (database, table) = (self.0.database?, TableId(self.0.id));
        match KIND {
            LOWER => Matches::with_key(database, table, *key),
            GROWING => {
                let wanted =
                    self.0.form.map_or(DeltaSummary::ANY, |(_, relation)| DeltaSummary::of_form(RelationId(relation)));
                let form = self.0.form.map(|(table, _)| TableId(table));
                database.rounds.has_delta(table, wanted).then(|| Matches::new_in(database, table, form))
            }
            WAITING => {
                database.rounds.has_delta(table, DeltaSummary::ANY).then(|| Matches::from_start(database, table))
            }
            ANSWERS => Some(Matches::pending(database, table)),
            _ => Some(Matches::from_start(database, table)),
        }
    }

    fn len_estimate(&'s self) -> usize {
        0
    }
}

impl<K, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> RelFullIndexRead<'_>
    for Access<'_, K, V, KEY, KIND, COLUMNS>
{
    type Key = K;

    /// Inserting finds repeats, with one hash instead of three.
    #[inline(always)]
    fn contains_key(&self, _: &K) -> bool {
        false
    }
}

impl<K: Tuple, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> RelFullIndexWrite
    for Access<'_, K, V, KEY, KIND, COLUMNS>
{
    type Key = K;
    type Value = ();

    /// Returns whether another round is needed.
    #[inline(always)]
    fn insert_if_not_present(&mut self, row: &K, (): ()) -> bool {
        if let Some(database) = self.0.database.filter(|_| KIND != ROUND) {
            insert::<K, COLUMNS>(database, self.0.id, *row);
        }
        KIND == ROUND && self.0.database.is_some()
    }
}

#[inline(never)]
fn insert<K: Tuple, const FIRST_KEY: Columns>(database: &Database, table: u32, row: K) {
    database.insert_by(TableId(table), FIRST_KEY, row.array().as_ref());
}

impl<K, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> RelIndexWrite
    for Access<'_, K, V, KEY, KIND, COLUMNS>
{
    type Key = K;
    type Value = V;

    #[inline(always)]
    fn index_insert(&mut self, _: K, _: V) {}
}

impl<K, V, const KEY: Columns, const KIND: u8, const COLUMNS: Columns> RelIndexMerge
    for Access<'_, K, V, KEY, KIND, COLUMNS>
{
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
        ($name:ident, $row:ty, $($rest:tt)*) => { $crate::ascent::prelude::NoRows<$row> };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_view {
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident, $columns:literal)) => { View<'a, $kind, $columns> };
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
