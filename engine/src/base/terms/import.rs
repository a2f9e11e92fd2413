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

#[cfg(test)]
mod tests {
    use super::*;

    const PAIR: Constructor = Constructor::RECORD;

    /// Checks that a value which a worker builds and exports is the one that the main store would have built.
    fn assert_imports(build: impl Fn(&mut Terms) -> Value) {
        let mut main = Terms::default();
        shared_map(&mut main);
        let base = main.lend();
        let mut worker = Terms::above(&base);
        let built = build(&mut worker);
        let worker = worker.detach();
        main.take_back(base);
        // These stand for the results of another worker. They take the positions that this one used.
        for text in ["other", "k7", "k3"] {
            let symbol = main.symbol(text);
            main.list(&[symbol]);
        }
        let imported = Importer::new(&worker).import(built, &mut main);
        assert_eq!(imported, build(&mut main));
    }

    fn shared_map(terms: &mut Terms) -> Value {
        let entries: Vec<_> = (0..20).map(|n| (terms.symbol(&format!("shared{n}")), terms.number(n))).collect();
        terms.map(&entries)
    }

    #[test]
    fn values_of_the_base_are_imported_unchanged() {
        assert_imports(shared_map);
        assert_imports(|terms| terms.symbol("shared3"));
    }

    #[test]
    fn new_symbols_numbers_and_terms_are_built_again() {
        assert_imports(|terms| {
            let fields = [terms.symbol("new"), terms.number(i64::MIN), shared_map(terms)];
            let record = terms.construct(PAIR, &fields);
            terms.list(&[record, fields[0]])
        });
    }

    #[test]
    fn entries_with_new_keys_move_to_their_new_places_in_a_map() {
        assert_imports(|terms| {
            let shared = shared_map(terms);
            (0..40).fold(shared, |map, n| {
                let (key, value) = (terms.symbol(&format!("k{n}")), terms.number(n));
                terms.insert(map, key, value)
            })
        });
    }

    #[test]
    fn a_new_value_under_an_old_key_is_imported() {
        assert_imports(|terms| {
            let (map, key, value) = (shared_map(terms), terms.symbol("shared3"), terms.symbol("new"));
            terms.insert(map, key, value)
        });
    }

    #[test]
    fn a_term_whose_tree_is_deep_and_exponentially_large_is_imported() {
        assert_imports(|terms| (0..20_000).fold(Value::NIL, |part, _| terms.construct(PAIR, &[part, part])));
    }
}
