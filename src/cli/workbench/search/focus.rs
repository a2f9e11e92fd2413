//! Where to edit. Two rule sets can disagree only about the syntax that their differing rules look at.

use std::collections::BTreeSet;

use rulecheck_engine::{Outline, RelationId};

use crate::cli::workbench::changes;
use crate::library::rules::Rules;

/// The input relations that the differing clauses name. If such a clause names none, it is a helper, and the clauses
/// that use it are searched in its place.
pub(super) fn forms(sets: [&Rules; 2]) -> BTreeSet<RelationId> {
    let (schema, clauses) = (sets[0].set.schema(), sets.map(|rules| rules.set.outline()).concat());
    let heads: Vec<_> = changes::of_rules(sets).into_iter().flat_map(|change| change.places).flatten().collect();
    let is_changed = |clause: &&Outline| {
        heads.iter().any(|head| head.range == clause.head.range && head.file.name() == clause.head.file.name())
    };
    let mut pending: Vec<_> = clauses.iter().filter(is_changed).collect();
    let (mut forms, mut helpers) = (BTreeSet::new(), BTreeSet::new());
    while let Some(clause) = pending.pop() {
        let relations = words(clause).filter_map(|word| schema.relation(word));
        let inputs: Vec<_> = relations.filter(|relation| schema.relations[relation.index()].is_input).collect();
        if inputs.is_empty() && helpers.insert(&clause.defines) {
            pending.extend(clauses.iter().filter(|user| words(user).any(|word| word == clause.defines)));
        }
        forms.extend(inputs);
    }
    forms
}

/// The words of a clause that are followed by arguments.
fn words(clause: &Outline) -> impl Iterator<Item = &str> {
    let texts = clause.premises.iter().chain([&clause.head]).map(|location| location.text());
    let before_brackets = texts.flat_map(|text| text.split_inclusive('(').filter_map(|part| part.strip_suffix('(')));
    before_brackets.filter_map(|part| part.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next())
}
