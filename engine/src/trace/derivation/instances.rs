//! Finds the instances of a rule's body in the database, starting from what its head binds.
//!
//! Rules are written to run forwards, and here they run backwards. So tables get whatever indexes are needed, and an
//! atom that narrows the search is taken before its turn.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::base::schema::RelationId;
use crate::base::stack::with_stack;
use crate::base::value::{Value, hash_values};
use crate::plan::{Columns, TableId};
use crate::rules::{Builtin, Clause, Expr, Forall, Premise, PremiseKind};
use crate::trace::bindings::{Bindings, Origin, Slot};
use crate::trace::replay::Replay;

/// How many premises may be tried for each fact that the run may derive.
const TRIES_PER_FACT: u64 = 4;

/// The numbers of a table's rows, by the hash of some columns. Tables only grow, so it is kept up as it is used.
#[derive(Default)]
struct Index {
    covered: u32,
    rows: FxHashMap<u64, Vec<u32>>,
}

pub(super) struct Finder<'r> {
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

/// Takes the bindings of a solution and, for each premise that is an atom, its row.
pub(super) type Accept<'a> = &'a mut dyn FnMut(&Bindings, &[Option<Vec<Value>>]) -> ControlFlow<()>;

impl<'r> Scope<'r> {
    pub fn of(clause: &'r Clause) -> Self {
        Scope { clause, history: u32::MAX }
    }
}

impl<'r> Finder<'r> {
    pub fn new(replay: &'r Replay<'r>) -> Self {
        let tries_left = Cell::new(replay.database.shared.budget.saturating_mul(TRIES_PER_FACT));
        Finder { replay, indexes: RefCell::default(), tries_left }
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
        let agrees = |(_, row): &(u32, &[Value])| row.iter().zip(given).all(|(a, b)| b.is_none_or(|b| *a == b));
        let mut rows: Vec<_> = self.with_candidates(table, given, |numbers| {
            let table = database.table(table);
            let rows = numbers.iter().map(|&number| (number, table.row(number)));
            rows.filter(agrees).map(|(number, row)| (number, row.to_vec())).collect()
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
        let (var, offset, undo): (_, _, fn(i64, i64) -> Option<i64>) = match (builtin, &operands[..]) {
            (Builtin::Add, [Expr::Var(var), Expr::Constant(offset)] | [Expr::Constant(offset), Expr::Var(var)]) => {
                (*var, *offset, i64::checked_sub)
            }
            (Builtin::Subtract, [Expr::Var(var), Expr::Constant(offset)]) => (*var, *offset, i64::checked_add),
            _ => return None,
        };
        let mut terms = self.replay.database.terms.borrow_mut();
        let number = undo(terms.as_number(value?)?, terms.as_number(offset)?)?;
        (bindings.slot(var) == Slot::Unbound).then(|| bindings.bind(var, terms.number(number)))
    }

    /// Offers each solution of `body` to `accept`, until that breaks off or the work runs out.
    pub fn solve(&self, scope: Scope<'r>, body: &'r [Premise], bindings: &Bindings, accept: Accept) -> ControlFlow<()> {
        self.extend(scope, body, &mut vec![None; body.len()], bindings, accept)
    }

    pub fn holds_for(&self, scope: Scope<'r>, forall: &'r Forall, element: &Bindings) -> bool {
        let stop = &mut |_: &Bindings, _: &[_]| ControlFlow::Break(());
        forall.alternatives.iter().any(|body| self.solve(scope, body, element, stop).is_break())
    }

    /// `done` has an entry for each premise that holds so far.
    fn extend(
        &self,
        scope: Scope<'r>,
        body: &'r [Premise],
        done: &mut [Option<Vec<Value>>],
        bindings: &Bindings,
        accept: Accept,
    ) -> ControlFlow<()> {
        let Some(next) = done.iter().position(Option::is_none) else { return accept(bindings, done) };
        let next = self.narrower(scope, body, done, next, bindings).unwrap_or(next);
        for (bindings, row) in self.solutions(scope, &body[next], bindings) {
            if !self.may_try() {
                break;
            }
            done[next] = Some(row);
            with_stack(|| self.extend(scope, body, done, &bindings, accept))?;
        }
        done[next] = None;
        ControlFlow::Continue(())
    }

    /// A later atom that has fewer rows to try than the one whose turn it is.
    fn narrower(
        &self,
        scope: Scope<'r>,
        body: &'r [Premise],
        done: &[Option<Vec<Value>>],
        next: usize,
        bindings: &Bindings,
    ) -> Option<usize> {
        let count = |at: usize| {
            let PremiseKind::Atom(relation, arguments) = &body[at].kind else { return None };
            let given = self.replay.given(arguments, bindings, |_| true).ok()?;
            self.replay.ask(*relation, &given);
            Some(self.with_candidates(self.table(scope, *relation), &given, <[u32]>::len))
        };
        let to_beat = count(next).filter(|&count| count > 1)?;
        let can_go_early = |&at: &usize| match &body[at].kind {
            PremiseKind::Atom(relation, arguments) if done[at].is_none() => {
                !self.replay.rules.asks(*relation, arguments) && !arguments.iter().any(Expr::computes)
            }
            _ => false,
        };
        let counted = (next + 1..body.len()).filter(can_go_early).filter_map(|at| Some((count(at)?, at)));
        counted.min().filter(|&(count, _)| count < to_beat).map(|(_, at)| at)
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

    fn solutions(&self, scope: Scope<'r>, premise: &'r Premise, bindings: &Bindings) -> Vec<(Bindings, Vec<Value>)> {
        let without_row = |bindings| (bindings, Vec::new());
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                let Ok(given) = self.replay.given(arguments, bindings, |_| true) else { return Vec::new() };
                self.replay.ask(*relation, &given);
                let mut rows = self.numbered(self.table(scope, *relation), &given);
                rows.retain(|&(number, _)| number < scope.history || *relation != scope.clause.relation);
                let matched = |(_, row): (u32, Vec<Value>)| {
                    let pairs = arguments.iter().zip(row.iter().copied());
                    Some((self.replay.unify(pairs, bindings, Origin::default()).ok()?, row))
                };
                rows.into_iter().filter_map(matched).collect()
            }
            PremiseKind::Forall(forall) if !premise.is_tall() || self.sees_history(scope) => {
                let holds = self.replay.elements(forall, bindings).is_ok_and(|(elements, is_in_step)| {
                    is_in_step && elements.iter().all(|element| with_stack(|| self.holds_for(scope, forall, element)))
                });
                holds.then(|| without_row(bindings.clone())).into_iter().collect()
            }
            _ => self.replay.solutions(premise, bindings).unwrap_or_default().into_iter().map(without_row).collect(),
        }
    }
}
