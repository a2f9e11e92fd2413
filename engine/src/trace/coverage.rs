//! Which clauses and premises hold or fail on one program. The executors record nothing, so the rules are replayed from
//! the roots down.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::facts::Facts;
use crate::base::schema::RelationId;
use crate::base::source::Location;
use crate::base::stack::with_stack;
use crate::base::value::Value;
use crate::eval::Database;
use crate::rules::{Builtin, Clause, Expr, FunctionId, Premise, PremiseKind};
use crate::ruleset::{Request, RuleSet};
use crate::run;
use crate::trace::bindings::{Bindings, Origin};
use crate::trace::replay::Replay;

/// The walk goes on where evaluation stops, so it is paid from a budget too.
const STEPS_PER_PREMISE: usize = 8;

impl RuleSet {
    /// The premises that held or failed at least once, and the heads of the clauses that held, each with which it was.
    /// It covers the goal, errors, warnings, counterexamples and [`Request::show`], and all that those use.
    pub fn coverage(&self, mut facts: Facts, request: &Request) -> Vec<(Location, bool)> {
        let (rules, roots) = (&self.rules, std::mem::take(&mut facts.roots));
        let is_wanted = |id: &RelationId| {
            let is_counterexample = rules.schema.relations[id.index()].is_counterexample;
            rules.relation(*id).report.is_some() || is_counterexample || request.show.contains(id)
        };
        let wanted: Vec<_> = rules.relation_ids().filter(is_wanted).collect();
        let (shared, terms) = run::start(self, facts, request, &wanted);
        let database = Database::new(&shared, terms);
        run::solve_roots(&database, &roots);
        wanted.iter().for_each(|&relation| database.prepare(relation));
        database.refuel();

        let replay = Replay::new(&database);
        let mut walk = Walk { replay: &replay, tasks: Tasks::default(), seen: FxHashMap::default() };
        for &relation in wanted.iter().filter(|&&relation| !rules.is_judgement(relation)) {
            walk.tasks.add(Task::Derive(relation, Vec::new()));
        }
        for (goal, root) in rules.goal.into_iter().flat_map(|goal| roots.iter().map(move |&root| (goal, root))) {
            walk.tasks.add(Task::Derive(goal, vec![root.into()]));
        }
        while let Some(task) = walk.tasks.pending.pop().filter(|_| !database.is_exhausted()) {
            match task {
                Task::Derive(relation, inputs) => walk.derive(relation, &inputs),
                Task::Call(function, arguments) => walk.call(function, &arguments),
            }
        }
        walk.seen.into_iter().map(|((_, holds), location)| (location.clone(), holds)).collect()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Task {
    /// A relation, and the values of its `in` columns.
    Derive(RelationId, Vec<Value>),
    Call(FunctionId, Vec<Value>),
}

#[derive(Default)]
struct Tasks {
    pending: Vec<Task>,
    known: FxHashSet<Task>,
}

impl Tasks {
    fn add(&mut self, task: Task) {
        if self.known.insert(task.clone()) {
            self.pending.push(task);
        }
    }
}

struct Walk<'r> {
    replay: &'r Replay<'r>,
    tasks: Tasks,
    seen: FxHashMap<(*const Location, bool), &'r Location>,
}

impl<'r> Walk<'r> {
    fn record(&mut self, location: &'r Location, holds: bool) {
        self.seen.insert((location, holds), location);
    }

    fn derive(&mut self, relation: RelationId, inputs: &[Value]) {
        let (replay, mut merged) = (self.replay, FxHashMap::default());
        for Clause { head, body, location, .. } in replay.clauses(relation) {
            let patterns = replay.rules.inputs(relation, head).zip(inputs.iter().copied());
            let Ok(bindings) = replay.unify(patterns, &Bindings::default(), Origin::default()) else { continue };
            for solution in self.solutions(body, &bindings, true) {
                head.iter().for_each(|expr| _ = self.follow_calls(expr, &solution));
                let columns = head.iter().zip(replay.rules.columns(relation));
                let outputs =
                    columns.filter(|(_, column)| !column.is_in).map(|(expr, _)| replay.evaluate(expr, &solution).ok());
                let Some(mut outputs) = outputs.collect::<Option<Vec<_>>>() else { continue };
                self.record(location, true);
                if let Some((join, offer)) = replay.rules.relation(relation).join.zip(outputs.pop()) {
                    let so_far = merged.entry(outputs).or_insert(offer);
                    self.tasks.add(Task::Call(join, vec![*so_far, offer]));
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
                let patterns = clause.parameters.iter().zip(arguments.iter().copied());
                let Ok(bindings) = replay.unify(patterns, &Bindings::default(), Origin::default()) else { continue };
                for solution in self.solutions(&clause.body, &bindings, true) {
                    clause.result.iter().for_each(|result| _ = self.follow_calls(result, &solution));
                    if clause.result.iter().all(|result| replay.evaluate(result, &solution).is_ok()) {
                        self.record(&clause.location, true);
                        has_result = true;
                    }
                }
            }
            if has_result {
                return;
            }
        }
    }

    /// The solutions of a body. Like an explanation, it goes on past a sub-goal that fails, so that one test can cover
    /// several faults. Inside a negation or an aggregate nothing is recorded, but what is used there is still walked.
    fn solutions(&mut self, body: &'r [Premise], bindings: &Bindings, is_recorded: bool) -> Vec<Bindings> {
        let replay = self.replay;
        // Each with whether all premises so far hold.
        let mut ways = vec![(bindings.clone(), true)];
        for premise in body {
            let asked = match &premise.kind {
                PremiseKind::Atom(relation, arguments) if replay.rules.asks(*relation, arguments) => {
                    Some(replay.rules.inputs(*relation, arguments).flat_map(Expr::variables).collect())
                }
                _ => None,
            };
            let goes_on = asked.is_some() || matches!(premise.kind, PremiseKind::Forall(_));
            let needed = asked.unwrap_or_else(|| premise.variables());
            for (mut bindings, is_whole) in std::mem::take(&mut ways) {
                if !bindings.any_poisoned(needed.iter().copied()) && replay.database.step(STEPS_PER_PREMISE) {
                    let solutions = replay.solutions(premise, &bindings).unwrap_or_default();
                    if is_recorded {
                        self.record(&premise.location, !solutions.is_empty());
                    }
                    with_stack(|| self.follow(premise, solutions.first().unwrap_or(&bindings), is_recorded));
                    if !solutions.is_empty() || !goes_on {
                        ways.extend(solutions.into_iter().map(|solution| (solution, is_whole)));
                        continue;
                    }
                }
                bindings.poison(premise.bound_after());
                ways.push((bindings, false));
            }
        }
        ways.into_iter().filter_map(|(bindings, is_whole)| is_whole.then_some(bindings)).collect()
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
                    self.tasks.add(Task::Derive(*relation, inputs));
                }
            }
            PremiseKind::Holds(function, arguments) => {
                if let Ok(arguments) = replay.evaluate_all(arguments, bindings) {
                    self.tasks.add(Task::Call(*function, arguments));
                }
            }
            PremiseKind::Forall(forall) => {
                for element in replay.elements(forall, bindings).map(|(elements, _)| elements).unwrap_or_default() {
                    forall.alternatives.iter().for_each(|body| drop(self.solutions(body, &element, is_recorded)));
                }
            }
            PremiseKind::Not(body) => drop(self.solutions(body, bindings, false)),
            PremiseKind::Aggregate(aggregate) => {
                let solutions = self.solutions(&aggregate.body, bindings, false);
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
            (Expr::Call(function, _), _) => self.tasks.add(Task::Call(*function, parts.clone())),
            (Expr::Builtin(Builtin::Union(merge) | Builtin::Intersect(merge), _), &[left, right]) => {
                let terms = self.replay.database.terms.borrow();
                for (key, value) in terms.sorted_entries(left) {
                    if let Some(other) = terms.get(right, key).filter(|&other| other != value) {
                        self.tasks.add(Task::Call(*merge, vec![value, other]));
                    }
                }
            }
            _ => {}
        }
        self.replay.apply(expr, &parts, bindings)
    }
}
