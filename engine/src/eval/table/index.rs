//! Finds the rows of a table that have a key.
//!
//! The index stores only the newest row of each key. Each row links to the one before it with the same key, so the rest
//! are found by following that chain. Keys are not stored at all, but are read from the rows.
//!
//! Most keys are a node, or a context and a node, and nodes are numbered densely. So the numbers of a key's nodes
//! choose a *place* in an array. That takes no hashing, and nodes that are near each other in the program stay near
//! each other in memory, where a hash table would scatter them and miss the cache.
//!
//! A place has room for two keys. If `e` is typed in three contexts, the keys `(g1, e)` and `(g2, e)` fill the place of
//! `e`, and `(g3, e)` is *displaced* to an ordinary hash table. Keys are never removed one by one, so a lookup that
//! finds room in its place knows that the key is absent.

use hashbrown::HashTable;

use super::{NO_ROW, row_at};
use crate::base::{Tag, Value, hash_values};
use crate::plan::Columns;

/// A key without nodes is placed by all its values, each weighted by a power of this. With a plain sum, `(1, 2)`,
/// `(2, 1)` and `(3, 0)` would all have one place.
const STRIDE: usize = 0x9e37_79b1;
const FEWEST_PLACES: usize = 16;
/// The array grows by this factor when it has as many keys as places.
const GROWTH: usize = 4;
const VACANT: [u32; 2] = [NO_ROW; 2];

#[derive(Debug, Default)]
pub(super) struct Index {
    pub key: Columns,
    /// The newest rows of the first two keys to come to each place. Its length is a power of two, or 0 before any row.
    places: Vec<[u32; 2]>,
    /// The newest row of each other key.
    displaced: HashTable<u32>,
    /// How many distinct keys there are, displaced ones included.
    keys: usize,
    /// For each row, the one before it with the same key, or `NO_ROW`.
    pub older: Vec<u32>,
}

/// Calls `body` with the key as a constant if it is a common one, so that loops over its columns unroll.
#[inline(always)]
pub(crate) fn unrolled<T>(key: Columns, body: impl FnOnce(Columns) -> T) -> T {
    match key {
        0b1 => body(0b1),
        0b11 => body(0b11),
        0b111 => body(0b111),
        0b1111 => body(0b1111),
        key => body(key),
    }
}

/// The values of a row in some columns.
#[inline(always)]
pub(crate) fn key_of(mut columns: Columns, row: &[Value]) -> impl Iterator<Item = Value> + Clone {
    std::iter::from_fn(move || {
        let column = (columns != 0).then_some(columns.trailing_zeros())?;
        columns &= columns - 1;
        Some(row[column as usize])
    })
}

/// Whether `row` has the `wanted` values in `columns`. Differences are accumulated so that only one jump is needed.
#[inline(always)]
pub(super) fn has_key(mut columns: Columns, row: &[Value], wanted: impl Iterator<Item = Value>) -> bool {
    let mut differences = 0;
    for value in wanted {
        differences |= row[columns.trailing_zeros() as usize].0 ^ value.0;
        columns &= columns.wrapping_sub(1);
    }
    differences == 0
}

impl Index {
    pub fn new(key: Columns) -> Index {
        Index { key, ..Index::default() }
    }

    /// Builds the index of rows that are already in a table.
    #[cold]
    pub fn of(key: Columns, values: &[Value], arity: usize) -> Index {
        let (mut index, rows) = (Index::new(key), values.chunks_exact(arity));
        // A key with a node is likely to differ from row to row, so room is made for all rows at once. Other keys, such
        // as operators, may be far fewer than the rows.
        if rows.clone().next().is_some_and(|row| key_of(key, row).any(|value| value.is(Tag::Node))) {
            index.reserve(rows.len());
        }
        unrolled(
            key,
            #[inline(always)]
            |key| {
                for row in rows {
                    index.link(key, values, row, |_| false);
                }
            },
        );
        index
    }

    /// Makes room in an empty index.
    pub fn reserve(&mut self, rows: usize) {
        self.older.reserve(rows);
        self.places = vec![VACANT; (rows + 1).next_power_of_two()];
    }

    #[inline(always)]
    fn place(&self, key: impl Iterator<Item = Value>) -> usize {
        let (mut has_node, mut nodes, mut all, mut stride) = (false, 0usize, 0usize, 1);
        for value in key {
            has_node |= value.is(Tag::Node);
            nodes += if value.is(Tag::Node) { value.payload() as usize } else { 0 };
            all = all.wrapping_add((value.payload() as usize).wrapping_mul(stride));
            stride = stride.wrapping_mul(STRIDE);
        }
        (if has_node { nodes } else { all }) & self.places.len().wrapping_sub(1)
    }

    /// Enters `row`, which the caller is about to append to `values`, and returns true. If rows with its key exist,
    /// `refuses` is first shown the newest of them. If it returns true, nothing is entered and the result is false.
    ///
    /// `key` must be the index's own. It is an argument because the caller may have it as a constant.
    #[inline(always)]
    pub fn link(&mut self, key: Columns, values: &[Value], row: &[Value], refuses: impl FnOnce(u32) -> bool) -> bool {
        if self.keys >= self.places.len() {
            self.grow(values, row.len());
        }
        let number = self.older.len() as u32;
        let older = match self.make_newest(key, values, row, number) {
            None => NO_ROW,
            Some(newest) if refuses(*newest) => return false,
            Some(newest) => std::mem::replace(newest, number),
        };
        self.older.push(older);
        true
    }

    /// Makes row `number` the newest of a new key. For a known key, returns where its newest row is kept instead.
    #[inline(always)]
    fn make_newest(&mut self, key: Columns, values: &[Value], row: &[Value], number: u32) -> Option<&mut u32> {
        let place = self.place(key_of(key, row));
        for side in 0..2 {
            let occupant = self.places[place][side];
            if occupant == NO_ROW {
                self.places[place][side] = number;
                self.keys += 1;
                return None;
            } else if has_key(key, row_at(values, row.len(), occupant), key_of(key, row)) {
                return Some(&mut self.places[place][side]);
            }
        }
        self.displace(values, row, number)
    }

    /// [`Index::make_newest`] for a key whose place is taken by two others.
    #[inline(never)]
    fn displace(&mut self, values: &[Value], row: &[Value], number: u32) -> Option<&mut u32> {
        let (key, stored) = (self.key, |at: &u32| row_at(values, row.len(), *at));
        let hash = hash_values(key_of(key, row));
        match self.displaced.find_entry(hash, |at| has_key(key, stored(at), key_of(key, row))) {
            Ok(found) => Some(found.into_mut()),
            Err(absent) => {
                absent.into_table().insert_unique(hash, number, |at| hash_values(key_of(key, stored(at))));
                self.keys += 1;
                None
            }
        }
    }

    /// Places all keys again in a larger array. The chains in `older` do not depend on places, so they stay as they
    /// are.
    #[cold]
    fn grow(&mut self, values: &[Value], arity: usize) {
        self.places = vec![VACANT; (GROWTH * self.places.len()).max(FEWEST_PLACES)];
        self.displaced.clear();
        self.keys = 0;
        unrolled(
            self.key,
            #[inline(always)]
            |key| {
                for number in 0..self.older.len() as u32 {
                    if let Some(newest) = self.make_newest(key, values, row_at(values, arity, number), number) {
                        *newest = number;
                    }
                }
            },
        );
    }

    /// The newest row with the `wanted` key.
    #[inline(always)]
    pub fn find(
        &self,
        key: Columns,
        values: &[Value],
        arity: usize,
        wanted: impl Iterator<Item = Value> + Clone,
    ) -> Option<u32> {
        for occupant in *self.places.get(self.place(wanted.clone()))? {
            if occupant == NO_ROW {
                return None;
            } else if has_key(key, row_at(values, arity, occupant), wanted.clone()) {
                return Some(occupant);
            }
        }
        self.find_displaced(values, arity, wanted)
    }

    #[inline(never)]
    fn find_displaced(
        &self,
        values: &[Value],
        arity: usize,
        wanted: impl Iterator<Item = Value> + Clone,
    ) -> Option<u32> {
        let is_wanted = |&at: &u32| has_key(self.key, row_at(values, arity, at), wanted.clone());
        self.displaced.find(hash_values(wanted.clone()), is_wanted).copied()
    }

    /// Forgets all rows. Clearing takes time in proportion to the capacity, and a worker clears its tables after each
    /// batch of goals. So an array far larger than this batch needed is cut down, or one large batch would slow all
    /// that follow.
    pub fn clear(&mut self) {
        self.older.clear();
        self.places.truncate((1024 + 8 * std::mem::take(&mut self.keys)).next_power_of_two());
        self.places.fill(VACANT);
        clear_in_proportion(&mut self.displaced);
    }
}

/// Empties a hash table, and gives up its memory if it was nearly all unused. See [`Index::clear`].
pub(super) fn clear_in_proportion(table: &mut HashTable<u32>) {
    if table.capacity() > 4096 + 64 * table.len() { *table = HashTable::new() } else { table.clear() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Node;

    const KEY: Columns = 0b11;

    /// An index on both columns of rows `(context, node)`.
    struct Indexed(Index, Vec<Value>);

    fn row(context: usize, node: u32) -> [Value; 2] {
        [Value::count(context), Node(node).into()]
    }

    impl Indexed {
        fn of(rows: impl IntoIterator<Item = [Value; 2]>) -> Indexed {
            let mut indexed = Indexed(Index::new(KEY), Vec::new());
            rows.into_iter().for_each(|row| indexed.add(row));
            indexed
        }

        fn add(&mut self, row: [Value; 2]) {
            assert!(self.0.link(KEY, &self.1, &row, |_| false));
            self.1.extend(row);
        }

        fn find(&self, row: [Value; 2]) -> Option<u32> {
            self.0.find(KEY, &self.1, 2, row.into_iter())
        }
    }

    #[test]
    fn a_third_key_with_the_same_node_is_displaced_and_still_found() {
        let mut indexed = Indexed::of([row(0, 5), row(1, 5)]);
        assert!(indexed.0.displaced.is_empty());
        indexed.add(row(2, 5));
        indexed.add(row(2, 5));
        assert_eq!(indexed.0.displaced.len(), 1);
        assert_eq!([0, 1, 2, 3].map(|context| indexed.find(row(context, 5))), [Some(0), Some(1), Some(3), None]);
        assert_eq!(indexed.0.older, [NO_ROW, NO_ROW, NO_ROW, 2]);
    }

    #[test]
    fn growing_keeps_the_newest_row_of_each_key_and_leaves_dense_nodes_in_their_places() {
        let indexed = Indexed::of((0..1000).flat_map(|node| [row(0, node); 2]));
        assert!(indexed.0.displaced.is_empty());
        assert!((0..1000).all(|node| indexed.find(row(0, node)) == Some(2 * node + 1)));
    }

    #[test]
    fn a_refused_row_leaves_no_trace() {
        let mut indexed = Indexed::of([row(0, 5)]);
        assert!(!indexed.0.link(KEY, &indexed.1, &row(0, 5), |newest| newest == 0));
        assert_eq!((indexed.find(row(0, 5)), indexed.0.older.len()), (Some(0), 1));
    }

    #[test]
    fn the_array_of_a_large_batch_is_cut_down_after_a_small_one() {
        let mut indexed = Indexed::of((0..20_000).map(|node| row(0, node)));
        indexed.0.clear();
        assert!(indexed.0.places.len() >= 20_000);
        indexed.1.clear();
        indexed.add(row(0, 1));
        indexed.0.clear();
        assert!(indexed.0.places.len() <= 2048);
    }
}
