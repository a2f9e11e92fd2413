//! The named variables that a part of a rule can see.
//!
//! A nested body declares its variables on top of the outer ones. Each declaration is logged, so leaving the body only
//! has to undo the log back to a [`Mark`].

use rustc_hash::FxHashMap;

use crate::rules::check::modes::Variables;
use crate::rules::core::Var;

#[derive(Default)]
pub(super) struct Scope<'a> {
    visible: FxHashMap<&'a str, Var>,
    /// Each name in the order declared, with the variable that it hid.
    declared: Vec<(&'a str, Option<Var>)>,
}

/// A state that a scope can go back to.
pub(super) struct Mark(usize);

impl<'a> Scope<'a> {
    pub fn declare(&mut self, name: &'a str, var: Var) {
        self.declared.push((name, self.visible.insert(name, var)));
    }

    pub fn lookup(&self, name: &str) -> Option<Var> {
        self.visible.get(name).copied()
    }

    /// An annotation may also name a variable of a nested body.
    pub fn lookup_anywhere(&self, name: &str, variables: &Variables) -> Option<Var> {
        let nested = || variables.all.iter().rposition(|it| it.name == name && name != "_");
        self.lookup(name).or_else(|| nested().map(|index| Var(index as u32)))
    }

    pub fn mark(&self) -> Mark {
        Mark(self.declared.len())
    }

    pub fn restore(&mut self, Mark(length): Mark) {
        for (name, hidden) in self.declared.drain(length..).rev() {
            match hidden {
                Some(var) => self.visible.insert(name, var),
                None => self.visible.remove(name),
            };
        }
    }
}
