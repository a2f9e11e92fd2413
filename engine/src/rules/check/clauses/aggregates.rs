//! Lowers aggregates: `count`, `sum`, `min`, `max` and `list`.
//!
//! The hard part is to count each solution as often as Soufflé does. A `;` cannot be multiplied out as it is elsewhere,
//! because a solution that satisfies two alternatives would be counted twice. So it may only test values that the other
//! premises give, and is lowered to negations. And solutions that differ only in a `_` sometimes count once: see
//! [`ignores_wildcards`].

use rustc_hash::FxHashSet;

use super::Lowering;
use super::inference::Shape;
use crate::base::{Type, Value, with_stack};
use crate::rules::check::alternatives::Conjunct;
use crate::rules::core::{Aggregate, Builtin, Expr, Fold, Premise, PremiseKind, Var};
use crate::rules::syntax::ast::{self, Literal, LiteralKind, Mentions, Span};

/// A disjunction in an aggregate.
struct Choice<'a> {
    span: Span,
    alternatives: Vec<Vec<Conjunct<'a>>>,
}

impl<'a> Lowering<'a, '_, '_> {
    pub fn aggregate(
        &mut self,
        fold: Fold,
        term: Option<&'a ast::Expr>,
        body: &'a Literal,
        result: Var,
        span: Span,
    ) -> PremiseKind {
        let term_type =
            self.inference.add(if fold == Fold::Sum { Shape::Simple(Type::Number) } else { Shape::Unknown });
        let (mut conjuncts, mut choices) = (Vec::new(), Vec::new());
        self.split_choices(body, &mut conjuncts, &mut choices);
        let ranged = term.map(|term| ranged_over(term, body, &conjuncts)).unwrap_or_default();
        choices.iter().for_each(|choice| self.require_test(choice, &conjuncts, &ranged));
        let (body, term) = self.nested(|inner| {
            // The variables that the term ranges over are new and hide outer ones, except for a witness, whose value
            // the head is waiting for.
            for &name in &ranged {
                if !inner.scope.lookup(name).is_some_and(|outer| inner.witnesses.contains(&outer)) {
                    let ty = inner.inference.unknown();
                    inner.fresh(name, ty);
                }
            }
            term.into_iter().for_each(|term| inner.declare_in(term, |_| true));
            inner.conjunction(&conjuncts);
            choices.iter().for_each(|choice| inner.test(choice));
            match term {
                Some(term) => inner.expr(term, term_type),
                None => Expr::Constant(inner.context.constants.number(1)),
            }
        });
        let ty = if fold == Fold::List { self.inference.add(Shape::List(term_type)) } else { term_type };
        self.require(span, ty, self.types[result.0 as usize]);
        let is_keyed = matches!(fold, Fold::Sum | Fold::List) && ignores_wildcards(&body);
        let term = if is_keyed { keyed(term, &body) } else { term };
        PremiseKind::Aggregate(Aggregate { fold, result, term, is_keyed, body })
    }

    /// Parts a body into its plain premises and its disjunctions.
    fn split_choices(&mut self, body: &'a Literal, conjuncts: &mut Vec<Conjunct<'a>>, choices: &mut Vec<Choice<'a>>) {
        match (<[_; 1]>::try_from(self.context.alternatives(body)), &body.kind) {
            (Ok([only]), _) => conjuncts.extend(only),
            (_, LiteralKind::All(parts)) => {
                with_stack(|| parts.iter().for_each(|part| self.split_choices(part, conjuncts, choices)))
            }
            (Err(alternatives), _) => choices.push(Choice { span: body.span, alternatives }),
        }
    }

    /// Reports a disjunction that would give a value to a variable, as in `count : { (a(x); b(x)) }`. It would not be
    /// clear how often to count a value that several alternatives give.
    fn require_test(&mut self, choice: &Choice<'a>, others: &[Conjunct<'a>], ranged: &[&str]) {
        let mentions = |body: &[Conjunct<'a>]| {
            let mut mentions = Mentions::default();
            body.iter().for_each(|conjunct| mentions.add_literal(conjunct.literal));
            mentions
        };
        let (outside, inside) = (mentions(others), Vec::from_iter(choice.alternatives.iter().map(|it| mentions(it))));
        let is_given = |name: &str| {
            let is_local = self.scope.lookup(name).is_none() && !inside.iter().all(|each| each.has(name));
            !outside.has(name) && (ranged.contains(&name) || (self.scope.lookup(name).is_none() && !is_local))
        };
        if others.is_empty() || inside.iter().flat_map(|each| &each.variables).any(|(name, _)| is_given(name)) {
            self.error(choice.span, "in an aggregate, `;` can only test values that its other premises give")
                .help("move these alternatives into a relation of their own, and use that here");
        }
    }

    /// `a; b` as `!(!a, !b)`, which holds once however many alternatives do.
    fn test(&mut self, choice: &Choice<'a>) {
        let (denials, ()) = self.nested(|outer| {
            for alternative in &choice.alternatives {
                let (body, ()) = outer.nested(|inner| inner.conjunction(alternative));
                outer.push(PremiseKind::Not(body), choice.span);
            }
        });
        self.push(PremiseKind::Not(denials), choice.span);
    }
}

/// Whether solutions of the body that differ only in a `_` count once.
///
/// Soufflé counts each fact of a lone atom, so `count : { edge(x, _) }` counts edges. But it first projects a body with
/// a join onto its named variables, so `count : { edge(x, _), red(x) }` counts nodes. Soufflé has no `in` over lists
/// and maps, and with one of those every solution counts.
fn ignores_wildcards(body: &[Premise]) -> bool {
    let (mut atoms, mut has_wildcard, mut joins, mut seen) = (0, false, false, FxHashSet::default());
    for premise in body {
        match &premise.kind {
            PremiseKind::Atom(_, arguments) => {
                atoms += 1;
                for argument in arguments {
                    argument.walk(&mut |part| match part {
                        Expr::Wildcard => has_wildcard = true,
                        Expr::Var(var) => joins |= !seen.insert(*var),
                        _ => {}
                    });
                }
            }
            PremiseKind::Aggregate(_) | PremiseKind::Item(_, Expr::Builtin(Builtin::Range, _)) => joins = true,
            PremiseKind::Item(..) | PremiseKind::Entry(..) => return false,
            _ => {}
        }
    }
    has_wildcard && (joins || atoms > 1)
}

/// `[term, variables...]`, with the variables that the body binds. Solutions that give the same list count once.
fn keyed(term: Expr, body: &[Premise]) -> Expr {
    let mut seen = FxHashSet::default();
    let variables = body.iter().flat_map(Premise::bound_after).filter(|&var| seen.insert(var));
    let items = [term].into_iter().chain(variables.map(Expr::Var)).collect();
    Expr::List(items, Box::new(Expr::Constant(Value::EMPTY_LIST)))
}

/// The variables of an aggregate's term that hide outer ones, as `x` does in `a(x), y = min x : { b(x) }`.
fn ranged_over<'a>(term: &'a ast::Expr, body: &'a Literal, conjuncts: &[Conjunct<'a>]) -> Vec<&'a str> {
    if let Some(name) = term.as_variable() {
        return if body.mentions(name) { vec![name] } else { Vec::new() };
    }
    let is_column = |name: &str| {
        conjuncts.iter().any(|conjunct| match &conjunct.literal.kind {
            LiteralKind::Atom(_, arguments) => arguments.iter().any(|argument| argument.as_variable() == Some(name)),
            _ => false,
        })
    };
    let mut names = Vec::new();
    term.walk(&mut |part| names.extend(part.as_variable().filter(|name| is_column(name) && !names.contains(name))));
    names
}
