//! Counts the elements for which each `forall` in progress holds.
//!
//! `forall s in body { ok(g, s) }` asks all its goals at once, and their answers come in any order and in any round. So
//! the rule starts a counter, and saves in it the variables that it needs afterwards. Each element that holds counts
//! down, and the one that reaches zero takes the saved variables and goes on with the rule.

use super::budget::Budget;
use crate::base::Value;

#[derive(Debug, Default)]
pub(super) struct Counters {
    counters: Vec<Counter>,
    /// One flag for each element of each counter, so that a second proof of an element is not counted again.
    is_counted: Vec<bool>,
    saved: Vec<Value>,
}

#[derive(Debug)]
struct Counter {
    remaining: u32,
    first_flag: u32,
    first_saved: u32,
}

impl Counters {
    /// A new counter for `size` elements. There is none for no elements, as the plan has a rule of its own for that.
    #[inline]
    pub fn start(&mut self, budget: &Budget, size: Value, saved: &[Value]) -> Option<Value> {
        let size = size.payload() as usize;
        budget.pay_for_facts(size / 16);
        if size == 0 || budget.is_spent() {
            return None;
        }
        let (first_flag, first_saved) = (self.is_counted.len() as u32, self.saved.len() as u32);
        self.counters.push(Counter { remaining: size as u32, first_flag, first_saved });
        self.is_counted.resize(self.is_counted.len() + size, false);
        self.saved.extend_from_slice(saved);
        Some(Value::count(self.counters.len() - 1))
    }

    /// Counts the element at `position`. If it was the last, fills `saved` and returns true.
    #[inline]
    pub fn count(&mut self, counter: Value, position: Value, saved: &mut [Value]) -> bool {
        let counter = &mut self.counters[counter.payload() as usize];
        if std::mem::replace(&mut self.is_counted[(counter.first_flag + position.payload()) as usize], true) {
            return false;
        }
        counter.remaining -= 1;
        if counter.remaining == 0 {
            saved.copy_from_slice(&self.saved[counter.first_saved as usize..][..saved.len()]);
        }
        counter.remaining == 0
    }

    pub fn clear(&mut self) {
        self.counters.clear();
        self.is_counted.clear();
        self.saved.clear();
    }
}
