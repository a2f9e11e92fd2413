//! Where the clauses and premises of a rule set stand in its files, for tools that compare, cover or edit them.

use std::sync::Arc;

use crate::base::Location;
use crate::rules::core::{Part, Premise, PremiseKind, Purpose, Rules, shown};

/// One clause of a relation or function. Each alternative of a disjunction is a clause.
#[derive(Clone, Debug)]
pub struct Outline {
    /// Its name on paper, if it has one.
    pub rule: Option<String>,
    /// The relation or function that it defines.
    pub defines: String,
    /// Whether that is a function, whose clauses are tried in order.
    pub is_function: bool,
    /// Whether it only adds notes to diagnostics.
    pub is_note: bool,
    /// Its head.
    pub head: Location,
    /// Whether the head has a form as a pattern, so that no premise has to say what syntax it is for.
    pub has_form_in_head: bool,
    /// Its premises in the order written, with those inside a `forall`.
    pub premises: Vec<Location>,
}

/// Every written clause: those of relations, then those of functions.
pub(crate) fn outline(rules: &Rules) -> Vec<Outline> {
    let of_functions = rules.functions.iter().flat_map(|function| function.clauses.iter().flatten());
    let hidden = (rules.clauses.iter().filter(|it| it.is_hidden).map(|it| (&it.source, &it.body)))
        .chain(of_functions.filter(|it| it.is_hidden).map(|it| (&it.source, &it.body)));
    let hidden = Vec::from_iter(hidden);
    // A lowering may have moved some of a rule's premises into hidden clauses.
    let locations = |body: &[Premise], source: &Location| {
        let is_moved = |(of, _): &&(&Location, _)| Arc::ptr_eq(&of.file, &source.file) && of.range == source.range;
        locations(body.iter().chain(hidden.iter().filter(is_moved).flat_map(|it| it.1)).collect())
    };
    let of_relations = shown(&rules.clauses).map(|clause| Outline {
        rule: clause.name.clone(),
        defines: rules.name(clause.relation).to_owned(),
        is_function: false,
        is_note: rules.relation(clause.relation).note.is_some(),
        head: clause.location.clone(),
        has_form_in_head: has_form_in_head(&clause.location, &clause.body),
        premises: locations(&clause.body, &clause.source),
    });
    let of_functions = rules.functions.iter().flat_map(|function| {
        shown(function.clauses.iter().flatten()).map(|clause| Outline {
            rule: None,
            defines: function.name.clone(),
            is_function: true,
            is_note: false,
            head: clause.location.clone(),
            has_form_in_head: has_form_in_head(&clause.location, &clause.body),
            premises: locations(&clause.body, &clause.source),
        })
    });
    of_relations.chain(of_functions).collect()
}

fn locations(mut pending: Vec<&Premise>) -> Vec<Location> {
    let mut found = Vec::new();
    while let Some(premise) = pending.pop() {
        found.extend((premise.is_shown() && premise.purpose == Purpose::Written).then(|| premise.location.clone()));
        if let PremiseKind::Forall(forall) = &premise.kind {
            pending.extend(forall.alternatives.iter().flatten());
        }
    }
    found.sort_by_key(|location| (location.range.start, location.range.end));
    found.dedup_by_key(|location| location.range.clone());
    found
}

fn has_form_in_head(head: &Location, body: &[Premise]) -> bool {
    body.iter().any(|premise| matches!(premise.purpose, Purpose::Matches(_)) && premise.location.range == head.range)
}
