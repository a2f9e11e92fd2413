//! Recursion of any depth.
//!
//! A generated program or a long list can nest deeper than a thread's stack allows. So whatever recurses over a
//! program, a term or a rule takes each step through [`with_stack`], which allocates more stack when it is needed.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

/// Runs one step of a recursion, on a new piece of stack if this one is nearly full.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}

/// The children of a node in a tree that may be very deep. The derived `Clone`, `PartialEq`, `Hash` and drop of such a
/// tree would overflow the stack, so this wrapper makes each of them go through [`with_stack`].
#[derive(Debug)]
pub(crate) struct Deep<T>(pub Vec<T>);

impl<T> Deref for Deep<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        with_stack(|| Deep(self.0.clone()))
    }
}

impl<T: PartialEq> PartialEq for Deep<T> {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.0 == other.0)
    }
}

impl<T: Eq> Eq for Deep<T> {}

impl<T: Hash> Hash for Deep<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        with_stack(|| self.0.hash(hasher));
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        with_stack(|| self.0.clear());
    }
}
