//! ascent's interface for custom relations, implemented on the engine's tables.
//!
//! ascent keeps three versions of a relation: `total`, `delta` and `new`. Here they are ranges of one table's rows.

use std::cell::RefCell;
use std::marker::PhantomData;

use ascent::internal::{
    RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead, RelIndexReadAll, RelIndexWrite, ToRelIndex,
};

use crate::eval::Database;
use crate::plan::{Columns, TableId};
use crate::schema::RelationId;
use crate::table::{Cursor, Table};
use crate::value::Value;

/// The most columns of a table that a compiled rule uses.
pub(super) const MAX_ARITY: usize = 20;

/// A table of another stratum.
pub const LOWER: u8 = 0;
/// A growing table.
pub const GROWING: u8 = 1;
/// A growing table that comes first in a join.
pub const WAITING: u8 = 2;

/// The tuples that ascent passes keys and rows in.
pub trait Tuple: Copy + 'static {
    const ARITY: usize;
    type Borrowed<'t>;
    type Array: AsRef<[Value]>;
    fn borrowed(&self) -> Self::Borrowed<'_>;
    fn array(self) -> Self::Array;
    fn from_fn(next: impl FnMut() -> Value) -> Self;
}

macro_rules! tuples {
    (@one $($field:ident)*) => {
        #[allow(unused_mut, unused_variables, clippy::unused_unit)]
        impl Tuple for ($(tuples!(@type $field),)*) {
            const ARITY: usize = <[&str]>::len(&[$(stringify!($field)),*]);
            type Borrowed<'t> = ($(&'t tuples!(@type $field),)*);
            type Array = [Value; <[&str]>::len(&[$(stringify!($field)),*])];

            #[inline(always)]
            fn borrowed(&self) -> Self::Borrowed<'_> {
                let ($($field,)*) = self;
                ($($field,)*)
            }

            #[inline(always)]
            fn array(self) -> Self::Array {
                let ($($field,)*) = self;
                [$($field),*]
            }

            #[inline(always)]
            fn from_fn(mut next: impl FnMut() -> Value) -> Self {
                $(let $field = next();)*
                ($($field,)*)
            }
        }
    };
    (@type $field:ident) => { Value };
    () => { tuples!(@one); };
    ($first:ident $($rest:ident)*) => { tuples!(@one $first $($rest)*); tuples!($($rest)*); };
}
tuples!(a b c d e f g h i j k l m n o p q r s t);

/// Some columns of a row.
#[derive(Clone, Copy)]
pub struct Row<T>(pub T);

impl<T: Tuple> Row<T> {
    #[inline(always)]
    pub fn tuple_of_borrowed(&self) -> T::Borrowed<'_> {
        self.0.borrowed()
    }

    #[inline(always)]
    fn of(row: &[Value], columns: Columns) -> Self {
        let mut rest = columns;
        Row(T::from_fn(|| {
            let column = rest.trailing_zeros();
            rest &= rest - 1;
            row[column as usize]
        }))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Rows<'a> {
    Frozen(&'a Table),
    Live(&'a RefCell<Table>),
}

impl<'a> Rows<'a> {
    #[inline]
    pub fn of(database: &'a Database, table: TableId) -> Self {
        database.shared.frozen(table).map_or_else(|| Rows::Live(database.live(table)), Rows::Frozen)
    }

    #[inline(always)]
    fn read<T>(self, read: impl FnOnce(&Table) -> T) -> T {
        let live;
        read(match self {
            Rows::Frozen(table) => table,
            Rows::Live(table) => {
                live = table.borrow();
                &live
            }
        })
    }

    /// The rows with a key, among those before the row that `end` picks.
    #[inline(never)]
    pub fn with_key<K: Tuple, V, const KEY: Columns>(self, key: K, end: End) -> Matches<'a, V, KEY> {
        self.read(|table| {
            let end = match end {
                End::Table => u32::MAX,
                End::Delta => table.delta.end,
                End::Total => table.delta.start,
            };
            let mut cursor = if end == 0 { None } else { table.find(KEY, key.array().as_ref()) };
            while let Some(later) = cursor.filter(|at| at.row >= end) {
                cursor = table.next(later);
            }
            Matches { rows: self, cursor, columns: PhantomData }
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Table,
    Delta,
    Total,
}

/// Gives the columns outside `KEY` of some rows.
#[derive(Clone)]
pub struct Matches<'a, V, const KEY: Columns> {
    rows: Rows<'a>,
    cursor: Option<Cursor>,
    columns: PhantomData<V>,
}

impl<V, const KEY: Columns> Matches<'_, V, KEY> {
    #[inline(always)]
    fn step<T>(&mut self, project: impl FnOnce(&[Value]) -> T) -> Option<T> {
        let at = self.cursor?;
        self.rows.read(|table| {
            self.cursor = table.next(at);
            Some(project(table.row(at.row)))
        })
    }
}

impl<V: Tuple, const KEY: Columns> Iterator for Matches<'_, V, KEY> {
    type Item = Row<V>;

    #[inline]
    fn next(&mut self) -> Option<Row<V>> {
        self.step(|row| Row::of(row, !KEY))
    }
}

/// Gives the key and the other columns of each row.
pub struct Keyed<'a, K, V, const KEY: Columns>(Matches<'a, (K, V), KEY>);

impl<K: Tuple, V: Tuple, const KEY: Columns> Iterator for Keyed<'_, K, V, KEY> {
    type Item = (Row<K>, std::iter::Once<Row<V>>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.step(|row| (Row::of(row, KEY), std::iter::once(Row::of(row, !KEY))))
    }
}

/// One version of a relation.
#[derive(Clone, Copy, Default)]
pub struct View<'a> {
    table: Option<(&'a Database<'a>, TableId, Rows<'a>)>,
    /// If set, the delta holds only the rows for nodes of this form.
    form: Option<RelationId>,
    is_delta: bool,
    /// Set for `round`, which is no table: merging its versions starts the next round of this stratum.
    round_of: Option<u32>,
}

impl<'a> View<'a> {
    #[inline(never)]
    pub fn of(database: &'a Database<'a>, table: u32, form: Option<u32>) -> Self {
        let (table, form) = (TableId(table), database.shared.form_in(form.map(TableId)));
        View { table: Some((database, table, Rows::of(database, table))), form, ..View::default() }
    }

    pub fn round(database: &'a Database<'a>, stratum: u32) -> Self {
        View { round_of: Some(stratum), ..View::of(database, 0, None) }
    }

    #[inline]
    fn new_rows<V, const KEY: Columns>(&self) -> Option<Matches<'a, V, KEY>> {
        let (_, _, rows) = self.table?;
        Some(Matches { rows, cursor: Some(self.first_new(rows)?), columns: PhantomData })
    }

    #[inline(never)]
    fn first_new(&self, rows: Rows) -> Option<Cursor> {
        rows.read(|table| table.first_new(self.form))
    }
}

/// What ascent calls the part of a relation that all its indexes share.
#[derive(Default)]
pub struct Versions<'a, const IS_ROUND: bool>(pub View<'a>);

impl<const IS_ROUND: bool> RelIndexMerge for Versions<'_, IS_ROUND> {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    #[inline(always)]
    fn merge_delta_to_total_new_to_delta(_: &mut Self, delta: &mut Self, _: &mut Self) {
        if let (true, Some((database, ..)), Some(stratum)) = (IS_ROUND, delta.0.table, delta.0.round_of) {
            database.advance(&database.shared.plan.strata[stratum as usize]);
        }
    }

    #[inline(never)]
    fn init(new: &mut Self, delta: &mut Self, total: &mut Self) {
        (new.0, total.0, delta.0.is_delta) = (delta.0, delta.0, true);
    }
}

/// An index by the columns `KEY`. The table holds the data.
pub struct Index<K, V, const KEY: Columns, const KIND: u8>(PhantomData<(K, V)>);

impl<K, V, const KEY: Columns, const KIND: u8> Default for Index<K, V, KEY, KIND> {
    #[inline(always)]
    fn default() -> Self {
        Index(PhantomData)
    }
}

pub struct Access<'v, 'a, K, V, const KEY: Columns, const KIND: u8, const IS_ROUND: bool>(
    &'v View<'a>,
    PhantomData<(K, V)>,
);

impl<'a, K, V, const KEY: Columns, const KIND: u8, const IS_ROUND: bool> ToRelIndex<Versions<'a, IS_ROUND>>
    for Index<K, V, KEY, KIND>
{
    type RelIndex<'v>
        = Access<'v, 'a, K, V, KEY, KIND, IS_ROUND>
    where
        Self: 'v,
        'a: 'v;
    type RelIndexWrite<'v>
        = Self::RelIndex<'v>
    where
        Self: 'v,
        'a: 'v;

    #[inline(always)]
    fn to_rel_index<'v>(&'v self, versions: &'v Versions<'a, IS_ROUND>) -> Self::RelIndex<'v> {
        Access(&versions.0, PhantomData)
    }

    #[inline(always)]
    fn to_rel_index_write<'v>(&'v mut self, versions: &'v mut Versions<'a, IS_ROUND>) -> Self::RelIndex<'v> {
        Access(&versions.0, PhantomData)
    }
}

/// Implements a trait for every [`Access`].
macro_rules! for_access {
    ($trait:path { $($items:tt)* }) => { for_access!('s, $trait { $($items)* }); };
    ($s:lifetime, $trait:path { $($items:tt)* }) => {
        #[allow(clippy::extra_unused_lifetimes)]
        impl<$s, 'a: $s, K: Tuple, V: Tuple, const KEY: Columns, const KIND: u8, const IS_ROUND: bool> $trait
            for Access<'_, 'a, K, V, KEY, KIND, IS_ROUND> { $($items)* }
    };
}

for_access!('s, RelIndexRead<'s> {
    type Key = K;
    type Value = Row<V>;
    type IteratorType = Matches<'s, V, KEY>;

    /// ascent looks for a new waiting row's answers in `total` and then in `delta`. One look-up finds both.
    #[inline(always)]
    fn index_get(&'s self, key: &K) -> Option<Self::IteratorType> {
        let end = match (KIND, self.0.is_delta) {
            _ if IS_ROUND => return None,
            (LOWER, _) => End::Table,
            (_, true) if KEY == 0 => return self.0.new_rows(),
            (_, true) => return None,
            (GROWING, false) if KEY != 0 => End::Delta,
            (_, false) => End::Total,
        };
        Some(self.0.table?.2.with_key(*key, end))
    }

    /// ascent starts a join from the side with the smaller estimate, and that must be the delta. It compares new
    /// waiting rows with two versions of the answers (3 ≤ 2 + 2), and old ones with new answers (3 > 2). As these are
    /// constants, the orders not taken are never compiled.
    #[inline(always)]
    fn len_estimate(&'s self) -> usize {
        if KIND == WAITING { 3 } else { 2 }
    }
});

for_access!('s, RelIndexReadAll<'s> {
    type Key = Row<K>;
    type Value = Row<V>;
    type ValueIteratorType = std::iter::Once<Row<V>>;
    type AllIteratorType = Keyed<'s, K, V, KEY>;

    /// Only ever called on a delta.
    #[inline(always)]
    fn iter_all(&'s self) -> Self::AllIteratorType {
        let rows = self.0.table.expect("the view has been attached").2;
        Keyed(Matches { rows, cursor: self.0.first_new(rows), columns: PhantomData })
    }
});

for_access!('s, RelFullIndexRead<'s> {
    type Key = K;

    /// Inserting finds repeats, with one hash instead of three.
    #[inline(always)]
    fn contains_key(&'s self, _: &K) -> bool {
        false
    }
});

for_access!(RelFullIndexWrite {
    type Key = K;
    type Value = ();

    /// Returns whether another round is needed.
    #[inline(always)]
    fn insert_if_not_present(&mut self, row: &K, (): ()) -> bool {
        !IS_ROUND && insert(self.0, *row) && KIND != LOWER
    }
});

#[inline(never)]
fn insert<K: Tuple>(view: &View, row: K) -> bool {
    view.table.is_some_and(|(database, table, _)| database.insert(table, row.array().as_ref()))
}

for_access!(RelIndexWrite {
    type Key = K;
    type Value = V;

    #[inline(always)]
    fn index_insert(&mut self, _: K, _: V) {}
});

for_access!(RelIndexMerge {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    #[inline(always)]
    fn merge_delta_to_total_new_to_delta(_: &mut Self, _: &mut Self, _: &mut Self) {}
});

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
    macro_rules! __table_versions {
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident, round)) => { $crate::compiled::support::Versions<'a, true> };
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident)) => { $crate::compiled::support::Versions<'a, false> };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_full_index {
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident $(, round)?), $key:ty, $value:ty) => {
            $crate::compiled::support::Index<$key, (), { (1 << <$key as $crate::compiled::support::Tuple>::ARITY) - 1 }, $kind>
        };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __table_index {
        ($name:ident, $row:ty, $keys:tt, ser, ($kind:ident), [$($column:literal),*], $key:ty, $value:ty) => {
            $crate::compiled::support::Index<$key, $value, { 0 $(| 1 << $column)* }, $kind>
        };
    }

    pub use {
        __table_codegen as rel_codegen, __table_full_index as rel_full_ind, __table_index as rel_ind,
        __table_rows as rel, __table_versions as rel_ind_common,
    };
}
