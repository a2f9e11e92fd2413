//! Turns each form that is a pattern into an atom, and leaves those that are values to build nodes.
//!
//! ```text
//! step(app(f, a), app(f', a)) :- step(f, f').     becomes     step(e, app(f', a)) :- app(e, f, a), step(f, f').
//! ```
//!
//! Most places are patterns or values by their nature. In `e = app(f, a)` it depends on whether `e` has a value. So
//! that the order of premises does not decide, such an equation waits for as long as another premise could give it one.

use std::collections::VecDeque;

use super::{Bound, Scheduler, Scoped};
use crate::base::Type;
use crate::rules::core::{Expr, Premise, PremiseKind, Purpose, Var};

impl Scheduler<'_, '_> {
    /// The body, with the atoms of the forms in each premise's patterns after that premise.
    pub fn with_form_atoms(&mut self, body: Vec<Premise>, depth: u32) -> VecDeque<Premise> {
        let mut all = VecDeque::with_capacity(body.len());
        for mut premise in body {
            if !premise.expressions().into_iter().any(Expr::matches_forms) {
                all.push_back(premise);
                continue;
            }
            let original = premise.clone();
            let patterns = match &mut premise.kind {
                PremiseKind::Atom(id, arguments) => {
                    let asks = self.rules.asks(*id, arguments);
                    let columns = arguments.iter_mut().zip(self.rules.columns(*id));
                    columns.filter(|(_, column)| !(asks && column.is_in)).map(|(argument, _)| argument).collect()
                }
                PremiseKind::Item(item, _) => vec![item],
                PremiseKind::Entry(key, value, _) => vec![key, value],
                _ => Vec::new(),
            };
            let atoms = self.take_forms(patterns, &original, depth);
            all.extend([premise].into_iter().chain(atoms));
        }
        all
    }

    /// Puts a new variable in place of each form in these patterns of `owner`, and gives the atoms that match them.
    pub fn take_forms(&mut self, patterns: Vec<&mut Expr>, owner: &Premise, depth: u32) -> Vec<Premise> {
        let (mut forms, mut atoms) = (VecDeque::from(self.take_outermost(patterns, depth)), Vec::new());
        while let Some((node, mut form)) = forms.pop_front() {
            forms.extend(self.take_outermost(form.parts_mut().collect(), depth));
            atoms.extend(atom(Expr::Var(node), form).map(|atom| owner.rewritten_as(atom, Purpose::Matches(node))));
        }
        atoms
    }

    fn take_outermost(&mut self, mut pending: Vec<&mut Expr>, depth: u32) -> Vec<(Var, Expr)> {
        let mut forms = Vec::new();
        pending.reverse();
        while let Some(part) = pending.pop() {
            if part.form().is_some() {
                let node = self.variables.add(Scoped { name: "_", ty: Type::Node, depth });
                forms.push((node, std::mem::replace(part, Expr::Var(node))));
            } else if matches!(part, Expr::Construct(..) | Expr::List(..)) {
                pending.extend(part.parts_mut().rev());
            }
        }
        forms
    }

    /// Whether a premise that is ready had better wait for its node. An equation would otherwise build one. An atom
    /// would go through the parsed nodes, and miss those that are built.
    pub fn awaits_node(&self, premise: &Premise, bound: &Bound) -> bool {
        match &premise.kind {
            PremiseKind::Atom(id, arguments) => {
                self.rules.relation(*id).is_built && bound.lacks(&arguments[0]).is_some()
            }
            PremiseKind::Equal(a, b) => {
                [(a, b), (b, a)].iter().any(|(form, node)| form.matches_forms() && bound.lacks(node).is_some())
            }
            _ => false,
        }
    }

    /// The premise that has to go on without its node, when no other is ready.
    pub fn without_its_node(&self, waiting: &VecDeque<Premise>, bound: &Bound, depth: u32) -> Option<usize> {
        let names_a_node = |premise: &Premise| match &premise.kind {
            PremiseKind::Equal(Expr::Var(_), it) | PremiseKind::Equal(it, Expr::Var(_)) => it.form().is_some(),
            _ => false,
        };
        let ready = waiting.iter().position(|premise| self.lacks(premise, bound, depth).is_none());
        ready.or_else(|| waiting.iter().position(names_a_node))
    }

    /// If the premise at `index` is an equation with forms to match, rewrites it with atoms, and returns true.
    pub fn match_equation(&mut self, waiting: &mut VecDeque<Premise>, index: usize, bound: &Bound, depth: u32) -> bool {
        let original = &waiting[index];
        let PremiseKind::Equal(left, right) = &original.kind else { return false };
        // `e = app(f, _)` can build nothing, so it matches even if `e` has no value.
        let is_pattern = |(side, other): &(&Expr, &Expr)| {
            side.matches_forms() && (bound.lacks(other).is_none() || bound.lacks(side).is_some())
        };
        let Some((pattern, value)) = [(right, left), (left, right)].into_iter().find(is_pattern) else { return false };
        let (mut pattern, value) = (pattern.clone(), value.clone());
        let is_about_a_variable = matches!(value, Expr::Var(_)) && pattern.form().is_some();
        let parts = if is_about_a_variable { pattern.parts_mut().collect() } else { vec![&mut pattern] };
        let mut premises = self.take_forms(parts, original, depth);
        let kind = match is_about_a_variable {
            true => atom(value, pattern),
            false => Some(PremiseKind::Equal(value, pattern)),
        };
        let purpose = match (original.purpose, is_about_a_variable) {
            (Purpose::Defines(node), true) => Purpose::Matches(node),
            (purpose, _) => purpose,
        };
        premises.splice(..0, kind.map(|kind| original.rewritten_as(kind, purpose)));
        waiting.remove(index);
        premises.into_iter().zip(index..).for_each(|(premise, at)| waiting.insert(at, premise));
        true
    }
}

/// `app(node, f, a)`, for the form `app(f, a)`.
fn atom(node: Expr, mut form: Expr) -> Option<PremiseKind> {
    let relation = form.form()?;
    let fields = form.parts_mut().map(|field| std::mem::replace(field, Expr::Wildcard));
    Some(PremiseKind::Atom(relation, [node].into_iter().chain(fields).collect()))
}
