//! One run of a rule set on one program: what is computed, and in what order.

use crate::base::facts::Facts;
use crate::base::facts::NodeText;
use crate::base::schema::RelationId;
use crate::base::terms::Terms;
use crate::base::value::{Node, Value};
use crate::eval::table::Table;
use crate::eval::{Database, Fault, Observer, Shared};
use crate::rules::Rules;
use crate::rules::notation::Printer;
use crate::ruleset::{Request, RuleSet};
use crate::trace::blame::{blame, reports};
use crate::trace::findings::{Datum, Finding, Outcome, PremiseNote};
use crate::trace::replay::Replay;

/// The relations that were asked for, as raw values.
pub struct Evaluation {
    terms: Terms,
    tables: Vec<(RelationId, Table)>,
}

impl Evaluation {
    /// The store of the rows' values.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The facts of a relation that was asked for, in no particular order.
    pub fn rows(&self, relation: RelationId) -> impl Iterator<Item = &[Value]> {
        self.tables.iter().filter(move |table| table.0 == relation).flat_map(|table| table.1.rows())
    }
}

/// How the roots fared.
#[derive(Default)]
pub(crate) struct Roots {
    pub rejected: Vec<Node>,
    pub unchecked: Vec<Finding>,
}

fn reports(rules: &Rules) -> impl Iterator<Item = RelationId> {
    rules.relation_ids().filter(|&relation| rules.relation(relation).report.is_some())
}

/// Sets up the facts for a run that will compute `wanted`.
pub(crate) fn start<'a>(
    set: &'a RuleSet,
    facts: Facts,
    request: &Request,
    wanted: &[RelationId],
) -> (Shared<'a>, Terms) {
    let (mut shared, terms) = Shared::new(&set.rules, &set.plan, facts, request.max_facts);
    shared.compiled = request.compiled.filter(|compiled| compiled.runs(set));
    shared.retained = set.rules.read_by(wanted.iter().copied().chain(set.rules.goal));
    shared.retained.extend(wanted.iter().filter(|&&relation| set.rules.is_judgement(relation)));
    shared.retained.sort_unstable();
    shared.retained.dedup();
    shared.wanted = wanted.to_vec();
    (shared, terms)
}

pub(crate) fn faults_of(database: &Database, node: Option<Node>) -> Vec<Finding> {
    let finding = |Fault { message, location }| {
        let premise = location.map(|location| PremiseNote { text: "while evaluating this".to_owned(), location });
        Finding { premise, ..Finding::error(message, node) }
    };
    database.take_faults().into_iter().map(finding).collect()
}

/// Asks the goal of each root. A root that meets a fault is left out of the database.
pub(crate) fn solve_roots(database: &Database, roots: &[Node]) -> Roots {
    let Some(goal) = database.shared.rules.goal else { return Roots::default() };
    let _span = tracing::debug_span!("goal", roots = roots.len()).entered();
    database.prepare(goal);
    let unchecked = faults_of(database, None);
    if !unchecked.is_empty() {
        return Roots { rejected: Vec::new(), unchecked };
    }
    let key = database.shared.rules.input_columns(goal);
    let fails = |&root: &Node| database.facts(goal).search(key, &[root.into()]).is_none();

    ask_goal(database, roots);
    let was_exhausted = database.is_exhausted();
    let together = faults_of(database, roots.first().copied().filter(|_| roots.len() == 1));
    if together.is_empty() {
        return Roots { rejected: roots.iter().copied().filter(fails).collect(), unchecked };
    }
    database.start_afresh();
    let (mut solved, mut sound) = (Roots::default(), Vec::new());
    for &root in roots.iter().filter(|_| roots.len() > 1) {
        ask_goal(database, &[root]);
        let faults = faults_of(database, Some(root));
        if faults.is_empty() {
            sound.push(root);
            solved.rejected.extend(Some(root).filter(fails));
        }
        solved.unchecked.extend(faults);
        database.start_over();
    }
    if roots.len() == 1 || (was_exhausted && sound.is_empty()) {
        solved.unchecked = together;
    }
    database.start_afresh();
    ask_goal(database, &sound);
    solved.unchecked.extend(faults_of(database, None));
    solved
}

fn ask_goal(database: &Database, roots: &[Node]) {
    let roots: Vec<Value> = roots.iter().map(|&root| root.into()).collect();
    database.shared.rules.goal.into_iter().for_each(|goal| database.solve_all(goal, roots.chunks(1)));
}

/// Computes relations after the roots, so that a fault or a limit spoils only those that rest on it.
struct Aftermath<'d> {
    database: &'d Database<'d>,
    unchecked: Vec<Finding>,
    /// Whether some answers that `_` should read are missing.
    is_partial: bool,
    /// Whether a limit has been met, and reported.
    is_cut: bool,
}

impl Aftermath<'_> {
    fn compute(&mut self, relation: RelationId) {
        let (database, rules) = (self.database, self.database.shared.rules);
        for stratum in rules.strata_under([relation]) {
            if database.is_exhausted() {
                self.collect_faults();
                database.start_over();
            }
            database.prepare(rules.strata[stratum].relations[0]);
        }
        self.collect_faults();
    }

    fn collect_faults(&mut self) {
        let mut faults = faults_of(self.database, None);
        let is_repeat = self.is_cut && self.database.is_exhausted();
        faults.retain(|fault| !is_repeat && self.unchecked.iter().all(|earlier| earlier.message != fault.message));
        self.unchecked.extend(faults);
        if self.database.is_exhausted() {
            (self.is_partial, self.is_cut) = (true, true);
        }
    }

    /// What is computed from a part of the answers may be wrong, and a limit must not turn into a type error.
    fn has_enough_answers(&self, relation: RelationId) -> bool {
        !self.is_partial || self.database.shared.rules.is_monotone_in_answers(relation)
    }

    fn is_sound(&self, relation: RelationId) -> bool {
        let strata = self.database.shared.rules.strata_under([relation]);
        self.has_enough_answers(relation) && !strata.into_iter().any(|stratum| self.database.is_tainted(stratum))
    }
}

pub(crate) fn check(set: &RuleSet, mut facts: Facts, request: &Request, nodes: &dyn NodeText) -> Outcome {
    let (rules, roots) = (&set.rules, std::mem::take(&mut facts.roots));
    let wanted: Vec<RelationId> = reports(rules).chain(request.show.iter().copied()).collect();
    let (shared, terms) = start(set, facts, request, &wanted);
    let observer = Observer::if_wanted(set, nodes);
    let database = Database::new(&shared, terms).watched_by(observer.as_ref());
    let Roots { rejected, unchecked } = solve_roots(&database, &roots);
    let (is_partial, is_cut) = (!unchecked.is_empty(), database.is_exhausted());
    let mut aftermath = Aftermath { database: &database, unchecked, is_partial, is_cut };

    let (independent, readers): (Vec<_>, Vec<_>) = reports(rules).partition(|&id| rules.read_by([id]).is_empty());
    // What a report asks belongs in the relations that are shown.
    let empty = if is_partial || !request.show.is_empty() { Vec::new() } else { database.find_empty(&independent) };
    let mut reported: Vec<_> = independent.into_iter().filter(|relation| !empty.contains(relation)).collect();
    reported.extend(readers.into_iter().filter(|&relation| aftermath.has_enough_answers(relation)));
    for &relation in &reported {
        let _span = tracing::debug_span!("report", of = rules.name(relation)).entered();
        aftermath.compute(relation);
    }
    // Decided first, so that showing a relation never hides an error.
    reported.retain(|&relation| database.facts(relation).len() > 0 && aftermath.is_sound(relation));

    request.show.iter().for_each(|&relation| aftermath.compute(relation));
    let relations = request.show.iter().map(|&relation| shown(&database, relation, nodes)).collect();
    let unchecked = aftermath.unchecked;
    let findings = match rejected.is_empty() && reported.is_empty() {
        true => Vec::new(),
        false => {
            let is_checked = |root: &Node| unchecked.iter().all(|fault| fault.node != Some(*root));
            let ask_again = || ask_goal(&database, &Vec::from_iter(roots.iter().copied().filter(is_checked)));
            explained(&database, &rejected, &reported, request, nodes, &ask_again)
        }
    };
    Outcome { findings, unchecked, relations }
}

/// `ask_again` brings back the answers that the roots led to.
fn explained(
    database: &Database,
    rejected: &[Node],
    reports: &[RelationId],
    request: &Request,
    nodes: &dyn NodeText,
    ask_again: &dyn Fn(),
) -> Vec<Finding> {
    let (rules, replay) = (database.shared.rules, Replay::new(database).past_faults());
    replay.recover();
    database.refuel();
    let mut findings: Vec<_> =
        reports.iter().flat_map(|&relation| reports::reported(&replay, relation, nodes)).collect();
    if request.skip_explanations {
        findings.extend(rejected.iter().map(|&root| Finding::error("the goal does not hold".to_owned(), Some(root))));
    } else {
        findings.extend(rules.goal.into_iter().flat_map(|goal| blame(&replay, goal, rejected, nodes)));
        let prepare = |note| {
            if !database.is_prepared(note) {
                let read = rules.read_by([note]);
                if read.iter().any(|read| !database.shared.retained.contains(read)) {
                    database.recall_units();
                }
                if !read.is_empty() && replay.has_forgotten.take() {
                    database.refuel();
                    ask_again();
                }
            }
            database.prepare(note);
        };
        reports::add_notes(&replay, &mut findings, nodes, &prepare);
    }
    findings.sort_by_key(|finding| finding.node);
    findings
}

fn shown(database: &Database, relation: RelationId, nodes: &dyn NodeText) -> (String, Vec<Vec<Datum>>) {
    let (rules, terms) = (database.shared.rules, database.terms.borrow());
    let printer = Printer::new(rules, &terms, nodes).unabridged();
    let datum = |&value: &Value| {
        let plain = value.as_node().map(Datum::Node).or(terms.as_number(value).map(Datum::Number));
        plain.unwrap_or_else(|| Datum::Text(printer.value(value)))
    };
    let table = database.facts(relation);
    // A diverging relation is cut at a point that depends on the executor.
    let mut rows: Vec<&[Value]> = table.rows().take_while(|_| !database.is_exhausted()).collect();
    rows.sort_by(|a, b| terms.compare_rows(a, b));
    (rules.name(relation).to_owned(), rows.into_iter().map(|row| row.iter().map(datum).collect()).collect())
}

pub(crate) fn evaluate(
    set: &RuleSet,
    mut facts: Facts,
    request: &Request,
    nodes: &dyn NodeText,
) -> Result<Evaluation, Vec<Finding>> {
    let roots = std::mem::take(&mut facts.roots);
    let (mut shared, terms) = start(set, facts, request, &request.show);
    let observer = Observer::if_wanted(set, nodes);
    let database = Database::new(&shared, terms).watched_by(observer.as_ref());
    let reads_answers =
        |&relation: &RelationId| set.rules.is_judgement(relation) || !set.rules.read_by([relation]).is_empty();
    let mut faults = Vec::new();
    if request.show.iter().any(reads_answers) {
        faults = solve_roots(&database, &roots).unchecked;
    }
    if faults.is_empty() {
        request.show.iter().for_each(|&relation| database.prepare(relation));
        faults = faults_of(&database, None);
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let facts_of = |relation| set.plan.relation(relation).facts;
    let live: Vec<Table> = request.show.iter().map(|&relation| database.live(facts_of(relation)).take()).collect();
    let terms = database.terms.take();
    drop(database);
    let tables = request.show.iter().zip(live).map(|(&id, live)| (id, shared.thaw(facts_of(id)).unwrap_or(live)));
    Ok(Evaluation { terms, tables: tables.collect() })
}
