//! Checked premises.

use rustc_hash::FxHashSet;

use super::{Expr, FunctionId, Purpose, Template, Var};
use crate::base::{Location, RelationId, with_stack};

/// Written rules nest a few bodies deep. Past this many, work that is repeated at each level is worth avoiding.
const DEEP: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Comparison {
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Debug)]
pub(crate) struct Premise {
    pub kind: PremiseKind,
    pub location: Location,
    pub message: Option<Template>,
    /// From `@[at = x]`: the node to blame.
    pub at: Option<Var>,
    /// The variables that its nested bodies share with the bodies around it, each once.
    pub shared: Vec<Var>,
    /// Whether a lowering made it.
    pub is_hidden: bool,
    pub purpose: Purpose,
    /// How many bodies deep it goes.
    height: u32,
}

/// Variables first bound in a nested body stay inside it.
#[derive(Clone, Debug)]
pub(crate) enum PremiseKind {
    /// The arguments are matched together. Those of `in` columns can be evaluated, unless one of them is exactly `_`:
    /// then nothing is asked, and all the arguments are patterns.
    Atom(RelationId, Vec<Expr>),
    /// A call of a predicate.
    Holds(FunctionId, Vec<Expr>),
    /// At least one side can be evaluated; the other is matched against it.
    Equal(Expr, Expr),
    /// Both sides can be evaluated.
    Compare(Comparison, Expr, Expr),
    /// `pattern in list`.
    Item(Expr, Expr),
    /// `key -> value in map`, the first two being patterns.
    Entry(Expr, Expr, Expr),
    /// The body has no solution. `false` is `Not` of an empty body.
    Not(Vec<Premise>),
    Forall(Forall),
    Aggregate(Aggregate),
}

#[derive(Clone, Debug)]
pub(crate) struct Forall {
    pub range: ForallRange,
    /// One of these must have a solution for each element.
    pub alternatives: Vec<Vec<Premise>>,
    /// Present in a list comprehension. Those have become recursions before the rules are stratified.
    pub collects: Option<Collect>,
}

/// Each alternative binds `item`, and `list` is bound to those items in order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Collect {
    pub item: Var,
    pub list: Var,
}

/// The variables are fresh, and the expressions can be evaluated.
#[derive(Clone, Debug)]
pub(crate) enum ForallRange {
    Lists(Vec<(Var, Expr)>),
    Map(Var, Var, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub fold: Fold,
    /// Bound to the result, or compared with it.
    pub result: Var,
    /// Evaluated for each solution of the body. `count` is the sum of 1.
    pub term: Expr,
    /// Whether `term` is `[term | variables]`, so that solutions which give the same list count once.
    pub is_keyed: bool,
    pub body: Vec<Premise>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Fold {
    Sum,
    Min,
    Max,
    /// The list of the terms, in order of value.
    List,
}

impl ForallRange {
    /// The variables that take each element in turn.
    pub fn elements(&self) -> Vec<Var> {
        match self {
            ForallRange::Lists(lists) => lists.iter().map(|(element, _)| *element).collect(),
            ForallRange::Map(key, value, _) => vec![*key, *value],
        }
    }
}

impl PremiseKind {
    /// Its own expressions, and its nested bodies.
    pub fn parts_mut(&mut self) -> (Vec<&mut Expr>, &mut [Vec<Premise>]) {
        match self {
            PremiseKind::Atom(_, arguments) | PremiseKind::Holds(_, arguments) => {
                (arguments.iter_mut().collect(), &mut [])
            }
            PremiseKind::Equal(a, b) | PremiseKind::Compare(_, a, b) | PremiseKind::Item(a, b) => (vec![a, b], &mut []),
            PremiseKind::Entry(key, value, map) => (vec![key, value, map], &mut []),
            PremiseKind::Not(body) => (Vec::new(), std::slice::from_mut(body)),
            PremiseKind::Aggregate(Aggregate { term, body, .. }) => (vec![term], std::slice::from_mut(body)),
            PremiseKind::Forall(Forall { range, alternatives, .. }) => match range {
                ForallRange::Lists(lists) => (lists.iter_mut().map(|(_, list)| list).collect(), alternatives),
                ForallRange::Map(_, _, map) => (vec![map], alternatives),
            },
        }
    }
}

impl Premise {
    /// A premise with no wording. `is_outer` says whether a variable belongs to a body around it.
    pub fn new(kind: PremiseKind, location: Location, is_outer: impl Fn(Var) -> bool) -> Premise {
        let (message, at, shared) = Default::default();
        let purpose = Purpose::Written;
        let mut premise = Premise { kind, location, message, at, shared, is_hidden: false, purpose, height: 0 };
        let (nested, mut seen) = (premise.nested_bodies().iter().flatten(), FxHashSet::default());
        let shared = nested.clone().flat_map(Premise::variables).filter(|&var| is_outer(var) && seen.insert(var));
        (premise.shared, premise.height) = (shared.collect(), nested.map(|it| it.height + 1).max().unwrap_or(0));
        premise
    }

    /// A premise with the location and annotations of this one, so that its failure is reported as this one's.
    pub fn rewritten_as(&self, kind: PremiseKind, purpose: Purpose) -> Premise {
        let mut premise = Premise::new(kind, self.location.clone(), |_| true);
        (premise.message, premise.at, premise.is_hidden) = (self.message.clone(), self.at, self.is_hidden);
        premise.purpose = purpose;
        premise
    }

    pub fn is_deeply_nested(&self) -> bool {
        self.height > DEEP
    }

    /// The expressions of this premise, without those of its nested bodies.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            PremiseKind::Atom(_, arguments) | PremiseKind::Holds(_, arguments) => arguments.iter().collect(),
            PremiseKind::Equal(a, b) | PremiseKind::Compare(_, a, b) | PremiseKind::Item(a, b) => vec![a, b],
            PremiseKind::Entry(key, value, map) => vec![key, value, map],
            PremiseKind::Not(_) => Vec::new(),
            PremiseKind::Forall(forall) => match &forall.range {
                ForallRange::Lists(lists) => lists.iter().map(|(_, list)| list).collect(),
                ForallRange::Map(_, _, map) => vec![map],
            },
            PremiseKind::Aggregate(aggregate) => vec![&aggregate.term],
        }
    }

    pub fn nested_bodies(&self) -> &[Vec<Premise>] {
        match &self.kind {
            PremiseKind::Not(body) | PremiseKind::Aggregate(Aggregate { body, .. }) => std::slice::from_ref(body),
            PremiseKind::Forall(forall) => &forall.alternatives,
            _ => &[],
        }
    }

    /// Visits this premise and all nested in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Premise)) {
        visit(self);
        self.nested_bodies().iter().flatten().for_each(|premise| with_stack(|| premise.walk(visit)));
    }

    /// Whether this premise, or any nested in it, passes `test`.
    pub fn has(&self, test: impl Fn(&Premise) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |premise| found |= test(premise));
        found
    }

    /// The variable that an aggregate or a list comprehension gives its value to.
    pub fn result(&self) -> Option<Var> {
        match &self.kind {
            PremiseKind::Aggregate(aggregate) => Some(aggregate.result),
            PremiseKind::Forall(forall) => forall.collects.map(|collect| collect.list),
            _ => None,
        }
    }

    /// Its result, the variables of its own expressions, and those that it shares.
    pub fn variables(&self) -> Vec<Var> {
        let own = self.expressions().into_iter().flat_map(Expr::variables);
        self.result().into_iter().chain(own).chain(self.shared.iter().copied()).collect()
    }

    /// The variables that are bound once this premise holds, whether or not they were before.
    pub fn bound_after(&self) -> Vec<Var> {
        match &self.kind {
            PremiseKind::Not(_) | PremiseKind::Forall(_) | PremiseKind::Aggregate(_) => Vec::from_iter(self.result()),
            _ => self.variables(),
        }
    }
}

impl Clone for Premise {
    fn clone(&self) -> Premise {
        let (location, message, shared) = (self.location.clone(), self.message.clone(), self.shared.clone());
        Premise { kind: with_stack(|| self.kind.clone()), location, message, shared, ..*self }
    }
}

impl Drop for Premise {
    fn drop(&mut self) {
        with_stack(|| self.kind = PremiseKind::Not(Vec::new()));
    }
}
