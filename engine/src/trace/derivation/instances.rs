//! Finds the instances of a rule's body in the database, starting from what its head binds.
//!
//! Rules are written to run forwards, and here they run backwards. So tables get whatever indexes are needed, and an
//! atom that narrows the search is taken before its turn.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::base::{RelationId, Value, hash_values, with_stack};
use crate::eval::table::agrees;
use crate::plan::{Columns, TableId};
use crate::rules::builtins::Modes;
use crate::rules::{Clause, Expr, Forall, Premise, PremiseKind};
use crate::trace::bindings::{Bindings, Origin, Slot};
use crate::trace::replay::{Attempt, Replay, Visit, Visitor, walk};

/// How many premises may be tried for each fact that the run may derive.
const TRIES_PER_FACT: u64 = 4;

/// The numbers of a table's rows, by the hash of some columns. Tables only grow, so it is kept up as it is used.
#[derive(Default)]
struct Index {
    covered: u32,
    rows: FxHashMap<u64, Vec<u32>>,
}

pub(super) struct Instances<'r> {
    replay: &'r Replay<'r>,
    indexes: RefCell<FxHashMap<(TableId, Columns), Index>>,
    tries_left: Cell<u64>,
}

/// Where a body is evaluated.
#[derive(Clone, Copy)]
pub(super) struct Scope<'r> {
    pub clause: &'r Clause,
    /// How much of the history of the clause's own relation it may see, if that is a join.
    pub history: u32,
}

/// Takes a solution, whose results have the fact that each atom matched.
pub(super) type Accept<'a, 'r> = &'a mut dyn FnMut(&Attempt<'r>) -> ControlFlow<()>;

impl<'r> Scope<'r> {
    pub fn of(clause: &'r Clause) -> Self {
        Scope { clause, history: u32::MAX }
    }
}

impl<'r> Instances<'r> {
    pub fn new(replay: &'r Replay<'r>) -> Self {
        let tries_left = Cell::new(replay.database.budget.max_facts.saturating_mul(TRIES_PER_FACT));
        Instances { replay, indexes: RefCell::default(), tries_left }
    }

    /// Counts one piece of work, and returns whether it may be done.
    pub fn may_try(&self) -> bool {
        self.tries_left.replace(self.tries_left.get().saturating_sub(1)) > 0
    }

    /// The facts that agree with the values given, in order of value. A judgement is asked if its inputs are given.
    pub fn facts(&self, relation: RelationId, given: &[Option<Value>]) -> Vec<Vec<Value>> {
        self.replay.ask(relation, given);
        let rows = self.numbered(self.replay.database.shared.plan.relation(relation).facts, given);
        rows.into_iter().map(|(_, row)| row).collect()
    }

    /// The rows that agree with the values given, in order of value, each with its place in the table.
    pub fn numbered(&self, table: TableId, given: &[Option<Value>]) -> Vec<(u32, Vec<Value>)> {
        let database = self.replay.database;
        let relation = database.shared.plan.table(table).relation;
        // The fact of a built node has no place in any table.
        if self.replay.rules.relation(relation).is_built && given[0].is_some() {
            return self.replay.rows(relation, given).into_iter().map(|row| (0, row)).collect();
        }
        let mut rows: Vec<_> = self.with_candidates(table, given, |numbers| {
            let table = database.table(table);
            let rows = numbers.iter().map(|&number| (number, table.row(number)));
            rows.filter(|(_, row)| agrees(row, given)).map(|(number, row)| (number, row.to_vec())).collect()
        });
        rows.sort_unstable_by(|a, b| database.terms.borrow().compare_rows(&a.1, &b.1));
        rows
    }

    fn with_candidates<T>(&self, table: TableId, given: &[Option<Value>], read: impl FnOnce(&[u32]) -> T) -> T {
        let key = given.iter().enumerate().filter(|(_, value)| value.is_some()).map(|(at, _)| 1 << at).sum();
        let mut indexes = self.indexes.borrow_mut();
        let index = indexes.entry((table, key)).or_default();
        let table = self.replay.database.table(table);
        for number in std::mem::replace(&mut index.covered, table.len())..table.len() {
            let values = table.row(number).iter().zip(given).filter(|pair| pair.1.is_some()).map(|pair| *pair.0);
            index.rows.entry(hash_values(values)).or_default().push(number);
        }
        read(index.rows.get(&hash_values(given.iter().flatten().copied())).map_or(&[], Vec::as_slice))
    }

    /// Binds `n` where `n + 1` or the like has a known value, so that a rule that counts need not try every `n`.
    pub fn undo_offset(&self, expr: &Expr, value: Option<Value>, bindings: &mut Bindings) -> Option<()> {
        let Expr::Builtin(builtin, operands) = expr else { return None };
        let Modes::Invertible(undo, is_commutative) = builtin.definition().modes else { return None };
        let (var, offset) = match operands[..] {
            [Expr::Var(var), Expr::Constant(offset)] => (var, offset),
            [Expr::Constant(offset), Expr::Var(var)] if is_commutative => (var, offset),
            _ => return None,
        };
        let mut terms = self.replay.database.terms.borrow_mut();
        let number = undo(terms.as_number(value?)?, terms.as_number(offset)?)?;
        (bindings.slot(var) == Slot::Unbound).then(|| bindings.bind(var, terms.number(number)))
    }

    /// Offers each solution of `body` to `accept`, until that breaks off or the work runs out. Returns whether it broke
    /// off.
    pub fn solve(&self, scope: Scope<'r>, body: &'r [Premise], bindings: &Bindings, accept: Accept<'_, 'r>) -> bool {
        walk(body, Attempt::new(bindings.clone()), &mut Search { instances: self, scope, accept }).is_break()
    }

    pub fn holds_for(&self, scope: Scope<'r>, forall: &'r Forall, element: &Bindings) -> bool {
        forall.alternatives.iter().any(|body| self.solve(scope, body, element, &mut |_| ControlFlow::Break(())))
    }

    /// How many rows an atom would have to try.
    fn count(&self, scope: Scope<'r>, premise: &'r Premise, bindings: &Bindings) -> Option<usize> {
        let PremiseKind::Atom(relation, arguments) = &premise.kind else { return None };
        let given = self.replay.given(arguments, bindings, |_| true).ok()?;
        // Without its node, an atom would miss those that are built.
        if self.replay.rules.relation(*relation).is_built {
            return given[0].map(|_| 1);
        }
        self.replay.ask(*relation, &given);
        Some(self.with_candidates(self.table(scope, *relation), &given, <[u32]>::len))
    }

    /// Rules in the recursion of a join see each value that a key has had.
    fn table(&self, scope: Scope, relation: RelationId) -> TableId {
        let (rules, tables) = (self.replay.rules, self.replay.database.shared.plan.relation(relation));
        let is_recursive = rules.relation(relation).stratum == rules.relation(scope.clause.relation).stratum;
        if is_recursive { tables.recursive() } else { tables.facts }
    }

    fn sees_history(&self, scope: Scope) -> bool {
        let rules = self.replay.rules;
        let mut recursive = rules.strata[rules.relation(scope.clause.relation).stratum].relations.iter();
        recursive.any(|&relation| rules.relation(relation).join.is_some())
    }

    fn solutions(&self, scope: Scope<'r>, premise: &'r Premise, bindings: &Bindings) -> Visit<'r> {
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                let Ok(given) = self.replay.given(arguments, bindings, |_| true) else {
                    return Visit::Solved(Vec::new());
                };
                self.replay.ask(*relation, &given);
                let mut rows = self.numbered(self.table(scope, *relation), &given);
                rows.retain(|&(number, _)| number < scope.history || *relation != scope.clause.relation);
                let matched = |(_, row): (u32, Vec<Value>)| {
                    let pairs = arguments.iter().zip(row.iter().copied());
                    Some((self.replay.unify(pairs, bindings, Origin::default()).ok()?, row))
                };
                Visit::Solved(rows.into_iter().filter_map(matched).collect())
            }
            PremiseKind::Forall(forall) if !premise.is_deeply_nested() || self.sees_history(scope) => {
                let holds = self.replay.elements(forall, bindings).is_ok_and(|(elements, is_in_step)| {
                    is_in_step && elements.iter().all(|element| with_stack(|| self.holds_for(scope, forall, element)))
                });
                Visit::solved(Vec::from_iter(holds.then(|| bindings.clone())))
            }
            _ => Visit::solved(self.replay.solutions(premise, bindings).unwrap_or_default()),
        }
    }
}

struct Search<'a, 'b, 'r> {
    instances: &'a Instances<'r>,
    scope: Scope<'r>,
    accept: Accept<'b, 'r>,
}

impl<'r> Visitor<'r> for Search<'_, '_, 'r> {
    /// A later atom goes first if it has fewer rows to try. To prove `path(1, 9)` by `path(a, b), edge(b, c)`, it is
    /// far quicker to start from the edges into 9 than from all the paths out of 1.
    fn choose(&mut self, left: &[&'r Premise], bindings: &Bindings) -> usize {
        let count = |at: usize| self.instances.count(self.scope, left[at], bindings);
        let Some(to_beat) = count(0).filter(|&count| count > 1) else { return 0 };
        let can_go_early = |&at: &usize| {
            matches!(&left[at].kind, PremiseKind::Atom(relation, arguments)
                if !self.instances.replay.rules.asks(*relation, arguments) && !arguments.iter().any(Expr::computes))
        };
        let counted = (1..left.len()).filter(can_go_early).filter_map(|at| Some((count(at)?, at)));
        counted.min().filter(|&(count, _)| count < to_beat).map_or(0, |(_, at)| at)
    }

    fn visit(&mut self, premise: &'r Premise, so_far: &Attempt<'r>) -> Visit<'r> {
        self.instances.solutions(self.scope, premise, &so_far.bindings)
    }

    fn may_follow(&mut self, _: usize) -> bool {
        self.instances.may_try()
    }

    fn finish(&mut self, attempt: &Attempt<'r>) -> ControlFlow<()> {
        (self.accept)(attempt)
    }
}
