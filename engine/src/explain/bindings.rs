//! The variables of a rule being replayed, and the expressions and patterns over them.

use super::Replay;
use crate::rules::{Expr, Var};
use crate::schema::RelationId;
use crate::value::{Node, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    Unbound,
    /// The premise that should have bound it failed.
    Poisoned,
    Bound(Value, Origin),
}

/// Where a value came from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// The node that the binding premise was about.
    pub node: Option<Node>,
    /// The judgement that gave it as an answer.
    pub answer_of: Option<RelationId>,
    /// Whether it follows from the program's text alone, with no context.
    pub is_syntax: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings(Vec<Slot>);

impl Bindings {
    pub fn slot(&self, var: Var) -> Slot {
        self.0.get(var.0 as usize).copied().unwrap_or(Slot::Unbound)
    }

    pub fn set(&mut self, var: Var, slot: Slot) {
        let index = var.0 as usize;
        self.0.resize(self.0.len().max(index + 1), Slot::Unbound);
        self.0[index] = slot;
    }

    pub fn bound(&self, var: Var) -> Option<(Value, Origin)> {
        if let Slot::Bound(value, origin) = self.slot(var) { Some((value, origin)) } else { None }
    }

    pub fn value(&self, var: Var) -> Option<Value> {
        self.bound(var).map(|(value, _)| value)
    }

    pub fn can_evaluate(&self, expr: &Expr) -> bool {
        expr.is_evaluable(&|var| self.bound(var).is_some())
    }

    pub fn any_poisoned(&self, variables: impl IntoIterator<Item = Var>) -> bool {
        variables.into_iter().any(|var| self.slot(var) == Slot::Poisoned)
    }

    /// Poisons those that have no value.
    pub fn poison(&mut self, variables: impl IntoIterator<Item = Var>) {
        for var in variables {
            if self.slot(var) == Slot::Unbound {
                self.set(var, Slot::Poisoned);
            }
        }
    }
}

/// Why a premise has no solution.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Miss<'r> {
    /// This call or look-up has no result.
    NoValue(&'r Expr),
    /// A test or pattern failed, after this many parts of the pattern had matched.
    Differs(usize),
}

impl Miss<'_> {
    pub fn depth(self) -> usize {
        if let Miss::Differs(depth) = self { depth } else { 0 }
    }
}

/// One match in progress.
struct Matching<'r, 'b> {
    bindings: &'b mut Bindings,
    origin: Origin,
    depth: usize,
    computed: Vec<(&'r Expr, Value)>,
}

impl<'r> Replay<'r> {
    pub fn evaluate_all(
        &self,
        exprs: impl IntoIterator<Item = &'r Expr>,
        bindings: &Bindings,
    ) -> Result<Vec<Value>, Miss<'r>> {
        exprs.into_iter().map(|expr| self.evaluate(expr, bindings)).collect()
    }

    pub fn evaluate(&self, expr: &'r Expr, bindings: &Bindings) -> Result<Value, Miss<'r>> {
        let value = match expr {
            Expr::Var(var) => bindings.value(*var),
            Expr::Wildcard => None,
            Expr::Constant(value) => Some(*value),
            Expr::Construct(constructor, fields) => {
                let fields = self.evaluate_all(fields, bindings)?;
                Some(self.database.terms.borrow_mut().construct(*constructor, &fields))
            }
            Expr::List(items, tail) => {
                let (items, tail) = (self.evaluate_all(items, bindings)?, self.evaluate(tail, bindings)?);
                Some(self.database.terms.borrow_mut().prepend(&items, tail))
            }
            Expr::Builtin(builtin, parts) => {
                self.database.builtin(*builtin, &self.evaluate_all(parts, bindings)?, None)
            }
            Expr::Call(function, parts) => self.database.call(*function, &self.evaluate_all(parts, bindings)?, None),
        };
        value.ok_or(Miss::NoValue(expr))
    }

    /// The bindings under which each pattern matches its value. A poisoned variable matches anything, and so does a
    /// computation whose operands are not known yet.
    pub fn unify(
        &self,
        pairs: impl IntoIterator<Item = (&'r Expr, Value)>,
        bindings: &Bindings,
        origin: Origin,
    ) -> Result<Bindings, Miss<'r>> {
        let mut bindings = bindings.clone();
        let mut matching = Matching { bindings: &mut bindings, origin, depth: 0, computed: Vec::new() };
        if !pairs.into_iter().all(|(pattern, value)| self.destructure(pattern, value, &mut matching)) {
            return Err(Miss::Differs(matching.depth));
        }
        let Matching { depth, computed, .. } = matching;
        for (expr, value) in computed {
            if bindings.can_evaluate(expr) && self.evaluate(expr, &bindings)? != value {
                return Err(Miss::Differs(depth));
            }
        }
        Ok(bindings)
    }

    fn destructure(&self, pattern: &'r Expr, value: Value, matching: &mut Matching<'r, '_>) -> bool {
        let terms = self.database.terms.borrow();
        match pattern {
            Expr::Wildcard => true,
            Expr::Var(var) => match matching.bindings.slot(*var) {
                Slot::Bound(earlier, _) => earlier == value,
                Slot::Poisoned => true,
                Slot::Unbound => {
                    matching.bindings.set(*var, Slot::Bound(value, matching.origin));
                    true
                }
            },
            Expr::Constant(constant) => {
                matching.depth += usize::from(*constant == value);
                *constant == value
            }
            Expr::Construct(constructor, patterns) => terms.fields_if(value, *constructor).is_some_and(|fields| {
                matching.depth += 1;
                patterns.iter().zip(fields).all(|(pattern, &field)| self.destructure(pattern, field, matching))
            }),
            Expr::List(items, tail) => {
                let rest = items.iter().try_fold(value, |list, item| {
                    let (head, rest) = terms.split(list)?;
                    matching.depth += 1;
                    self.destructure(item, head, matching).then_some(rest)
                });
                rest.is_some_and(|rest| self.destructure(tail, rest, matching))
            }
            Expr::Builtin(..) | Expr::Call(..) => {
                matching.computed.push((pattern, value));
                true
            }
        }
    }
}
