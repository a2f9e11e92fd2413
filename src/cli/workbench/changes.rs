//! How two rule sets differ: in their text, and in what they say of one program.

use std::collections::{BTreeMap, HashSet};

use rulecheck_engine::{Location, Outline};

use crate::library::diagnostic::{Diagnostic, Severity, Span};
use crate::library::report::Report;
use crate::library::rules::Rules;
use crate::render::text::{facts, position};

/// A named rule, or the unnamed clauses of a relation or function, that is not the same in both sets.
pub(crate) struct Change {
    pub name: String,
    /// Its first clause in each set that has it. A clause that the other set lacks is preferred.
    pub places: [Option<Location>; 2],
}

/// The text of each clause, and its head.
type Clauses = Vec<(String, Location)>;

/// The rules that differ, by name. Layout, comments between premises and the wording of messages do not count.
pub(crate) fn of_rules(sets: [&Rules; 2]) -> Vec<Change> {
    let mut by_name: BTreeMap<String, [Clauses; 2]> = BTreeMap::new();
    for (side, rules) in sets.into_iter().enumerate() {
        let mut clauses: Vec<_> = rules.set.outline().into_iter().map(|clause| (text(&clause), clause)).collect();
        // Only a function's clauses have an order that matters.
        clauses.sort_by_cached_key(|(text, clause)| (!clause.is_function).then(|| text.clone()));
        for (text, Outline { rule, defines, is_function, head, .. }) in clauses {
            let name =
                rule.unwrap_or_else(|| format!("{} {defines}", if is_function { "function" } else { "relation" }));
            by_name.entry(name).or_default()[side].push((text, head));
        }
    }
    let place = |own: &Clauses, other: &Clauses| {
        let is_own = |(text, _): &&(String, Location)| other.iter().all(|(known, _)| known != text);
        own.iter().find(is_own).or(own.first()).map(|(_, head)| head.clone())
    };
    let differing = by_name.into_iter().filter(|(_, [a, b])| a.iter().map(|c| &c.0).ne(b.iter().map(|c| &c.0)));
    differing.map(|(name, [a, b])| Change { name, places: [place(&a, &b), place(&b, &a)] }).collect()
}

fn text(clause: &Outline) -> String {
    // The text of a `forall` includes the comments and annotations inside its braces, which must not count as a change.
    // So only the text before the brace is used. The premises inside are in `clause.premises` anyway.
    let own_text = |premise: &Location| {
        let holds_others =
            clause.premises.iter().any(|p| p.range != premise.range && premise.range.contains(&p.range.start));
        let text = premise.text();
        without_layout(
            text.split_once('{').filter(|_| holds_others && text.starts_with("forall")).map_or(text, |(head, _)| head),
        )
    };
    let premises: Vec<_> = clause.premises.iter().map(own_text).collect();
    format!("{}:-{}", without_layout(clause.head.text()), premises.join(","))
}

fn without_layout(text: &str) -> String {
    let outside_strings = |(index, part): (usize, &str)| match index % 2 {
        0 => part.split_whitespace().collect(),
        _ => format!("\"{part}\""),
    };
    text.split('"').enumerate().map(outside_strings).collect()
}

/// The errors of `own` that `other` does not have.
pub(crate) fn own_errors<'r>(own: &'r Report, other: &Report) -> Vec<&'r Diagnostic> {
    let place = |span: &Span| (span.range(), position(span, &own.file));
    let key = |error: &Diagnostic| (error.rule.clone(), error.message.clone(), error.span.as_ref().map(place));
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error;
    let shared: HashSet<_> = other.diagnostics.iter().filter(is_error).map(key).collect();
    own.diagnostics.iter().filter(is_error).filter(|error| !shared.contains(&key(error))).collect()
}

/// The shown facts of `own` that `other` does not have.
pub(crate) fn own_facts(own: &Report, other: &Report) -> Vec<String> {
    let shared: HashSet<_> = facts(other).collect();
    facts(own).filter(|fact| !shared.contains(fact)).collect()
}
