//! Watches the interpreter, to log what each rule derives and what it costs.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::Level;

use super::Database;
use crate::base::NodeText;
use crate::plan::{Role, Rule};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Part, Rules};

const TRACE: &str = "rulecheck::trace";
const PROFILE: &str = "rulecheck::profile";

/// What one clause has cost.
#[derive(Clone, Copy, Default)]
struct Cost {
    time: Duration,
    facts: u64,
    /// Goals asked and rules left waiting.
    steps: u64,
}

impl Cost {
    fn plus(self, other: Cost) -> Cost {
        Cost { time: self.time + other.time, facts: self.facts + other.facts, steps: self.steps + other.steps }
    }
}

pub(crate) struct Observer<'a> {
    rules: &'a Rules,
    profile: &'a Profile,
    /// Set if facts are to be logged.
    nodes: Option<&'a dyn NodeText>,
    costs: Vec<Cell<Cost>>,
    /// The time of all rules so far. It lets a rule leave out the lower rules that it set off.
    total: Cell<Duration>,
}

fn title(rules: &Rules, clause: &Clause) -> String {
    let (file, name) = (&clause.location.file, clause.name.as_deref().unwrap_or(rules.name(clause.relation)));
    format!("{name} ({}:{})", file.name(), file.line_and_column(clause.location.range.start).0)
}

impl<'a> Observer<'a> {
    /// Whether anything listens to the trace or the profile.
    pub fn is_wanted() -> bool {
        tracing::enabled!(target: TRACE, Level::TRACE) || tracing::enabled!(target: PROFILE, Level::TRACE)
    }

    pub fn new(rules: &'a Rules, profile: &'a Profile, nodes: &'a dyn NodeText) -> Self {
        let nodes = tracing::enabled!(target: TRACE, Level::TRACE).then_some(nodes);
        Observer { rules, profile, nodes, costs: vec![Cell::default(); rules.clauses.len()], total: Cell::default() }
    }

    /// Applies a rule by calling `run`, and notes what that took and what it added.
    pub(super) fn watch(&self, database: &Database, rule: &Rule, run: impl FnOnce()) {
        let sizes: BTreeMap<_, _> =
            rule.heads.iter().map(|head| (head.0, database.live(head.0).borrow().len())).collect();
        let (start, total_before) = (Instant::now(), self.total.get());
        run();
        let elapsed = start.elapsed();
        let nested = self.total.replace(total_before + elapsed) - total_before;
        let mut cost = Cost { time: elapsed.saturating_sub(nested), ..Cost::default() };
        for (id, before) in sizes {
            let (table, spec) = (database.live(id).borrow(), database.shared.plan.table(id));
            let is_fact = matches!(spec.role, Role::Facts | Role::Offers);
            *(if is_fact { &mut cost.facts } else { &mut cost.steps }) += u64::from(table.len() - before);
            let (rules, terms) = (self.rules, database.terms.borrow());
            let is_logged = is_fact && rules.relation(spec.relation).is_shown();
            let Some(nodes) = self.nodes.filter(|_| is_logged) else { continue };
            for row in before..table.len() {
                let fact = Printer::new(rules, &terms, nodes).fact(spec.relation, table.row(row));
                let fact: String = fact.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
                tracing::trace!(target: TRACE, "{}: {fact}", title(rules, &rules.clauses[rule.clause]));
            }
        }
        self.costs[rule.clause].update(|so_far| so_far.plus(cost));
    }
}

impl Drop for Observer<'_> {
    fn drop(&mut self) {
        let mut totals = self.profile.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (clause, cost) in self.rules.clauses.iter().zip(&self.costs).filter(|it| !it.1.get().time.is_zero()) {
            let total = totals.entry(title(self.rules, clause)).or_default();
            *total = total.plus(cost.get());
        }
    }
}

/// What each rule has cost in all the runs of one rule set. It is logged when it is dropped, costliest rule first.
#[derive(Default)]
pub(crate) struct Profile(Mutex<BTreeMap<String, Cost>>);

impl Drop for Profile {
    fn drop(&mut self) {
        let mut by_rule = Vec::from_iter(std::mem::take(self.0.get_mut().unwrap_or_else(PoisonError::into_inner)));
        by_rule.sort_by_key(|(_, cost)| Reverse(cost.time));
        for (title, Cost { time, facts, steps }) in by_rule {
            let milliseconds = time.as_secs_f64() * 1000.0;
            tracing::trace!(target: PROFILE, "{milliseconds:9.3} ms {facts:9} facts {steps:9} steps  {title}");
        }
    }
}
