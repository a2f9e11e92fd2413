//! Where the clauses and premises of a rule set stand in its files, for tools that compare, cover or edit them.

use crate::base::Location;
use crate::rules::core::{Part, Premise, PremiseKind, Rules, shown};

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
    /// Its premises in the order written, with those inside a `forall`.
    pub premises: Vec<Location>,
}

/// Every written clause: those of relations, then those of functions.
pub(crate) fn outline(rules: &Rules) -> Vec<Outline> {
    let of_relations = shown(&rules.clauses).map(|clause| Outline {
        rule: clause.name.clone(),
        defines: rules.name(clause.relation).to_owned(),
        is_function: false,
        is_note: rules.relation(clause.relation).note.is_some(),
        head: clause.location.clone(),
        premises: locations(&clause.body),
    });
    let of_functions = rules.functions.iter().flat_map(|function| {
        shown(function.clauses.iter().flatten()).map(|clause| Outline {
            rule: None,
            defines: function.name.clone(),
            is_function: true,
            is_note: false,
            head: clause.location.clone(),
            premises: locations(&clause.body),
        })
    });
    of_relations.chain(of_functions).collect()
}

fn locations(body: &[Premise]) -> Vec<Location> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(body));
    while let Some(premise) = pending.pop() {
        found.extend(premise.is_shown().then(|| premise.location.clone()));
        if let PremiseKind::Forall(forall) = &premise.kind {
            pending.extend(forall.alternatives.iter().flatten());
        }
    }
    found.sort_by_key(|location| (location.range.start, location.range.end));
    found.dedup_by_key(|location| location.range.clone());
    found
}
