//! Copying a unit's results back into the store that it was built above.

use rustc_hash::FxHashMap;

use super::Terms;
use crate::base::stack::with_stack;
use crate::base::value::{Constructor, Value};

pub(crate) struct Importer<'a> {
    unit: &'a Terms,
    copied: FxHashMap<Value, Value>,
}

impl<'a> Importer<'a> {
    pub fn new(unit: &'a Terms) -> Self {
        Importer { unit, copied: FxHashMap::default() }
    }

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

    /// A key that the unit made gets another number, and so another place in the trie. Other keys stay put.
    fn import_map(&mut self, map: Value, into: &mut Terms) -> Value {
        let mut moved = Vec::new();
        let kept = self.import_without_own_keys(map, into, &mut moved);
        moved.into_iter().fold(kept, |map, (key, value)| {
            let (key, value) = (self.import(key, into), self.import(value, into));
            into.insert(map, key, value)
        })
    }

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
