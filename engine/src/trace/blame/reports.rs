//! Diagnostics that rules state outright: the facts of error, warning and note relations.

use crate::base::{Node, NodeText, RelationId, Severity, Value};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Template};
use crate::trace::bindings::{Bindings, Origin};
use crate::trace::built::first_parsed;
use crate::trace::findings::{Finding, Label, PremiseNote, Source};
use crate::trace::replay::Replay;

fn first_node(row: &[Value]) -> Option<Node> {
    row.iter().find_map(|value| value.as_node())
}

impl<'r> Replay<'r> {
    fn say(&self, template: &Template, row: &[Value], nodes: &dyn NodeText) -> String {
        let here = first_node(row).map(|node| nodes.quote(node)).unwrap_or_default();
        Printer::new(self.rules, &self.database.terms.borrow(), nodes).fill(template, row, &here).unwrap_or_default()
    }

    fn derives(&self, clause: &'r Clause, row: &[Value]) -> bool {
        let head = |bindings: &Bindings| {
            self.unify(clause.head.iter().zip(row.iter().copied()), bindings, Origin::default()).ok()
        };
        // The head is matched again after the body, which binds what its computed columns need.
        head(&Bindings::default()).is_some_and(|it| self.find_solution(&clause.body, &it, &mut |it| head(it).is_some()))
    }
}

/// A finding for each fact of an error or warning relation.
pub(super) fn reported(replay: &Replay, relation: RelationId, nodes: &dyn NodeText) -> Vec<Finding> {
    let Some((severity, template)) = &replay.rules.relation(relation).report else { return Vec::new() };
    let clauses = replay.clauses(relation);
    let finding = |row: Vec<Value>| {
        let clause = clauses.iter().find(|clause| clauses.len() == 1 || replay.derives(clause, &row));
        let text = if *severity == Severity::Error { "this rule forbids it" } else { "this rule warns of it" };
        Finding {
            severity: *severity,
            rule: clause.and_then(|clause| clause.name.clone()).or(Some(replay.rules.name(relation).to_owned())),
            premise: clause.map(|clause| PremiseNote { text: text.to_owned(), location: clause.location.clone() }),
            ..Finding::error(replay.say(template, &row, nodes), first_parsed(replay.database, &row))
        }
    };
    replay.rows(relation, &vec![None; replay.rules.columns(relation).len()]).into_iter().map(finding).collect()
}

/// Asks each note relation about the findings that it explains. `prepare` makes one ready to be asked.
pub(super) fn add_notes(replay: &Replay, findings: &mut [Finding], nodes: &dyn NodeText, prepare: &dyn Fn(RelationId)) {
    let rules = replay.rules;
    for relation in rules.relation_ids() {
        let Some(note) = &rules.relation(relation).note else { continue };
        let is_of_relation = |name: &String, rule: &String| {
            let clauses = rules.schema.relation(name).map_or(&[][..], |relation| replay.clauses(relation));
            clauses.iter().any(|clause| clause.name.as_ref() == Some(rule))
        };
        let explains = |finding: &&mut Finding| {
            let names = |rule| note.explains.iter().any(|name| name == rule || is_of_relation(name, rule));
            note.explains.is_empty() || finding.rule.as_ref().is_some_and(names)
        };
        for finding in findings.iter_mut().filter(explains) {
            let Some(node) = finding.node else { continue };
            prepare(relation);
            let mut given = vec![None; rules.columns(relation).len()];
            given[0] = Some(node.into());
            let label = |row: Vec<Value>| Label {
                node: first_parsed(replay.database, &row[1..]),
                text: replay.say(&note.text, &row, nodes),
            };
            // What rests on a fault may be wrong, and no note is better than that.
            let faults_before = replay.database.faults.count();
            let rows = replay.rows(relation, &given);
            if replay.database.faults.count() == faults_before {
                finding.notes.extend(rows.into_iter().map(label));
            }
            replay.recover();
            // The author's note on a place says more than a reason that only points at it.
            let is_noted = |node| finding.notes.iter().any(|note| note.node == Some(node));
            finding
                .reasons
                .retain(|it| !matches!(it.source, Some(Source::Program(node)) if it.depth == 0 && is_noted(node)));
        }
    }
}
