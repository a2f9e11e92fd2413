//! One run of a rule set on one program: what is computed, and in what order.

use rustc_hash::FxHashSet;

use crate::eval::{Database, Fault, Observer, Shared};
use crate::explain::{self, Printer, Replay};
use crate::facts::Facts;
use crate::outcome::{Datum, Finding, NodeText, Outcome, PremiseNote};
use crate::rules::Rules;
use crate::ruleset::{Request, RuleSet};
use crate::schema::RelationId;
use crate::table::Table;
use crate::terms::Terms;
use crate::value::{Node, Value};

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

/// The judgements whose earlier answers are read in computing any of `relations`.
fn read_by(rules: &Rules, relations: impl IntoIterator<Item = RelationId>) -> Vec<RelationId> {
    let (mut pending, mut seen, mut read) = (Vec::from_iter(relations), FxHashSet::default(), Vec::new());
    while let Some(relation) = pending.pop() {
        if seen.insert(rules.relation(relation).stratum) {
            let stratum = &rules.strata[rules.relation(relation).stratum];
            pending.extend(stratum.uses.iter().chain(&stratum.after));
            read.extend(&stratum.reads);
        }
    }
    read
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
    shared.retained = read_by(&set.rules, wanted.iter().copied().chain(set.rules.goal));
    shared.retained.extend(wanted.iter().filter(|&&relation| set.rules.is_judgement(relation)));
    shared.retained.sort_unstable();
    shared.retained.dedup();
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
    let mut unchecked = faults_of(database, None);
    if !unchecked.is_empty() {
        return Roots { rejected: Vec::new(), unchecked };
    }
    let mut sound: Vec<Value> = roots.iter().map(|&root| root.into()).collect();
    database.solve_all(goal, sound.chunks(1));
    let (was_exhausted, together) =
        (database.is_exhausted(), faults_of(database, roots.first().copied().filter(|_| roots.len() == 1)));
    if !together.is_empty() {
        // Finding the roots that diverge would cost the whole budget again for each.
        if roots.len() == 1 || was_exhausted {
            return Roots { rejected: Vec::new(), unchecked: together };
        }
        sound.retain(|&root| {
            database.forget_goals();
            database.solve(goal, &[root]);
            let faults = faults_of(database, root.as_node());
            let is_sound = faults.is_empty();
            unchecked.extend(faults);
            is_sound
        });
        database.forget_goals();
        database.solve_all(goal, sound.chunks(1));
        unchecked.extend(faults_of(database, None));
        if database.is_exhausted() {
            sound.clear();
        }
    }
    let columns = database.shared.rules.columns(goal).iter().enumerate();
    let key = columns.filter(|(_, column)| column.is_in).map(|(at, _)| 1 << at).sum();
    let holds =
        |root: &Value| database.read(database.shared.plan.relation(goal).facts, |t| t.search(key, &[*root]).is_some());
    Roots { rejected: sound.iter().filter(|root| !holds(root)).filter_map(|root| root.as_node()).collect(), unchecked }
}

pub(crate) fn check(set: &RuleSet, mut facts: Facts, request: &Request, nodes: &dyn NodeText) -> Outcome {
    let (rules, roots) = (&set.rules, std::mem::take(&mut facts.roots));
    let wanted: Vec<RelationId> = reports(rules).chain(request.show.iter().copied()).collect();
    let (shared, terms) = start(set, facts, request, &wanted);
    let observer = Observer::if_wanted(set, nodes);
    let database = Database::new(&shared, terms).watched_by(observer.as_ref());
    let Roots { rejected, mut unchecked } = solve_roots(&database, &roots);

    // What is computed from a part of the answers may be wrong, and a limit must not turn into a type error.
    let is_partial = !unchecked.is_empty();
    let (independent, readers): (Vec<_>, Vec<_>) = reports(rules).partition(|&id| read_by(rules, [id]).is_empty());
    // What a report asks belongs in the relations that are shown.
    let empty = if is_partial || !request.show.is_empty() { Vec::new() } else { database.find_empty(&independent) };
    let independent = independent.into_iter().filter(|relation| !empty.contains(relation));
    let mut sound_reports = Vec::new();
    for relation in independent.chain(readers.into_iter().filter(|_| !is_partial)) {
        let _span = tracing::debug_span!("report", of = rules.name(relation)).entered();
        if !database.is_exhausted() {
            database.prepare(relation);
            sound_reports.push(relation);
        }
    }
    request.show.iter().filter(|_| !database.is_exhausted()).for_each(|&relation| database.prepare(relation));
    let mut later_faults = faults_of(&database, None);
    if !later_faults.is_empty() || (is_partial && rules.goal.is_some_and(|goal| !database.has_asks(goal))) {
        sound_reports.clear();
    }
    later_faults.retain(|fault| unchecked.iter().all(|earlier| earlier.message != fault.message));
    unchecked.extend(later_faults);

    let relations = request.show.iter().map(|&relation| shown(&database, relation, nodes)).collect();
    let has_facts = |&relation: &RelationId| database.read(set.plan.relation(relation).facts, |table| table.len() > 0);
    sound_reports.retain(has_facts);
    let findings = match rejected.is_empty() && sound_reports.is_empty() {
        true => Vec::new(),
        false => explained(&database, &rejected, &sound_reports, request, nodes),
    };
    Outcome { findings, unchecked, relations }
}

fn explained(
    database: &Database,
    rejected: &[Node],
    reports: &[RelationId],
    request: &Request,
    nodes: &dyn NodeText,
) -> Vec<Finding> {
    let (rules, replay) = (database.shared.rules, Replay::new(database));
    database.refuel();
    let mut findings: Vec<_> =
        reports.iter().flat_map(|&relation| explain::reported(&replay, relation, nodes)).collect();
    if request.skip_explanations {
        findings.extend(rejected.iter().map(|&root| Finding::error("the goal does not hold".to_owned(), Some(root))));
    } else {
        findings.extend(rules.goal.into_iter().flat_map(|goal| explain::blame(&replay, goal, rejected, nodes)));
        let prepare = |note| {
            if !database.is_prepared(note)
                && read_by(rules, [note]).iter().any(|read| !database.shared.retained.contains(read))
            {
                database.recall_units();
            }
            database.prepare(note);
        };
        explain::add_notes(&replay, &mut findings, nodes, &prepare);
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
    let rows = database.read(database.shared.plan.relation(relation).facts, |table| {
        // A diverging relation is cut at a point that depends on the executor.
        let mut rows: Vec<&[Value]> = table.rows().take_while(|_| !database.is_exhausted()).collect();
        rows.sort_by(|a, b| terms.compare_rows(a, b));
        rows.into_iter().map(|row| row.iter().map(datum).collect()).collect()
    });
    (rules.name(relation).to_owned(), rows)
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
        |&relation: &RelationId| set.rules.is_judgement(relation) || !read_by(&set.rules, [relation]).is_empty();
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
