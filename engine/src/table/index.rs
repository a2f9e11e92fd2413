//! Finds the rows of a table that have a key.
//!
//! Most keys are a node, or a context and a node, and nodes are dense. So a sum of a key's values is tried first, as
//! a place in an array: that takes no hashing, and neighbours stay neighbours in memory. Only a key that finds its
//! place taken goes to a hash table.

use hashbrown::HashTable;

use super::{NO_ROW, row_at};
use crate::plan::Columns;
use crate::value::{Tag, Value, hash_values};

/// Spaces out the later values of a key that are not nodes, so that a small number does not land on the next node.
const STRIDE: usize = 0x9e37_79b1;
const FEWEST_PLACES: usize = 16;
/// The array grows by this factor when it has fewer than two places for each key.
const GROWTH: usize = 4;

#[derive(Debug)]
pub(super) struct Index {
    pub key: Columns,
    /// The newest row of the first key to come to each place. Its length is a power of two, or 0 before any row.
    places: Vec<u32>,
    /// The newest row of each other key.
    displaced: HashTable<u32>,
    keys: usize,
    /// For each row, the one before it with the same key.
    pub older: Vec<u32>,
}

/// The values of a row in some columns. With constant columns, this unrolls.
#[inline(always)]
fn key_of(mut columns: Columns, row: &[Value]) -> impl Iterator<Item = Value> {
    std::iter::from_fn(move || {
        let column = (columns != 0).then_some(columns.trailing_zeros())?;
        columns &= columns - 1;
        Some(row[column as usize])
    })
}

#[inline(always)]
fn has_key(mut columns: Columns, row: &[Value], wanted: impl Iterator<Item = Value>) -> bool {
    let mut differences = 0;
    for value in wanted {
        differences |= row[columns.trailing_zeros() as usize].0 ^ value.0;
        columns &= columns.wrapping_sub(1);
    }
    differences == 0
}

impl Index {
    pub fn new(key: Columns) -> Index {
        Index { key, places: Vec::new(), displaced: HashTable::new(), keys: 0, older: Vec::new() }
    }

    /// Makes room in an empty index.
    pub fn reserve(&mut self, rows: usize) {
        self.older.reserve(rows);
        self.places = vec![NO_ROW; (2 * rows + 1).next_power_of_two()];
    }

    #[inline(always)]
    fn place(&self, key: impl Iterator<Item = Value>) -> usize {
        let (mut sum, mut stride) = (0usize, 1);
        for value in key {
            let weight = if value.is(Tag::Node) { 1 } else { stride };
            sum = sum.wrapping_add((value.payload() as usize).wrapping_mul(weight));
            stride = stride.wrapping_mul(STRIDE);
        }
        sum & self.places.len().wrapping_sub(1)
    }

    /// Enters the row that is about to be added to `values`, unless `refuses` the newest row with its key.
    #[inline(always)]
    pub fn link(&mut self, values: &[Value], row: &[Value], refuses: impl FnOnce(u32) -> bool) -> bool {
        if 2 * self.keys >= self.places.len() {
            self.grow(values, row.len());
        }
        let number = self.older.len() as u32;
        let older = match self.key {
            0b1 => self.make_newest(0b1, values, row, number),
            0b11 => self.make_newest(0b11, values, row, number),
            0b111 => self.make_newest(0b111, values, row, number),
            0b1111 => self.make_newest(0b1111, values, row, number),
            key => self.make_newest(key, values, row, number),
        };
        let older = match older {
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
        match self.places[place] {
            NO_ROW => {
                self.places[place] = number;
                self.keys += 1;
                None
            }
            held if has_key(key, row_at(values, row.len(), held), key_of(key, row)) => Some(&mut self.places[place]),
            _ => self.displace(values, row, number),
        }
    }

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

    #[cold]
    fn grow(&mut self, values: &[Value], arity: usize) {
        self.places = vec![NO_ROW; (GROWTH * self.places.len()).max(FEWEST_PLACES)];
        self.displaced.clear();
        self.keys = 0;
        for number in 0..self.older.len() as u32 {
            if let Some(newest) = self.make_newest(self.key, values, row_at(values, arity, number), number) {
                *newest = number;
            }
        }
    }

    #[inline(always)]
    pub fn find(&self, key: Columns, values: &[Value], arity: usize, wanted: &[Value]) -> Option<u32> {
        match *self.places.get(self.place(wanted.iter().copied()))? {
            NO_ROW => None,
            held if has_key(key, row_at(values, arity, held), wanted.iter().copied()) => Some(held),
            _ => self.find_displaced(values, arity, wanted),
        }
    }

    #[inline(never)]
    fn find_displaced(&self, values: &[Value], arity: usize, wanted: &[Value]) -> Option<u32> {
        let is_wanted = |&at: &u32| has_key(self.key, row_at(values, arity, at), wanted.iter().copied());
        self.displaced.find(hash_values(wanted.iter().copied()), is_wanted).copied()
    }

    /// Clearing costs the capacity, which one large batch must not impose on all that follow.
    pub fn clear(&mut self) {
        self.older.clear();
        self.places.truncate((4096 + 64 * std::mem::take(&mut self.keys)).next_power_of_two());
        self.places.fill(NO_ROW);
        clear_in_proportion(&mut self.displaced);
    }
}

pub(super) fn clear_in_proportion(table: &mut HashTable<u32>) {
    if table.capacity() > 4096 + 64 * table.len() { *table = HashTable::new() } else { table.clear() }
}
