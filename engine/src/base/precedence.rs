//! How tightly an operator binds, which both parsing and printing go by.

/// From `@[left = 6]`, `@[right = 1]` or `@[none = 4]`. A higher level binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Precedence {
    pub level: i64,
    pub associativity: Associativity,
}

/// The side on which an operand of the same level needs no parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}
