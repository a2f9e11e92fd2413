//! The results of the calls of one function.

use crate::base::{Value, hash_values};

/// Stands for the result in a slot that is free. Its tag is no value's.
const VACANT: Value = Value(u32::MAX - 1);
/// With fewer slots than this, growing again soon would cost more than the memory does.
const SMALL: usize = 512;

/// An open hash table whose slots hold the arguments and then the result, so that a call reads one line of memory.
#[derive(Default)]
pub(super) struct Memo {
    slots: Vec<Value>,
    /// One less than the number of slots, which is a power of two.
    mask: usize,
    calls: usize,
}

impl Memo {
    #[inline(always)]
    pub fn get(&self, arguments: &[Value]) -> Option<Value> {
        let (width, mut at) = (arguments.len() + 1, hash_values(arguments.iter().copied()) as usize);
        loop {
            at &= self.mask;
            let (&result, known) = self.slots.get(at * width..(at + 1) * width)?.split_last()?;
            if result == VACANT {
                return None;
            } else if known.iter().zip(arguments).all(|(known, argument)| known == argument) {
                return Some(result);
            }
            at += 1;
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, arguments: &[Value], result: Value) {
        if 8 * self.calls >= 5 * self.mask {
            self.grow(arguments.len());
        }
        self.calls += 1;
        self.place(arguments, result);
    }

    #[inline(always)]
    fn place(&mut self, arguments: &[Value], result: Value) {
        let (width, mut at) = (arguments.len() + 1, hash_values(arguments.iter().copied()) as usize & self.mask);
        while self.slots[(at + 1) * width - 1] != VACANT {
            at = (at + 1) & self.mask;
        }
        let slot = &mut self.slots[at * width..(at + 1) * width];
        slot[..arguments.len()].copy_from_slice(arguments);
        slot[arguments.len()] = result;
    }

    #[cold]
    fn grow(&mut self, arity: usize) {
        let count = (self.mask + 1) * if self.mask < SMALL { 8 } else { 2 };
        let old = std::mem::replace(&mut self.slots, vec![VACANT; count * (arity + 1)]);
        self.mask = count - 1;
        for slot in old.chunks_exact(arity + 1).filter(|slot| slot[arity] != VACANT) {
            match *slot {
                [a, result] => self.place(&[a], result),
                [a, b, result] => self.place(&[a, b], result),
                [a, b, c, result] => self.place(&[a, b, c], result),
                _ => self.place(&slot[..arity], slot[arity]),
            }
        }
    }
}
