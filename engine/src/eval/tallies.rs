//! Counts the elements for which each `forall` in progress holds.

use crate::base::value::Value;

#[derive(Debug, Default)]
pub(super) struct Tallies {
    open: Vec<Tally>,
    /// One flag for each element, so that a second proof of it is not counted again.
    ticked: Vec<bool>,
    saved: Vec<Value>,
}

#[derive(Debug)]
struct Tally {
    remaining: u32,
    first_flag: u32,
    first_saved: u32,
}

impl Tallies {
    #[inline]
    pub fn open(&mut self, size: usize, saved: &[Value]) -> Value {
        let (first_flag, first_saved) = (self.ticked.len() as u32, self.saved.len() as u32);
        self.open.push(Tally { remaining: size as u32, first_flag, first_saved });
        self.ticked.resize(self.ticked.len() + size, false);
        self.saved.extend_from_slice(saved);
        Value::count(self.open.len() - 1)
    }

    /// If this was the last element, fills `saved` and returns true.
    #[inline]
    pub fn tick(&mut self, tally: Value, position: Value, saved: &mut [Value]) -> bool {
        let tally = &mut self.open[tally.payload() as usize];
        if std::mem::replace(&mut self.ticked[(tally.first_flag + position.payload()) as usize], true) {
            return false;
        }
        tally.remaining -= 1;
        if tally.remaining == 0 {
            saved.copy_from_slice(&self.saved[tally.first_saved as usize..][..saved.len()]);
        }
        tally.remaining == 0
    }

    pub fn clear(&mut self) {
        self.open.clear();
        self.ticked.clear();
        self.saved.clear();
    }
}

impl super::Database<'_> {
    #[inline]
    pub(crate) fn open_tally(&self, size: Value, saved: &[Value]) -> Option<Value> {
        let size = size.payload() as usize;
        self.spend(size / 16);
        (size > 0 && !self.is_exhausted()).then(|| self.tallies.borrow_mut().open(size, saved))
    }

    #[inline]
    pub(crate) fn tick_tally(&self, tally: Value, position: Value, saved: &mut [Value]) -> bool {
        self.tallies.borrow_mut().tick(tally, position, saved)
    }
}
