//! Lists, as shared cells that know their length.

use super::Terms;
use crate::base::value::{Constructor, Value};

impl Terms {
    /// The list of these items.
    pub fn list(&mut self, items: &[Value]) -> Value {
        self.prepend(items, Value::EMPTY_LIST)
    }

    /// The items of a list, in order.
    pub fn items(&self, mut list: Value) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let (head, tail) = self.split(list)?;
            list = tail;
            Some(head)
        })
    }

    pub(crate) fn prepend(&mut self, items: &[Value], mut list: Value) -> Value {
        let first_length = self.length(list) + 1;
        for (length, &item) in (first_length..).zip(items.iter().rev()) {
            list = self.construct(Constructor::CONS, &[item, list, Value::count(length)]);
        }
        list
    }

    #[inline]
    pub(crate) fn split(&self, list: Value) -> Option<(Value, Value)> {
        self.unpack(list, Constructor::CONS).map(|[head, tail]| (head, tail))
    }

    /// The number of items in a list or of entries in a map.
    #[inline]
    pub(crate) fn length(&self, collection: Value) -> usize {
        match self.destruct(collection) {
            Some((Constructor::CONS, &[_, _, length]) | (Constructor::MAP_BRANCH, &[length, ..])) => {
                length.payload() as usize
            }
            Some((Constructor::MAP_LEAF, _)) => 1,
            _ => 0,
        }
    }
}
