//! Checked expressions and patterns.

use super::{Builtin, FunctionId, Rules, Var};
use crate::base::{Constructor, RelationId, Type, Value, with_stack};
use crate::rules::builtins::Sort;

/// An expression, or a pattern. Matching goes left to right, depth first: an unbound variable is bound, a bound one
/// compared, and a `Builtin` or `Call` is evaluated and compared after everything else that is matched with it.
#[derive(Debug)]
pub(crate) enum Expr {
    Var(Var),
    Wildcard,
    /// Any part without variables, wildcards, builtins or calls is folded to one of these.
    Constant(Value),
    /// A term or, with [`Constructor::RECORD`], a record. With the constructor of a form it builds a node, and is then
    /// never a pattern: the mode check makes atoms of those.
    Construct(Constructor, Vec<Expr>),
    /// `[items | tail]`, with at least one item. A closed list's tail is the constant `[]`.
    List(Vec<Expr>, Box<Expr>),
    /// A built-in that takes any number of operands in the source takes two here.
    Builtin(Builtin, Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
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

    /// The function that this expression itself calls, directly or to merge two maps.
    pub fn callee(&self) -> Option<FunctionId> {
        match self {
            Expr::Call(function, _) => Some(*function),
            Expr::Builtin(builtin, _) => builtin.merge(),
            _ => None,
        }
    }

    /// Its type, where a declaration shows that.
    pub fn ty(&self, rules: &Rules, of_variable: &dyn Fn(Var) -> Type) -> Option<Type> {
        match self {
            Expr::Var(var) => Some(of_variable(*var)),
            Expr::Call(id, _) => rules.function(*id).result.clone(),
            Expr::Builtin(builtin, operands) => Some(match builtin.definition().result {
                Sort::Number => Type::Number,
                Sort::Symbol => Type::Symbol,
                result => {
                    match (builtin.definition().parameters[0].1, with_stack(|| operands[0].ty(rules, of_variable))?) {
                        (Sort::Map, Type::Map(_, value)) if result == Sort::V => *value,
                        (Sort::Map, Type::Map(key, _)) if result == Sort::Ks => Type::List(key),
                        (_, first) => first,
                    }
                }
            }),
            _ => None,
        }
    }

    /// The form that it is written as, if it is one.
    pub fn form(&self) -> Option<RelationId> {
        if let Expr::Construct(constructor, _) = self { constructor.form() } else { None }
    }

    /// Whether matching it would have to match a form. The arguments of a call are evaluated, so they do not count.
    pub fn matches_forms(&self) -> bool {
        let is_term = matches!(self, Expr::Construct(..) | Expr::List(..));
        self.form().is_some() || (is_term && with_stack(|| self.parts().any(Expr::matches_forms)))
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
