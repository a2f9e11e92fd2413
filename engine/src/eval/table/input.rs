//! Makes a table of the facts that a front end gave, without copying them.
//!
//! A relation is a set, but a front end may state a fact twice. Hashing every row to find out would be slow for a large
//! program, so two cheaper proofs are tried first: that each row is the form of a different node, or that the rows are
//! sorted and no neighbours are equal.

use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Table, row_at};
use crate::base::{Form, InputRows, hash_values};
use crate::plan::{TableSpec, has_column};

/// Rows with the same first value are compared in pairs, which takes quadratic time. More than this many are hashed.
const LONGEST_RUN: u32 = 8;

impl Table {
    /// The table of an input relation that no rule adds to. No index is made until it is used.
    pub fn of_input(spec: &TableSpec, input: InputRows, forms: &Arc<Vec<Form>>) -> Table {
        let are_forms = input.forms == input.len;
        let keys = spec.indexes.iter().filter(|&&key| !(are_forms && has_column(key, 0)));
        let mut table = Table {
            arity: spec.arity,
            values: input.values,
            len: if spec.arity == 0 { input.len.min(1) } else { input.len },
            others: keys.map(|&key| (key, Default::default())).collect(),
            forms: are_forms.then(|| (spec.relation, Arc::clone(forms))),
            ..Table::default()
        };
        if !are_forms && !table.is_plainly_a_set() {
            table.drop_repeats();
        }
        table
    }

    /// Whether one pass shows that no row is repeated. Front ends mostly state facts in order of node, and then a
    /// repeat could only be in the same run of rows as its original. False means only that this test cannot tell.
    fn is_plainly_a_set(&self) -> bool {
        let mut run = 0;
        (1..self.len).all(|number| {
            let (row, previous) = (self.row(number), self.row(number - 1)[0]);
            run = if row[0] == previous { run + 1 } else { 0 };
            previous.0 <= row[0].0 && run < LONGEST_RUN && (number - run..number).all(|near| self.row(near) != row)
        })
    }

    /// Keeps the first of each group of equal rows, in order, moving rows down over the gaps.
    fn drop_repeats(&mut self) {
        let (arity, mut seen, mut kept) = (self.arity, HashTable::with_capacity(self.len as usize), 0);
        for number in 0..self.len {
            let row = |at: u32| row_at(&self.values, arity, at);
            let hash = |at: &u32| hash_values(row(*at).iter().copied());
            if let Entry::Vacant(vacant) = seen.entry(hash(&number), |&at| row(at) == row(number), hash) {
                vacant.insert(kept);
                if kept != number {
                    let from = number as usize * arity;
                    self.values.copy_within(from..from + arity, kept as usize * arity);
                }
                kept += 1;
            }
        }
        self.values.truncate(kept as usize * arity);
        self.len = kept;
    }
}
