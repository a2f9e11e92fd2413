//! Checked expressions and patterns.

use super::{FunctionId, Var};
use crate::base::stack::with_stack;
use crate::base::value::{Constructor, Value};

/// An expression, or a pattern. Matching goes left to right, depth first: an unbound variable is bound, a bound one
/// compared, and a `Builtin` or `Call` is evaluated and compared after everything else that is matched with it.
#[derive(Debug)]
pub(crate) enum Expr {
    Var(Var),
    Wildcard,
    /// Any part without variables, wildcards, builtins or calls is folded to one of these.
    Constant(Value),
    /// A term or, with [`Constructor::RECORD`], a record.
    Construct(Constructor, Vec<Expr>),
    /// `[items | tail]`, with at least one item. A closed list's tail is the constant `[]`.
    List(Vec<Expr>, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
}

/// Operands come in the order written. Those that take any number of operands in the source take two here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Builtin {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    LogicalAnd,
    LogicalOr,
    LogicalXor,
    LogicalNot,
    /// By the order of values, as is `Max`.
    Min,
    Max,
    Cat,
    Strlen,
    Substr,
    ToString,
    ToNumber,
    Ord,
    /// 1 if the second symbol contains the first, else 0.
    Contains,
    /// 1 if the whole of the second symbol matches the regular expression that is the first, else 0.
    Match,
    /// The list of numbers from a start up to an end, exclusive, by a step; a step of 0 means 1 or -1, as fits.
    Range,
    /// Of a list or a map.
    Length,
    Append,
    Reverse,
    /// `m[k]`.
    Get,
    /// `m[k := v]`.
    Insert,
    Remove,
    Keys,
    /// The map of a list of keys and a list of values as long; a later key wins.
    ToMap,
    Union(FunctionId),
    Intersect(FunctionId),
}

impl Expr {
    /// The expressions directly inside this one, left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (several, last): (&[Expr], _) = match self {
            Expr::Var(_) | Expr::Wildcard | Expr::Constant(_) => (&[], None),
            Expr::Construct(_, parts) | Expr::Builtin(_, parts) | Expr::Call(_, parts) => (parts, None),
            Expr::List(items, tail) => (items, Some(&**tail)),
        };
        several.iter().chain(last)
    }

    pub fn parts_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Expr> {
        let (several, last): (&mut [Expr], _) = match self {
            Expr::Var(_) | Expr::Wildcard | Expr::Constant(_) => (&mut [], None),
            Expr::Construct(_, parts) | Expr::Builtin(_, parts) | Expr::Call(_, parts) => (parts, None),
            Expr::List(items, tail) => (items, Some(&mut **tail)),
        };
        several.iter_mut().chain(last)
    }

    /// Visits this expression and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.parts().for_each(|part| with_stack(|| part.walk(visit)));
    }

    fn has(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }

    /// Whether it has no wildcard and no unbound variable.
    pub fn is_evaluable(&self, is_bound: &impl Fn(Var) -> bool) -> bool {
        !self.has(|part| match part {
            Expr::Var(var) => !is_bound(*var),
            other => matches!(other, Expr::Wildcard),
        })
    }

    /// Whether it has a built-in or a call, which may have no result.
    pub fn computes(&self) -> bool {
        self.has(|part| matches!(part, Expr::Builtin(..) | Expr::Call(..)))
    }

    /// Every variable mentioned, left to right, with repeats.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.walk(&mut |part| {
            if let Expr::Var(var) = part {
                variables.push(*var);
            }
        });
        variables
    }
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        with_stack(|| match self {
            Expr::Var(var) => Expr::Var(*var),
            Expr::Wildcard => Expr::Wildcard,
            Expr::Constant(value) => Expr::Constant(*value),
            Expr::Construct(constructor, fields) => Expr::Construct(*constructor, fields.clone()),
            Expr::List(items, tail) => Expr::List(items.clone(), tail.clone()),
            Expr::Builtin(builtin, operands) => Expr::Builtin(*builtin, operands.clone()),
            Expr::Call(function, arguments) => Expr::Call(*function, arguments.clone()),
        })
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        self.parts_mut().for_each(|part| with_stack(|| *part = Expr::Wildcard));
    }
}
