//! Finds the rows of a table that have a key.

use hashbrown::HashTable;

use super::{NO_ROW, row_at};
use crate::plan::Columns;
use crate::value::{Value, hash_values};

#[derive(Debug)]
pub(super) struct Index {
    pub key: Columns,
    newest: HashTable<u32>,
    /// Takes the place of `newest` when the key is one column of dense numbers, such as nodes.
    by_number: Vec<u32>,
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

impl Index {
    pub fn new(key: Columns) -> Index {
        Index { key, newest: HashTable::new(), by_number: Vec::new(), older: Vec::new() }
    }

    /// Makes room for exactly these rows. No other row may be linked afterwards.
    pub fn expect(&mut self, values: &[Value], arity: usize) {
        let rows = values.len() / arity;
        self.older.reserve(rows);
        if self.key.is_power_of_two() && rows > 0 {
            let keys = || values[self.key.trailing_zeros() as usize..].iter().step_by(arity);
            let size = keys().map(|key| key.payload() as usize + 1).max().unwrap_or(0);
            if size <= 16 * rows && keys().zip(keys().skip(1)).all(|(a, b)| a.has_tag_of(*b)) {
                self.by_number = vec![NO_ROW; size];
            }
        }
    }

    /// Where the newest row with the key of `row` is kept. It holds `NO_ROW` for a new key, and must then be set.
    #[inline(always)]
    pub fn slot(&mut self, values: &[Value], row: &[Value]) -> &mut u32 {
        if !self.by_number.is_empty() {
            return &mut self.by_number[row[self.key.trailing_zeros() as usize].payload() as usize];
        }
        match self.key {
            0b1 => self.hashed_slot::<0b1>(values, row),
            0b11 => self.hashed_slot::<0b11>(values, row),
            0b111 => self.hashed_slot::<0b111>(values, row),
            0b1111 => self.hashed_slot::<0b1111>(values, row),
            _ => self.hashed_slot::<0>(values, row),
        }
    }

    /// `KEY` is this index's key, or 0 if that is not known when compiling.
    #[inline(always)]
    fn hashed_slot<const KEY: Columns>(&mut self, values: &[Value], row: &[Value]) -> &mut u32 {
        let key = if KEY == 0 { self.key } else { KEY };
        let stored = move |at: &u32| key_of(if KEY == 0 { key } else { KEY }, row_at(values, row.len(), *at));
        let hash = hash_values(key_of(key, row));
        let has_key = |at: &u32| stored(at).zip(key_of(if KEY == 0 { key } else { KEY }, row)).all(|(a, b)| a == b);
        match self.newest.find_entry(hash, has_key) {
            Ok(found) => found.into_mut(),
            Err(absent) => absent.into_table().insert_unique(hash, NO_ROW, |at| hash_values(stored(at))).into_mut(),
        }
    }

    #[inline(always)]
    pub fn find(&self, key: Columns, values: &[Value], arity: usize, wanted: &[Value]) -> Option<u32> {
        let has_key = |at: u32| key_of(key, row_at(values, arity, at)).zip(wanted).all(|(a, b)| a == *b);
        if wanted.len() == 1 && !self.by_number.is_empty() {
            return self.by_number.get(wanted[0].payload() as usize).copied().filter(|&at| at != NO_ROW && has_key(at));
        }
        self.newest.iter_hash(hash_values(wanted.iter().copied())).copied().find(|&at| has_key(at))
    }

    pub fn clear(&mut self) {
        self.older.clear();
        clear_in_proportion(&mut self.newest);
    }
}

/// Clearing costs a table's capacity, which one large batch must not impose on all that follow.
pub(super) fn clear_in_proportion(table: &mut HashTable<u32>) {
    if table.capacity() > 4096 + 64 * table.len() { *table = HashTable::new() } else { table.clear() }
}
