//! Watches the interpreter, to log what each rule derives and what it costs.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use tracing::Level;

use super::Database;
use crate::base::facts::NodeText;
use crate::plan::{Role, Rule};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Rules};
use crate::ruleset::RuleSet;

const TRACE: &str = "rulecheck::trace";
const PROFILE: &str = "rulecheck::profile";

/// What one clause has cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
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
    set: &'a RuleSet,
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
    pub fn if_wanted(set: &'a RuleSet, nodes: &'a dyn NodeText) -> Option<Self> {
        let nodes = tracing::enabled!(target: TRACE, Level::TRACE).then_some(nodes);
        let costs = || vec![Cell::default(); set.rules.clauses.len()];
        RuleSet::is_observed().then(|| Observer { set, nodes, costs: costs(), total: Cell::default() })
    }

    pub(super) fn watch(&self, database: &Database, rule: &Rule, run: impl FnOnce()) {
        let sizes: BTreeMap<_, _> =
            rule.heads.iter().map(|head| (head.0, database.live(head.0).borrow().len())).collect();
        let (start, total_before) = (Instant::now(), self.total.get());
        run();
        let elapsed = start.elapsed();
        let nested = self.total.replace(total_before + elapsed) - total_before;
        let mut cost = Cost { time: elapsed.saturating_sub(nested), ..Cost::default() };
        for (id, before) in sizes {
            let (table, spec) = (database.live(id).borrow(), self.set.plan.table(id));
            let is_fact = matches!(spec.role, Role::Facts | Role::Offers);
            *(if is_fact { &mut cost.facts } else { &mut cost.steps }) += u64::from(table.len() - before);
            let Some(nodes) = self.nodes.filter(|_| is_fact) else { continue };
            let (rules, terms) = (&self.set.rules, database.terms.borrow());
            for row in before..table.len() {
                let fact =
                    Printer::new(rules, &terms, nodes).fact(spec.relation, table.row(row).iter().copied().map(Some));
                let fact: String = fact.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
                tracing::trace!(target: TRACE, "{}: {fact}", title(rules, &rules.clauses[rule.clause]));
            }
        }
        self.costs[rule.clause].update(|so_far| so_far.plus(cost));
    }
}

impl Drop for Observer<'_> {
    fn drop(&mut self) {
        let mut totals = self.set.costs.lock().unwrap_or_else(PoisonError::into_inner);
        totals.resize(self.costs.len(), Cost::default());
        totals.iter_mut().zip(&self.costs).for_each(|(total, cost)| *total = total.plus(cost.get()));
    }
}

impl RuleSet {
    /// Whether `tracing` wants the target `rulecheck::trace` (each fact derived) or `rulecheck::profile` (the cost of
    /// each rule, logged when its set is dropped). Only the interpreter feeds them.
    pub fn is_observed() -> bool {
        tracing::enabled!(target: TRACE, Level::TRACE) || tracing::enabled!(target: PROFILE, Level::TRACE)
    }
}

impl Drop for RuleSet {
    fn drop(&mut self) {
        let mut by_rule = BTreeMap::<String, Cost>::new();
        for (clause, &cost) in
            self.rules.clauses.iter().zip(&*self.costs.lock().unwrap_or_else(PoisonError::into_inner))
        {
            let total = by_rule.entry(title(&self.rules, clause)).or_default();
            *total = total.plus(cost);
        }
        let mut by_rule: Vec<_> = by_rule.into_iter().filter(|(_, cost)| !cost.time.is_zero()).collect();
        by_rule.sort_by_key(|(_, cost)| Reverse(cost.time));
        for (title, Cost { time, facts, steps }) in by_rule {
            let milliseconds = time.as_secs_f64() * 1000.0;
            tracing::trace!(target: PROFILE, "{milliseconds:9.3} ms {facts:9} facts {steps:9} steps  {title}");
        }
    }
}
