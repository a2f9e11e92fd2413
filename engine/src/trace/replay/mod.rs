//! Solves premises as they were written, against the finished tables.
//!
//! Solutions come in an order that depends on their values alone, so what is explained is the same after either
//! executor and on any number of threads. A goal that the run never asked is solved on the spot.

mod call;
mod closest;
mod goal;
mod matching;
mod rivals;
mod walk;

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

pub(super) use self::call::{Call, CallAttempt, Owner};
pub(super) use self::goal::{Candidate, Goal};
pub(super) use self::matching::{Matched, Mismatch};
pub(super) use self::walk::{Attempt, Tried, Visit, Visitor, is_blocked, walk};
use crate::base::{Node, RelationId, Value, with_stack};
use crate::eval::Database;
use crate::rules::{Clause, Expr, Forall, ForallRange, Premise, PremiseKind, Rules, Var};
use crate::trace::bindings::{Bindings, Origin, Slot};

/// A premise, and the values of its variables.
type PremiseInstance = (*const Premise, Vec<Option<Value>>);

pub(crate) struct Replay<'r> {
    pub database: &'r Database<'r>,
    pub rules: &'r Rules,
    clauses: Vec<Vec<&'r Clause>>,
    /// For each relation, its [`Replay::subject_column`], once that is known.
    subjects: Vec<OnceCell<Option<usize>>>,
    /// How many more ways through the rule in hand may be compared.
    branches_left: Cell<usize>,
    /// The results of deeply nested premises, which would otherwise be found again for each level that is looked into.
    memo: RefCell<FxHashMap<PremiseInstance, Option<Value>>>,
    goes_past_faults: bool,
    /// Whether the database has had to forget its goals.
    pub has_forgotten: Cell<bool>,
}

impl<'r> Replay<'r> {
    pub fn new(database: &'r Database<'r>) -> Self {
        let rules = database.shared.rules;
        let mut clauses = vec![Vec::new(); rules.relations.len()];
        rules.clauses.iter().for_each(|clause| clauses[clause.relation.index()].push(clause));
        // Named rules first, and then by name, so that the order of rules in the file decides nothing.
        clauses.iter_mut().for_each(|each| each.sort_by_key(|clause: &&Clause| (clause.name.is_none(), &clause.name)));
        let subjects = vec![OnceCell::new(); rules.relations.len()];
        let (branches_left, memo, has_forgotten) = Default::default();
        Replay { database, rules, clauses, subjects, branches_left, memo, goes_past_faults: false, has_forgotten }
    }

    /// A replay that may forget the database's goals, in order to go on after a fault or a limit.
    pub fn past_faults(self) -> Self {
        Replay { goes_past_faults: true, ..self }
    }

    /// A goal that met a fault has no answer, and if it were asked again it would just seem false and be blamed. So
    /// this has the database forget such goals, and they then meet their fault again.
    pub fn recover(&self) {
        if self.goes_past_faults && self.database.recovery.restart_if_needed(self.database) {
            self.has_forgotten.set(true);
        }
    }

    pub fn clauses(&self, relation: RelationId) -> &[&'r Clause] {
        &self.clauses[relation.index()]
    }

    /// Asks a judgement, if all its inputs are given.
    pub fn ask(&self, relation: RelationId, given: &[Option<Value>]) {
        if self.rules.is_judgement(relation)
            && let Some(inputs) = self.rules.inputs(relation, given).copied().collect::<Option<Vec<_>>>()
        {
            self.database.solve(relation, &inputs);
        }
    }

    /// The facts that agree with the values given, in order of value, once a judgement has been asked.
    pub fn rows(&self, relation: RelationId, given: &[Option<Value>]) -> Vec<Vec<Value>> {
        self.ask(relation, given);
        let mut rows = self.database.matching(relation, given);
        rows.sort_unstable_by(|a, b| self.database.terms.borrow().compare_rows(a, b));
        rows
    }

    /// The values of those arguments that pass `is_wanted` and can be evaluated.
    pub fn given(
        &self,
        arguments: &'r [Expr],
        bindings: &Bindings,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Matched<'r, Vec<Option<Value>>> {
        let is_known = |column, argument| is_wanted(column) && bindings.can_evaluate(argument);
        let value = |(at, argument)| is_known(at, argument).then(|| self.evaluate(argument, bindings)).transpose();
        arguments.iter().enumerate().map(value).collect()
    }

    /// The node that a premise is about. If it names none itself, as in `type(g, a, t), same(t, $Int)`, this is the
    /// node that one of its variables came from, here `a`, and that variable is given too.
    pub fn node_of(&self, premise: &Premise, bindings: &Bindings) -> Option<(Node, Option<Var>)> {
        if let PremiseKind::Atom(relation, arguments) = &premise.kind
            && let Some(Expr::Var(var)) = self.subject_column(*relation).map(|column| &arguments[column])
            && let Some(node) = bindings.value(*var).and_then(Value::as_node)
        {
            return Some((node, None));
        }
        self.node_among(&premise.variables(), bindings)
    }

    /// The first node that these variables hold, or else that one of them came from.
    pub fn node_among(&self, variables: &[Var], bindings: &Bindings) -> Option<(Node, Option<Var>)> {
        let bound = || variables.iter().filter_map(|&var| Some((var, bindings.bound(var)?)));
        let named = bound().find_map(|(_, (value, _))| Some((value.as_node()?, None)));
        // A context comes from far away, and is seldom what is wrong.
        let mut local = bound().filter(|(_, (value, _))| !self.database.terms.borrow().is_map(*value));
        named.or_else(|| local.find_map(|(var, (_, origin))| Some((origin.node?, Some(var)))))
    }

    /// The origin of the variables that this premise binds.
    pub fn origin(&self, premise: &Premise, bindings: &Bindings) -> Origin {
        let place = self.node_of(premise, bindings);
        let node = place.map(|(node, _)| node);
        match &premise.kind {
            PremiseKind::Atom(relation, _) if self.is_descended(*relation) => {
                Origin { node, answer_of: place.filter(|place| place.1.is_none()).map(|_| *relation), is_syntax: false }
            }
            _ => {
                let mut bound = premise.variables().into_iter().filter_map(|var| bindings.bound(var));
                Origin { node, answer_of: None, is_syntax: bound.all(|(_, origin)| origin.is_syntax) }
            }
        }
    }

    /// Each way in which a premise holds. There is at least one.
    pub fn solutions(&self, premise: &'r Premise, bindings: &Bindings) -> Matched<'r, Vec<Bindings>> {
        let test = |holds: bool| if holds { Ok(vec![bindings.clone()]) } else { Err(Mismatch::Differs(0)) };
        let each = |patterns: &[&'r Expr], rows: Vec<Vec<Value>>| {
            let (origin, mut closest) = (self.origin(premise, bindings), None::<Mismatch>);
            let mut keep = |new: Mismatch<'r>| closest = closest.filter(|old| old.depth() >= new.depth()).or(Some(new));
            let unify = |row: Vec<Value>| self.unify(patterns.iter().copied().zip(row), bindings, origin);
            let matched = Vec::from_iter(rows.into_iter().filter_map(|row| unify(row).map_err(&mut keep).ok()));
            if matched.is_empty() { Err(closest.unwrap_or(Mismatch::Differs(0))) } else { Ok(matched) }
        };
        let terms = || self.database.terms.borrow();
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                let rows = self.rows(*relation, &self.given(arguments, bindings, |_| true)?);
                each(&arguments.iter().collect::<Vec<_>>(), rows)
            }
            PremiseKind::Holds(function, arguments) => {
                test(self.database.call(*function, &self.evaluate_all(arguments.iter(), bindings)?, None).is_some())
            }
            PremiseKind::Equal(left, right) => {
                let (pattern, value) = sides(left, right, bindings);
                each(&[pattern], vec![vec![self.evaluate(value, bindings)?]])
            }
            PremiseKind::Compare(comparison, left, right) => {
                let (left, right) = (self.evaluate(left, bindings)?, self.evaluate(right, bindings)?);
                test(self.database.compare(*comparison, left, right))
            }
            PremiseKind::Item(pattern, list) => {
                let list = self.evaluate(list, bindings)?;
                let items = terms().items(list).map(|item| vec![item]).collect();
                each(&[pattern], items)
            }
            PremiseKind::Entry(key, value, map) => {
                let map = self.evaluate(map, bindings)?;
                let entries = match bindings.can_evaluate(key).then(|| self.evaluate(key, bindings)).transpose()? {
                    Some(key) => Vec::from_iter(terms().get(map, key).map(|value| (key, value))),
                    None => terms().sorted_entries(map),
                };
                each(&[key, value], entries.into_iter().map(|(key, value)| vec![key, value]).collect())
            }
            PremiseKind::Not(_) | PremiseKind::Forall(_) => test(self.result_of(premise, bindings)?.is_some()),
            PremiseKind::Aggregate(aggregate) => {
                let result = self.result_of(premise, bindings)?.ok_or(Mismatch::Differs(0))?;
                if let Some(wanted) = bindings.value(aggregate.result) {
                    return test(wanted == result);
                }
                let mut extended = bindings.clone();
                extended.set(aggregate.result, Slot::Bound(result, self.origin(premise, bindings)));
                Ok(vec![extended])
            }
        }
    }

    /// The value of an aggregate. For a negation or a `forall` that holds, any value.
    fn result_of(&self, premise: &'r Premise, bindings: &Bindings) -> Matched<'r, Option<Value>> {
        let values = || premise.variables().into_iter().map(|var| bindings.value(var)).collect();
        let instance = premise.is_deeply_nested().then(|| (std::ptr::from_ref(premise), values()));
        if let Some(known) = instance.as_ref().and_then(|instance| self.memo.borrow().get(instance).copied()) {
            return Ok(known);
        }
        let faults_before = self.database.faults.count();
        let result = with_stack(|| self.find_result(premise, bindings))?;
        if self.database.faults.count() == faults_before && !self.database.budget.is_spent() {
            self.memo.borrow_mut().extend(instance.map(|instance| (instance, result)));
        }
        Ok(result)
    }

    fn find_result(&self, premise: &'r Premise, bindings: &Bindings) -> Matched<'r, Option<Value>> {
        Ok(match &premise.kind {
            PremiseKind::Not(body) => (!self.has_solution(body, bindings)).then_some(Value::NIL),
            PremiseKind::Forall(forall) => {
                let (elements, is_in_step) = self.elements(forall, bindings)?;
                (is_in_step && elements.iter().all(|element| self.holds_for(forall, element))).then_some(Value::NIL)
            }
            PremiseKind::Aggregate(aggregate) => {
                let mut values = Vec::new();
                self.find_solution(&aggregate.body, bindings, &mut |solution| {
                    values.extend(self.evaluate(&aggregate.term, solution));
                    false
                });
                self.database.fold(aggregate.fold, aggregate.is_keyed, values, None)
            }
            _ => None,
        })
    }

    pub fn holds_for(&self, forall: &'r Forall, element: &Bindings) -> bool {
        forall.alternatives.iter().any(|body| self.has_solution(body, element))
    }

    fn has_solution(&self, body: &'r [Premise], bindings: &Bindings) -> bool {
        self.find_solution(body, bindings, &mut |_| true)
    }

    pub fn first_solution(&self, body: &'r [Premise], bindings: &Bindings) -> Option<Bindings> {
        let mut first = None;
        self.find_solution(body, bindings, &mut |solution| first.replace(solution.clone()).is_none());
        first
    }

    /// Offers each solution of a body to `accept` until that returns true, and returns whether it did.
    pub fn find_solution(&self, body: &'r [Premise], bindings: &Bindings, accept: Accept) -> bool {
        walk(body, Attempt::new(bindings.clone()), &mut Solutions { replay: self, accept }).is_break()
    }

    /// The bindings for each element of a `forall`, and whether its lists are of one length.
    pub fn elements(&self, forall: &'r Forall, bindings: &Bindings) -> Matched<'r, (Vec<Bindings>, bool)> {
        let terms = || self.database.terms.borrow();
        let mut columns = Vec::<(Var, &Expr, Vec<Value>)>::new();
        match &forall.range {
            ForallRange::Lists(lists) => {
                for (var, list) in lists {
                    let items = self.evaluate(list, bindings)?;
                    columns.push((*var, list, terms().items(items).collect()));
                }
            }
            ForallRange::Map(key, value, map) => {
                let entries = self.evaluate(map, bindings)?;
                let (keys, values) = terms().sorted_entries(entries).into_iter().unzip();
                columns.extend([(*key, map, keys), (*value, map, values)]);
            }
        }
        let count = columns.iter().map(|column| column.2.len()).min().unwrap_or(0);
        let mut elements = vec![bindings.clone(); count];
        for (var, collection, values) in &columns {
            let source = collection.variables().into_iter().find_map(|var| bindings.bound(var));
            let origin = Origin { answer_of: None, ..source.map(|(_, origin)| origin).unwrap_or_default() };
            elements.iter_mut().zip(values).for_each(|(element, &value)| element.set(*var, Slot::Bound(value, origin)));
        }
        Ok((elements, columns.iter().all(|column| column.2.len() == count)))
    }
}

type Accept<'a> = &'a mut dyn FnMut(&Bindings) -> bool;

/// Follows only the ways through a body in which every premise holds.
struct Solutions<'a, 'b, 'r> {
    replay: &'a Replay<'r>,
    accept: Accept<'b>,
}

impl<'r> Visitor<'r> for Solutions<'_, '_, 'r> {
    fn visit(&mut self, premise: &'r Premise, so_far: &Attempt<'r>) -> Visit<'r> {
        Visit::solved(self.replay.solutions(premise, &so_far.bindings).unwrap_or_default())
    }

    fn finish(&mut self, attempt: &Attempt<'r>) -> ControlFlow<()> {
        if (self.accept)(&attempt.bindings) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The side of an equation that is the pattern, and the side that is the value.
pub(crate) fn sides<'r>(left: &'r Expr, right: &'r Expr, bindings: &Bindings) -> (&'r Expr, &'r Expr) {
    let right_is_term = matches!(right, Expr::Construct(..) | Expr::List(..) | Expr::Constant(_) | Expr::Var(_));
    let right_is_value = bindings.can_evaluate(right) && !(right_is_term && bindings.can_evaluate(left));
    if right_is_value { (left, right) } else { (right, left) }
}
