//! Decides which conclusions answer an inquiry.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::failures;
use super::prover::Prover;
use super::tree::Subject;
use crate::base::{Column, Node, RelationId, Type, Value};
use crate::rules::Rules;
use crate::trace::replay::Goal;

fn holding<'r>(prover: &mut Prover<'r>, relation: RelationId, given: &[Option<Value>]) -> Vec<Subject<'r>> {
    let rows = prover.instances.facts(relation, given);
    rows.into_iter().map(|row| Subject::Holds(prover.fact(relation, row))).collect()
}

/// Whether a relation keeps a value for each of many nodes, as `state(in m: Node, i: Node, s: State)` does.
fn is_table_of_nodes(rules: &Rules, relation: RelationId) -> bool {
    let is_shaped_so = matches!(
        rules.columns(relation),
        [Column { is_in: true, ty: Type::Node, .. }, Column { is_in: false, ty: Type::Node, .. }, _]
    );
    rules.relation(relation).join.is_some() || is_shaped_so
}

pub(super) fn program<'r>(prover: &mut Prover<'r>, roots: &[Node], reports: &[RelationId]) -> Vec<Subject<'r>> {
    let rules = prover.replay.rules;
    let mut subjects = Vec::new();
    for &relation in reports {
        subjects.extend(holding(prover, relation, &vec![None; rules.columns(relation).len()]));
    }
    // A goal may say only that a fixpoint has no error, so the values of a root's fixpoints are shown with it.
    let is_fixpoint = |&relation: &RelationId| {
        let inputs = rules.columns(relation).iter().filter(|column| column.is_in).count();
        is_table_of_nodes(rules, relation) && prover.replay.has_named_rule(relation) && inputs == 1
    };
    let fixpoints: Vec<_> = rules.relation_ids().filter(is_fixpoint).collect();
    let Some(goal) = rules.goal else { return subjects };
    for &root in roots {
        let asked = prover.replay.root_goal(goal, root);
        subjects.push(holding(prover, goal, &asked.given).into_iter().next().unwrap_or(Subject::Fails(asked, None)));
        for &relation in &fixpoints {
            let table = prover.replay.database.shared.plan.relation(relation).facts;
            let rows = prover.instances.numbered(table, &prover.replay.root_goal(relation, root).given);
            subjects.extend(rows.into_iter().map(|(_, row)| Subject::Holds(prover.fact(relation, row))));
        }
    }
    subjects
}

pub(super) fn fact<'r>(prover: &mut Prover<'r>, relation: RelationId, given: Vec<Option<Value>>) -> Vec<Subject<'r>> {
    let (replay, subjects) = (prover.replay, holding(prover, relation, &given));
    if !subjects.is_empty() {
        return subjects;
    }
    let goal = replay.goal(relation, given);
    let candidates =
        replay.clauses(relation).iter().filter(|clause| failures::candidate(replay, &goal, Some(clause)).is_some());
    let mut attempts: Vec<_> = candidates.map(|&clause| Subject::Fails(goal.clone(), Some(clause))).collect();
    if attempts.is_empty() {
        attempts.push(Subject::Fails(goal, None));
    }
    attempts
}

/// All that the rules conclude of the smallest node that has a size, and what they fail to.
pub(super) fn construct<'r>(
    prover: &mut Prover<'r>,
    rejected: &[Node],
    size: &dyn Fn(Node) -> Option<usize>,
) -> Vec<Subject<'r>> {
    let (replay, database, rules) = (prover.replay, prover.replay.database, prover.replay.rules);
    let mut sizes = FxHashMap::default();
    let mut size_of =
        |node: Option<Node>| *sizes.entry(node?).or_insert_with(|| size(node.filter(|it| !it.is_built())?));

    let mut facts = Vec::new();
    for relation in rules.relation_ids() {
        let declared = rules.relation(relation);
        let is_named = replay.has_named_rule(relation);
        let is_on_paper =
            is_named || declared.report.is_some() || (declared.notation.is_some() && rules.is_judgement(relation));
        for row in database.facts(relation).rows().take_while(|_| is_on_paper) {
            let size = size_of(prover.subject(relation, |column| Some(row[column])));
            facts.extend(size.map(|size| (size, relation, row.to_vec())));
        }
    }
    let roots = rules.goal.into_iter().flat_map(|goal| rejected.iter().map(move |&root| (goal, root)));
    let roots = roots.map(|(goal, root)| replay.root_goal(goal, root)).collect();
    let with_size = |goal: Goal| Some((size_of(replay.subject(&goal))?, goal));
    let failed: Vec<_> = failures::underived(prover, roots).into_iter().filter_map(with_size).collect();

    let smallest = facts.iter().map(|fact| fact.0).chain(failed.iter().map(|goal| goal.0)).min();
    facts.retain(|fact| Some(fact.0) == smallest);
    let outermost_first = |relation| (Reverse(rules.relation(relation).stratum), relation);
    let terms = database.terms.borrow();
    facts.sort_by(|a, b| outermost_first(a.1).cmp(&outermost_first(b.1)).then_with(|| terms.compare_rows(&a.2, &b.2)));
    drop(terms);
    let mut nodes = FxHashSet::default();
    let failed =
        failed.into_iter().filter(|(size, goal)| Some(*size) == smallest && nodes.insert(replay.subject(goal)));
    let holding = facts.into_iter().map(|(_, relation, row)| Subject::Holds(prover.fact(relation, row)));
    failed.map(|(_, goal)| Subject::Fails(goal, None)).chain(holding).collect()
}

impl Prover<'_> {
    /// The node that a row speaks of. In a table of nodes it is the last.
    pub(super) fn subject(&self, relation: RelationId, column: impl Fn(usize) -> Option<Value>) -> Option<Node> {
        let rules = self.replay.rules;
        let mut nodes = (0..rules.columns(relation).len()).filter_map(|at| column(at)?.as_node());
        match is_table_of_nodes(rules, relation) {
            true => nodes.next_back(),
            false => self.replay.subject_column(relation).and_then(|at| column(at)?.as_node()).or_else(|| nodes.next()),
        }
    }
}
