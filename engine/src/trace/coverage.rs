//! Finds which clauses and premises hold or fail on one program, by replaying the rules from the roots down.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::Bindings;
use super::replay::{Attempt, Replay, Tried, Visit, Visitor, is_blocked, walk};
use crate::base::{Location, Node, RelationId, Value, with_stack};
use crate::eval::Database;
use crate::rules::{Expr, FunctionId, Part, Premise, PremiseKind};

/// The replay goes on where evaluation stops, so it is paid from a budget too.
const STEPS_PER_PREMISE: usize = 8;

/// The premises that held or failed at least once, and the heads of the clauses that held, each with which it was.
pub(crate) fn coverage(database: &Database, roots: &[Node]) -> Vec<(Location, bool)> {
    let (replay, rules) = (Replay::new(database), database.shared.rules);
    let (pending, known, seen) = Default::default();
    let mut coverage = Coverage { replay: &replay, pending, known, seen };
    for &relation in database.shared.wanted.iter().filter(|&&relation| !rules.is_judgement(relation)) {
        coverage.add(Task::Derive(relation, Vec::new()));
    }
    for (goal, root) in rules.goal.into_iter().flat_map(|goal| roots.iter().map(move |&root| (goal, root))) {
        coverage.add(Task::Derive(goal, vec![root.into()]));
    }
    while let Some(task) = coverage.pending.pop().filter(|_| !database.budget.is_spent()) {
        match task {
            Task::Derive(relation, inputs) => coverage.derive(relation, &inputs),
            Task::Call(function, arguments) => coverage.call(function, &arguments),
        }
    }
    coverage.seen.into_iter().map(|((_, holds), location)| (location.clone(), holds)).collect()
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Task {
    /// A relation, and the values of its `in` columns.
    Derive(RelationId, Vec<Value>),
    Call(FunctionId, Vec<Value>),
}

struct Coverage<'r> {
    replay: &'r Replay<'r>,
    pending: Vec<Task>,
    /// Every task that has ever been pending.
    known: FxHashSet<Task>,
    seen: FxHashMap<(*const Location, bool), &'r Location>,
}

/// Records what becomes of each premise of one body, and collects its solutions.
struct Recorder<'a, 'r> {
    coverage: &'a mut Coverage<'r>,
    is_recorded: bool,
    solutions: Vec<Bindings>,
}

impl<'r> Visitor<'r> for Recorder<'_, 'r> {
    /// Like an explanation, this goes on past a sub-goal that fails, so that one test can cover several errors.
    fn visit(&mut self, premise: &'r Premise, Attempt { bindings, score, .. }: &Attempt<'r>) -> Visit<'r> {
        let (replay, is_recorded) = (self.coverage.replay, self.is_recorded);
        if is_blocked(replay.rules, premise, bindings) || !replay.database.budget.pay(STEPS_PER_PREMISE) {
            return Visit::Unmet(Tried::Skipped, *score);
        }
        let solutions = replay.solutions(premise, bindings).unwrap_or_default();
        if is_recorded {
            self.coverage.record(premise, &premise.location, !solutions.is_empty());
        }
        with_stack(|| self.coverage.follow(premise, solutions.first().unwrap_or(bindings), is_recorded));
        let has_goals = match &premise.kind {
            PremiseKind::Atom(relation, arguments) => replay.rules.asks(*relation, arguments),
            other => matches!(other, PremiseKind::Forall(_)),
        };
        if solutions.is_empty() && has_goals { Visit::Unmet(Tried::Skipped, *score) } else { Visit::solved(solutions) }
    }

    fn finish(&mut self, attempt: &Attempt<'r>) -> ControlFlow<()> {
        self.solutions.extend((attempt.score.unmet == 0).then(|| attempt.bindings.clone()));
        ControlFlow::Continue(())
    }
}

impl<'r> Coverage<'r> {
    fn add(&mut self, task: Task) {
        self.pending.extend(self.known.insert(task.clone()).then_some(task));
    }

    fn record(&mut self, part: &impl Part, location: &'r Location, holds: bool) {
        if part.is_shown() {
            self.seen.insert((location, holds), location);
        }
    }

    fn derive(&mut self, relation: RelationId, inputs: &[Value]) {
        let (replay, mut merged) = (self.replay, FxHashMap::default());
        for &clause in replay.clauses(relation) {
            let Some(bindings) = replay.match_head(replay.rules.inputs(relation, &clause.head), inputs) else {
                continue;
            };
            for solution in self.solutions(&clause.body, bindings, true) {
                let row = Vec::from_iter(clause.head.iter().map(|expr| self.follow_calls(expr, &solution)));
                let outputs = row.into_iter().zip(replay.rules.columns(relation)).filter(|(_, column)| !column.is_in);
                let Some(mut outputs) = outputs.map(|(value, _)| value).collect::<Option<Vec<_>>>() else { continue };
                self.record(clause, &clause.location, true);
                if let Some((join, offer)) = replay.rules.relation(relation).join.zip(outputs.pop()) {
                    let so_far = merged.entry(outputs).or_insert(offer);
                    self.add(Task::Call(join, vec![*so_far, offer]));
                    *so_far = replay.database.call(join, [*so_far, offer], None).unwrap_or(offer);
                }
            }
        }
    }

    fn call(&mut self, function: FunctionId, arguments: &[Value]) {
        let replay = self.replay;
        for alternatives in &replay.rules.function(function).clauses {
            let mut has_result = false;
            for clause in alternatives {
                let Some(bindings) = replay.match_head(&clause.parameters, arguments) else { continue };
                for solution in self.solutions(&clause.body, bindings, true) {
                    if clause.result.iter().all(|result| self.follow_calls(result, &solution).is_some()) {
                        self.record(clause, &clause.location, true);
                        has_result = true;
                    }
                }
            }
            if has_result {
                return;
            }
        }
    }

    /// Inside a negation or an aggregate nothing is recorded, but what is used there is still followed.
    fn solutions(&mut self, body: &'r [Premise], bindings: Bindings, is_recorded: bool) -> Vec<Bindings> {
        let mut recorder = Recorder { coverage: self, is_recorded, solutions: Vec::new() };
        _ = walk(body, Attempt::new(bindings), &mut recorder);
        recorder.solutions
    }

    /// Visits what a premise uses.
    fn follow(&mut self, premise: &'r Premise, bindings: &Bindings, is_recorded: bool) {
        let replay = self.replay;
        premise.expressions().into_iter().for_each(|expr| _ = self.follow_calls(expr, bindings));
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                let is_read = replay.rules.is_judgement(*relation) && !replay.rules.asks(*relation, arguments);
                let inputs = replay.evaluate_all(replay.rules.inputs(*relation, arguments), bindings);
                if let (false, Ok(inputs)) = (is_read, inputs) {
                    self.add(Task::Derive(*relation, inputs));
                }
            }
            PremiseKind::Holds(function, arguments) => {
                if let Ok(arguments) = replay.evaluate_all(arguments.iter(), bindings) {
                    self.add(Task::Call(*function, arguments));
                }
            }
            PremiseKind::Forall(forall) => {
                for element in replay.elements(forall, bindings).map(|(elements, _)| elements).unwrap_or_default() {
                    for body in &forall.alternatives {
                        self.solutions(body, element.clone(), is_recorded);
                    }
                }
            }
            PremiseKind::Not(body) => drop(self.solutions(body, bindings.clone(), false)),
            PremiseKind::Aggregate(aggregate) => {
                let solutions = self.solutions(&aggregate.body, bindings.clone(), false);
                solutions.iter().for_each(|solution| _ = self.follow_calls(&aggregate.term, solution));
            }
            _ => {}
        }
    }

    /// Visits the calls in an expression, and returns its value if it has one.
    fn follow_calls(&mut self, expr: &'r Expr, bindings: &Bindings) -> Option<Value> {
        let parts: Vec<_> = with_stack(|| expr.parts().map(|part| self.follow_calls(part, bindings)).collect());
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        match (expr, &parts[..]) {
            (Expr::Call(function, _), _) => self.add(Task::Call(*function, parts.clone())),
            (Expr::Builtin(builtin, _), &[left, right]) if let Some(merge) = builtin.merge() => {
                let terms = self.replay.database.terms.borrow();
                for (key, value) in terms.sorted_entries(left) {
                    if let Some(other) = terms.get(right, key).filter(|&other| other != value) {
                        self.add(Task::Call(merge, vec![value, other]));
                    }
                }
            }
            _ => {}
        }
        self.replay.apply(expr, &parts, bindings)
    }
}
