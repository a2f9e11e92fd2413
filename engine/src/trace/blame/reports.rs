//! Diagnostics that rules state outright: the facts of error, warning and note relations.

use crate::base::facts::NodeText;
use crate::base::schema::RelationId;
use crate::base::source::Severity;
use crate::base::value::{Node, Value};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Template};
use crate::trace::bindings::{Bindings, Origin};
use crate::trace::findings::{Finding, Label, PremiseNote};
use crate::trace::replay::Replay;

fn first_node(row: &[Value]) -> Option<Node> {
    row.iter().find_map(|value| value.as_node())
}

impl<'r> Replay<'r> {
    fn say(&self, template: &Template, row: &[Value], nodes: &dyn NodeText) -> String {
        let here = first_node(row).map(|node| nodes.quote(node)).unwrap_or_default();
        let values: Vec<_> = row.iter().copied().map(Some).collect();
        Printer::new(self.rules, &self.database.terms.borrow(), nodes)
            .fill(template, &values, &here)
            .unwrap_or_default()
    }

    /// Offers `accept` each way in which the clause derives the row, until that returns something.
    pub fn find_instance<T>(
        &self,
        clause: &'r Clause,
        row: &[Value],
        accept: &mut dyn FnMut(&Bindings) -> Option<T>,
    ) -> Option<T> {
        let head = |bindings: &Bindings| {
            self.unify(clause.head.iter().zip(row.iter().copied()), bindings, Origin::default()).ok()
        };
        self.find_solution(&clause.body, &head(&Bindings::default())?, &mut |solution| accept(&head(solution)?))
    }
}

/// A finding for each fact of an error or warning relation.
pub(crate) fn reported(replay: &Replay, relation: RelationId, nodes: &dyn NodeText) -> Vec<Finding> {
    let Some((severity, template)) = &replay.rules.relation(relation).report else { return Vec::new() };
    let clauses = replay.clauses(relation);
    let finding = |row: Vec<Value>| {
        let derives =
            |clause: &&&Clause| clauses.len() == 1 || replay.find_instance(clause, &row, &mut |_| Some(())).is_some();
        let clause = clauses.iter().find(derives);
        let text = if *severity == Severity::Error { "this rule forbids it" } else { "this rule warns of it" };
        Finding {
            severity: *severity,
            rule: clause.and_then(|clause| clause.name.clone()).or(Some(replay.rules.name(relation).to_owned())),
            premise: clause.map(|clause| PremiseNote { text: text.to_owned(), location: clause.location.clone() }),
            ..Finding::error(replay.say(template, &row, nodes), first_node(&row))
        }
    };
    replay.rows(relation, &vec![None; replay.rules.columns(relation).len()]).into_iter().map(finding).collect()
}

/// Asks each note relation about the findings that it explains. `prepare` makes one ready to be asked.
pub(crate) fn add_notes(replay: &Replay, findings: &mut [Finding], nodes: &dyn NodeText, prepare: &dyn Fn(RelationId)) {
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
            let label =
                |row: Vec<Value>| Label { node: first_node(&row[1..]), text: replay.say(&note.text, &row, nodes) };
            finding.notes.extend(replay.rows(relation, &given).into_iter().map(label));
        }
    }
}
