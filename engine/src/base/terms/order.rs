//! The order of values, which is used for `<`, `min` and `max`, and wherever results are sorted.
//!
//! Comparing words would be faster. But the word of a symbol or term says when it was made, which varies with the
//! executor and the number of threads, and results must not. So this order looks only at structure.

use std::cmp::Ordering;

use super::Terms;
use crate::base::stack::with_stack;
use crate::base::value::{Constructor, Tag, Value};

impl Terms {
    /// Orders two values of one type: numbers by size, symbols by text, nodes by number, terms by constructor and
    /// then by fields, lists and maps as sequences.
    #[inline]
    pub(crate) fn compare(&self, a: Value, b: Value) -> Ordering {
        match (a.as_small(), b.as_small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.compare_stored(a, b),
        }
    }

    fn compare_stored(&self, a: Value, b: Value) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        if let (Some(a), Some(b)) = (self.as_number(a), self.as_number(b)) {
            return a.cmp(&b);
        }
        if a.is(Tag::Symbol) {
            return self.text(a).cmp(self.text(b));
        }
        match (self.destruct(a), self.destruct(b)) {
            (Some((Constructor::MAP_LEAF | Constructor::MAP_BRANCH, _)), _) => with_stack(|| self.compare_maps(a, b)),
            (Some(a), Some(b)) => a.0.cmp(&b.0).then_with(|| with_stack(|| self.compare_rows(a.1, b.1))),
            // A parsed node comes before a built one.
            (left, right) => left.is_some().cmp(&right.is_some()).then(a.0.cmp(&b.0)),
        }
    }

    /// Orders two maps as if each were the list of its entries, sorted by key. The least key at which they differ
    /// decides, so nothing is sorted, and the subtrees that they share are not searched for it.
    fn compare_maps(&self, a: Value, b: Value) -> Ordering {
        let mut unshared = Vec::new();
        self.collect_unshared([a, b], &mut unshared);
        let keys = unshared.iter().map(|entry| entry.0).filter(|&key| self.get(a, key) != self.get(b, key));
        let Some(key) = keys.min_by(|&a, &b| self.compare(a, b)) else { return Ordering::Equal };
        // If only one map has that key, the other's list either goes on with a greater key or has ended. Thus `{1, 3}`
        // comes after `{1, 2}`, but `{1}` comes before it.
        let lacking = |map| match self.entries(map).iter().any(|entry| self.compare(entry.0, key).is_gt()) {
            true => Ordering::Greater,
            false => Ordering::Less,
        };
        match (self.get(a, key), self.get(b, key)) {
            (Some(a), Some(b)) => self.compare(a, b),
            (None, _) => lacking(a),
            (_, None) => lacking(b).reverse(),
        }
    }

    /// Orders two rows of one relation by their first difference, in order of value.
    pub fn compare_rows(&self, a: &[Value], b: &[Value]) -> Ordering {
        let first_difference = a.iter().zip(b).find(|(a, b)| a != b);
        first_difference.map_or(a.len().cmp(&b.len()), |(&a, &b)| self.compare(a, b))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use fastrand::Rng;

    use super::*;

    /// Checks that every pair of models compares as the values that are built from them do.
    fn assert_same_order<M: Ord + std::fmt::Debug>(models: &[M], build: impl Fn(&mut Terms, &M) -> Value) {
        let mut terms = Terms::default();
        let values: Vec<Value> = models.iter().map(|model| build(&mut terms, model)).collect();
        for (a, &left) in models.iter().zip(&values) {
            for (b, &right) in models.iter().zip(&values) {
                assert_eq!(terms.compare(left, right), a.cmp(b), "{a:?} against {b:?}");
            }
        }
    }

    #[test]
    fn numbers_are_ordered_by_size_whether_small_or_stored() {
        let edge = 1 << 28;
        let numbers = [i64::MAX, 0, -edge - 1, edge, -1, i64::MIN, edge - 1, 7, -edge, 1 << 50];
        assert_same_order(&numbers, |terms, &number| terms.number(number));
    }

    #[test]
    fn symbols_are_ordered_by_text_and_not_by_when_they_were_made() {
        assert_same_order(&["b", "ab", "", "é", "a", "B"], |terms, text| terms.symbol(text));
    }

    #[test]
    fn terms_are_ordered_by_constructor_and_then_by_fields() {
        let models = [(2, vec![1, 9]), (1, vec![]), (2, vec![2, 0]), (0, vec![5]), (2, vec![1, -3]), (0, vec![4])];
        assert_same_order(&models, |terms, (constructor, fields)| {
            let fields: Vec<Value> = fields.iter().map(|&field| terms.number(field)).collect();
            terms.construct(Constructor::declared(*constructor), &fields)
        });
    }

    #[test]
    fn lists_are_ordered_by_their_items_before_their_length() {
        assert_same_order(&["b", "aaa", "", "ab", "a", "aab"], |terms, text| {
            let items: Vec<Value> = text.bytes().map(|byte| terms.number(byte.into())).collect();
            terms.list(&items)
        });
    }

    #[test]
    fn maps_are_ordered_as_their_sorted_lists_of_entries() {
        let mut rng = Rng::with_seed(1);
        // The trie puts 16 and 32 before 1, so its order is not that of the keys.
        let keys = [-1, 1, 2, 16, 17, 32];
        let mut random = || (0..rng.usize(0..8)).map(|_| (keys[rng.usize(..keys.len())], rng.i64(0..2))).collect();
        let models: Vec<BTreeMap<i64, i64>> = (0..100).map(|_| random()).collect();
        assert_same_order(&models, |terms, model| {
            let entries: Vec<_> = model.iter().map(|(&key, &value)| (terms.number(key), terms.number(value))).collect();
            terms.map(&entries)
        });
    }
}
