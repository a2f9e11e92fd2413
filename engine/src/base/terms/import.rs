//! Copies values from a worker's store into the main store.
//!
//! A worker builds terms in a layer of its own, whose positions mean nothing to other stores. When it has finished, the
//! terms that its results refer to are built again in the main store. The rest are dropped with the layer.

use rustc_hash::FxHashMap;

use super::Terms;
use crate::base::stack::with_stack;
use crate::base::value::{Constructor, Value};

pub(crate) struct Importer<'a> {
    /// The store of the worker, which solved some goals of a unit.
    unit: &'a Terms,
    /// The copy of each value so far. Terms share their parts, so without this the work could be exponential.
    copied: FxHashMap<Value, Value>,
}

impl<'a> Importer<'a> {
    pub fn new(unit: &'a Terms) -> Self {
        Importer { unit, copied: FxHashMap::default() }
    }

    /// The same value in `into`, which must hold the base that the worker's store was built above.
    #[inline]
    pub fn import(&mut self, value: Value, into: &mut Terms) -> Value {
        if self.unit.owns(value) { self.copy(value, into) } else { value }
    }

    fn copy(&mut self, value: Value, into: &mut Terms) -> Value {
        if let Some(&copy) = self.copied.get(&value) {
            return copy;
        }
        let copy = with_stack(|| match self.unit.destruct(value) {
            None => into.symbol(self.unit.text(value)),
            Some((Constructor::MAP_BRANCH, _)) => self.import_map(value, into),
            Some((constructor, fields)) => {
                let fields: Vec<Value> = fields.iter().map(|&field| self.import(field, into)).collect();
                into.construct(constructor, &fields)
            }
        });
        self.copied.insert(value, copy);
        copy
    }

    /// A map cannot be copied field by field, because its shape depends on the words of its keys. A key that the worker
    /// made becomes another word, and so belongs elsewhere in the trie. Such entries are taken out and inserted again,
    /// while the others keep their places.
    fn import_map(&mut self, map: Value, into: &mut Terms) -> Value {
        let mut moved = Vec::new();
        let kept = self.import_without_own_keys(map, into, &mut moved);
        moved.into_iter().fold(kept, |map, (key, value)| {
            let (key, value) = (self.import(key, into), self.import(value, into));
            into.insert(map, key, value)
        })
    }

    /// Copies a map without the entries whose keys the worker made. Those are added to `moved`.
    fn import_without_own_keys(&mut self, map: Value, into: &mut Terms, moved: &mut Vec<(Value, Value)>) -> Value {
        if !self.unit.owns(map) {
            return map;
        }
        match self.unit.as_leaf(map) {
            Some((key, value)) if self.unit.owns(key) => {
                moved.push((key, value));
                Value::EMPTY_MAP
            }
            Some(_) => self.import(map, into),
            None => {
                let children = self.unit.children(map, 0).map(|child| self.import_without_own_keys(child, into, moved));
                into.branch(&children, children.iter().map(|&child| into.length(child)).sum())
            }
        }
    }
}
