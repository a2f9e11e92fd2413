//! Checks declared subtypes and unions. They do not change how values are stored, so no later stage knows of them.
//!
//! The columns that bind a variable are its *sources*, and it can have only the values common to them all. The columns
//! that it is put in are its *sinks*, and each must allow all those values. With `.type Even <: number`, the rule
//! `even(x) :- any(x).` is refused if `any` has a column of `number` and `even` one of `Even`.
//!
//! Values flow out of a premise's columns and into the head's. For an `in` column it is the other way round.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alternatives::{Conjunct, alternatives};
use super::declarations::{Callee, Names};
use crate::base::with_stack;
use crate::rules::syntax::ast::{Definition, Expr, ExprKind, Field, Head, LiteralKind, Name, TypeExpr};
use crate::rules::syntax::{Problems, Program};

/// A union of types, none of which is an alias or a union.
type Union<'a> = Vec<&'a str>;

/// The subtype relation, as the `.type` declarations give it.
struct Hierarchy<'a, 'n>(&'n Names<'a>);

pub(super) fn check<'a>(program: &'a Program, names: &Names<'a>, problems: &mut Problems) {
    if !program.types.iter().any(|declaration| matches!(declaration.definition, Definition::Subtype(_))) {
        return;
    }
    for rule in &program.rules {
        for body in alternatives(&rule.body).unwrap_or_default() {
            rule.heads.iter().for_each(|head| Hierarchy(names).check_clause(head, &body, problems));
        }
    }
}

impl<'a> Hierarchy<'a, '_> {
    fn check_clause(&self, head: &'a Head, body: &[Conjunct<'a>], problems: &mut Problems) {
        let (mut sinks, mut sources): (Vec<_>, Vec<_>) =
            self.places(&head.name, &head.arguments).partition(|(_, column)| !column.is_in);
        // Equations and patterns can narrow a variable in ways that are not followed here.
        let mut untracked = FxHashSet::default();
        for Conjunct { literal, .. } in body {
            if let LiteralKind::Atom(name, arguments) = &literal.kind {
                for place @ (_, column) in self.places(name, arguments) {
                    if column.is_in { sinks.push(place) } else { sources.push(place) }
                }
            }
            let is_equation = matches!(literal.kind, LiteralKind::Equal(..) | LiteralKind::In(_));
            for expr in literal.kind.expressions().into_iter().filter(|it| is_equation || it.as_variable().is_none()) {
                self.narrowed(expr, &mut untracked);
            }
        }
        let mut unions: FxHashMap<&str, Union> = FxHashMap::default();
        for (expr, column) in sources {
            let (Some(name), union) = (expr.as_variable(), self.union(&column.ty)) else { continue };
            let Some(known) = unions.get_mut(name) else {
                unions.insert(name, union);
                continue;
            };
            let common = self.common(known, &union);
            if common.is_empty() {
                let (known, other) = (known.join(" | "), &column.ty.name.text);
                problems
                    .error(expr.span, format!("`{name}` has type {known}, which shares no value with {other}"))
                    .help(format!("if that is meant, write `as({name}, {other})`"));
                return;
            }
            *known = common;
        }
        for (expr, column) in sinks {
            let Some(name) = expr.as_variable().filter(|name| !untracked.contains(name)) else { continue };
            let (wanted, written) = (self.union(&column.ty), &column.ty.name.text);
            if let Some(found) = unions.get(name).filter(|found| !found.iter().all(|ty| self.is_within(ty, &wanted))) {
                let message = format!("`{name}` has type {}, which is not a subtype of {written}", found.join(" | "));
                let help = format!("widen the column's type, or write `as({name}, {written})`");
                problems.error(expr.span, message).help(help);
            }
        }
    }

    /// Adds the variables that `expr` binds as a pattern. A call is one only if it is of a form.
    fn narrowed(&self, expr: &'a Expr, variables: &mut FxHashSet<&'a str>) {
        variables.extend(expr.as_variable());
        let is_pattern = match &expr.kind {
            ExprKind::Call(name, _) => matches!(self.0.callees.get(name.text.as_str()), Some((Callee::Relation(_), _))),
            kind => matches!(kind, ExprKind::Brackets(..) | ExprKind::Construct(..) | ExprKind::Cast(..)),
        };
        if is_pattern {
            expr.kind.parts().for_each(|part| with_stack(|| self.narrowed(part, variables)));
        }
    }

    /// The arguments of an atom of a relation, with their columns.
    fn places(&self, name: &Name, arguments: &'a [Expr]) -> impl Iterator<Item = (&'a Expr, &'a Field)> + use<'a> {
        let columns = match self.0.callees.get(name.text.as_str()) {
            Some(&(Callee::Relation(_), signature)) => signature.fields.as_slice(),
            _ => &[],
        };
        arguments.iter().zip(columns)
    }

    fn definition(&self, name: &str) -> Option<&'a Definition> {
        self.0.types.declared.get(name).map(|declaration| &declaration.definition)
    }

    /// Expands the aliases and unions in a type.
    fn union(&self, ty: &'a TypeExpr) -> Union<'a> {
        let (mut union, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![ty]);
        while let Some(TypeExpr { name, arguments }) = pending.pop() {
            match self.definition(&name.text).filter(|_| arguments.is_empty()) {
                _ if !seen.insert(&name.text) => {}
                Some(Definition::Union(members)) => pending.extend(members.iter().rev()),
                _ => union.push(name.text.as_str()),
            }
        }
        union
    }

    /// Whether all values of `ty` are in `union`: either it is a member, or all that it is declared a subtype of is
    /// within.
    fn is_within(&self, ty: &'a str, union: &Union) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            match self.definition(ty) {
                _ if union.contains(&ty) || !seen.insert(ty) => {}
                Some(Definition::Subtype(base)) => pending.extend(self.union(base)),
                _ => return false,
            }
        }
        true
    }

    /// The intersection of two unions: the members of each that lie within the other.
    fn common(&self, a: &Union<'a>, b: &Union<'a>) -> Union<'a> {
        let of_a = a.iter().filter(|ty| self.is_within(ty, b));
        of_a.chain(b.iter().filter(|ty| !a.contains(ty) && self.is_within(ty, a))).copied().collect()
    }
}
