//! The limit on how deep syntax may nest.
//!
//! A parser never overflows its stack, which grows as needed. The limit bounds the memory and time that deep input can
//! take, in the parser and in everything that walks its tree later.

use std::cell::Cell;

use super::{Parsed, Reason, SyntaxError, TokenKind, Tokens, with_stack};

/// How deep a program or a rule file may nest, unless the user says otherwise.
pub const DEFAULT_MAX_NESTING: usize = 50_000;

/// The message for syntax that is nested past `limit`.
pub fn too_deep(limit: usize) -> String {
    format!("this is nested more than {limit} deep, which is the limit (--max-nesting raises it)")
}

/// Counts the depth of a recursive parser.
#[derive(Debug)]
pub struct Nesting {
    depth: Cell<usize>,
    limit: usize,
}

impl Nesting {
    /// At the top of a file.
    pub fn up_to(limit: usize) -> Self {
        Nesting { depth: Cell::new(0), limit }
    }

    /// Runs `parser` one level deeper, with stack enough, or refuses to go past the limit.
    #[inline]
    pub fn enter<'a, K: TokenKind, T>(
        &self,
        input: Tokens<'a, K>,
        parser: impl FnOnce(Tokens<'a, K>) -> Parsed<'a, K, T>,
    ) -> Parsed<'a, K, T> {
        let depth = self.depth.get();
        self.depth.set(self.above(depth, input)?);
        let result = with_stack(|| parser(input));
        self.depth.set(depth);
        result
    }

    /// One more than `depth`, if that is within the limit.
    #[inline]
    pub(crate) fn above<K: TokenKind>(&self, depth: usize, at: Tokens<K>) -> Result<usize, nom::Err<SyntaxError>> {
        if depth < self.limit { Ok(depth + 1) } else { Err(nom::Err::Failure(at.error(Reason::TooDeep(self.limit)))) }
    }
}
