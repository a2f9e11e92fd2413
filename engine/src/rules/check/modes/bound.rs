//! The set of variables that have a value, and what an expression needs beyond it.
//!
//! An expression can be *evaluated* if all its variables are bound and it has no `_`. Less is needed to *match* it as a
//! pattern, since matching binds variables. Only its *computed* parts, the operators and calls, have to be evaluated:
//! `[x, y + 1]` binds `x` but needs `y`.

use crate::base::with_stack;
use crate::rules::core::{Expr, Var};

#[derive(Clone, Default)]
pub(super) struct Bound {
    /// Whether each variable is bound.
    flags: Vec<bool>,
    /// The bound variables in the order added, so that [`Bound::nested`] can undo the latest.
    added: Vec<Var>,
}

/// Something that has no value where one is needed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lack {
    Variable(Var),
    Wildcard,
}

impl Bound {
    pub fn has(&self, var: Var) -> bool {
        self.flags.get(var.0 as usize) == Some(&true)
    }

    pub fn add(&mut self, var: Var) {
        let index = var.0 as usize;
        if index >= self.flags.len() {
            self.flags.resize((index + 1).next_multiple_of(32), false);
        }
        self.added.extend((!std::mem::replace(&mut self.flags[index], true)).then_some(var));
    }

    /// Runs `work`, and forgets the variables that it adds.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Bound) -> T) -> T {
        let outer = self.added.len();
        let result = with_stack(|| work(self));
        self.added.drain(outer..).for_each(|var| self.flags[var.0 as usize] = false);
        result
    }

    /// Adds what matching `pattern` binds.
    pub fn add_pattern(&mut self, pattern: &Expr) {
        match pattern {
            Expr::Var(var) => self.add(*var),
            Expr::Builtin(..) | Expr::Call(..) => {}
            _ => pattern.parts().for_each(|part| with_stack(|| self.add_pattern(part))),
        }
    }

    /// The first thing that keeps `expr` from being evaluated.
    pub fn lacks(&self, expr: &Expr) -> Option<Lack> {
        match expr {
            Expr::Var(var) => (!self.has(*var)).then_some(Lack::Variable(*var)),
            Expr::Wildcard => Some(Lack::Wildcard),
            _ => expr.parts().find_map(|part| with_stack(|| self.lacks(part))),
        }
    }

    /// The first thing that keeps these patterns from being matched together. Computed parts are evaluated last, so
    /// they may use what the other parts bind: `edge(x + 1, x)` needs nothing.
    pub fn lacks_to_match<'e>(&self, patterns: impl IntoIterator<Item = &'e Expr> + Clone) -> Option<Lack> {
        // Usually nothing is lacking even before matching, and then the set need not be copied.
        patterns.clone().into_iter().find_map(|pattern| self.lacks_in_computed(pattern))?;
        let mut after = self.clone();
        patterns.clone().into_iter().for_each(|pattern| after.add_pattern(pattern));
        patterns.into_iter().find_map(|pattern| after.lacks_in_computed(pattern))
    }

    /// The first thing that keeps a computed part of `pattern` from being evaluated.
    pub fn lacks_in_computed(&self, pattern: &Expr) -> Option<Lack> {
        match pattern {
            Expr::Builtin(..) | Expr::Call(..) => self.lacks(pattern),
            _ => pattern.parts().find_map(|part| with_stack(|| self.lacks_in_computed(part))),
        }
    }
}
