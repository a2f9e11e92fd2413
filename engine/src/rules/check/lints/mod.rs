//! Warns of what is legal but is probably a slip. The lints that take more than a function have a module each:
//!
//! | module | warns of |
//! |---|---|
//! | `near_names` | A variant's rule that was meant to replace an inherited one, but is spelt otherwise. |
//! | `missing_clauses` | A variant's constructor that an inherited function has no clause for. |
//! | `ord` | `ord` of a value whose number depends on when it was made. |

mod missing_clauses;
mod near_names;
mod ord;

use rustc_hash::FxHashSet;

use super::declarations::{Callee, Names};
use super::strata::Graph;
use crate::base::{RelationId, Severity};
use crate::rules::core::{Expr, FunctionClause, Rules};
use crate::rules::syntax::ast::{Mentions, Rule, annotation_value};
use crate::rules::syntax::{Problems, Program};

pub(super) fn warn(program: &Program, names: &Names<'_>, rules: &Rules, graph: &Graph, problems: &mut Problems) {
    program.rules.iter().for_each(|rule| suspicious_variables(rule, program, names, problems));
    unreachable_clauses(rules, problems);
    near_names::warn(program, names, rules, problems);
    missing_clauses::warn(program, names, rules, graph, problems);
    ord::warn(rules, problems);
    if !program.has_drops {
        never_asked(program, names, rules, graph, problems);
        never_defined(program, names, rules, graph, problems);
        unknown_explained(program, problems);
    }
}

/// Warns of a variable that is used only once, or that looks like a constructor without its `$`.
fn suspicious_variables(rule: &Rule, program: &Program, names: &Names<'_>, problems: &mut Problems) {
    let Mentions { mut variables, annotations, aggregates, .. } = Mentions::of_rule(rule);
    let is_in_annotation = |name: &str| {
        let all = annotations.iter().copied().flatten().chain(&rule.annotations);
        all.filter_map(|annotation| annotation.value.as_ref()).any(|value| {
            value.text == name || value.text.split('{').skip(1).any(|rest| rest.split(['}', '|']).next() == Some(name))
        })
    };
    variables.sort_unstable();
    for uses in variables.chunk_by(|a, b| a.0 == b.0) {
        let (name, span) = uses[0];
        // Plain Datalog often has variables with capitals, so only rules with a front end get this warning.
        if program.frontend.is_some() && names.types.constructors.contains_key(name) {
            problems
                .warning(span, format!("`{name}` is a variable here, and matches anything"))
                .help(format!("the constructor is written `${name}`"));
            continue;
        }
        // The last argument of `union` and `intersect` looks like a variable.
        let is_merge = || matches!(names.callee(name), Some(Callee::Function(_)));
        if uses.len() > 1 || name.starts_with('_') || is_merge() || is_in_annotation(name) {
            continue;
        }
        let others = variables.iter().map(|(other, _)| *other).filter(|_| name.chars().count() > 2);
        // In an aggregate, `_` for a variable can change what is counted.
        let is_counted = aggregates.iter().any(|around| (around.start..around.end).contains(&span.start));
        let or_wildcard = if is_counted { "" } else { "`_` or " };
        problems
            .warning(span, format!("the variable `{name}` is used only once"))
            .help(format!("if its value does not matter, write {or_wildcard}`_{name}`"))
            .suggest(name, others);
    }
}

/// A function's clauses after one that always holds are never tried. This is not reported across files, as a variant
/// may override inherited clauses on purpose.
fn unreachable_clauses(rules: &Rules, problems: &mut Problems) {
    for function in &rules.functions {
        let mut clauses = function.clauses.iter().filter_map(|alternatives| alternatives.first());
        if let Some((total, unreachable)) = clauses.find(|clause| always_holds(clause)).zip(clauses.next())
            && total.location.file.name() == unreachable.location.file.name()
        {
            let message = format!("this clause of `{}` is never tried", function.name);
            problems
                .report(Severity::Warning, Some(unreachable.location.clone()), message)
                .related_at(total.location.clone(), "this one always holds")
                .help("the first clause that holds wins, so put the general one last");
        }
    }
}

fn always_holds(clause: &FunctionClause) -> bool {
    let mut seen = FxHashSet::default();
    let matches_anything = |parameter: &Expr| match parameter {
        Expr::Var(var) => seen.insert(*var),
        other => matches!(other, Expr::Wildcard),
    };
    let has_result = !clause.result.as_ref().is_some_and(Expr::computes);
    clause.parameters.iter().all(matches_anything) && clause.body.is_empty() && has_result
}

/// Warns of judgements and functions that nothing leads to. The search starts from the goal, the notes and the
/// relations without `in` columns, any of which the user may ask to see. Inherited rules are not reported.
fn never_asked(program: &Program, names: &Names<'_>, rules: &Rules, graph: &Graph, problems: &mut Problems) {
    let is_start =
        |id: &RelationId| !rules.is_judgement(*id) || rules.goal == Some(*id) || rules.relation(*id).note.is_some();
    let mut pending: Vec<usize> = rules.relation_ids().filter(is_start).map(RelationId::index).collect();
    // Set for what has been reached, and later for what has been warned of, so that each name is reported once.
    let mut is_settled = vec![false; graph.edges.len()];
    while let Some(vertex) = pending.pop() {
        if !std::mem::replace(&mut is_settled[vertex], true) {
            pending.extend(graph.edges[vertex].iter().map(|edge| edge.to));
        }
    }
    let help = match rules.goal {
        None if program.frontend.is_some() => "put `@[goal]` on the judgement that must hold of a whole program",
        _ => "use it in a premise, or remove it",
    };
    for head in program.rules.iter().filter(|rule| rule.layer == program.top_layer).flat_map(|rule| &rule.heads) {
        let name = &head.name.text;
        if names.callee(name).is_some_and(|callee| !std::mem::replace(&mut is_settled[graph.vertex(callee)], true)) {
            problems
                .warning(head.name.span, format!("nothing leads to `{name}`, so its rules are never used"))
                .help(help);
        }
    }
}

/// Warns of what is used, but has no clauses and is no input.
fn never_defined(program: &Program, names: &Names<'_>, rules: &Rules, graph: &Graph, problems: &mut Problems) {
    let mut is_missing = vec![false; graph.edges.len()];
    graph.edges.iter().flatten().for_each(|edge| is_missing[edge.to] = true);
    rules.goal.into_iter().for_each(|goal| is_missing[goal.index()] = true);
    rules.clauses.iter().for_each(|clause| is_missing[clause.relation.index()] = false);
    for signature in program.signatures() {
        let name = &signature.name.text;
        let help = match names.callee(name).filter(|callee| is_missing[graph.vertex(*callee)]) {
            Some(Callee::Relation(id)) if rules.is_judgement(id) => "give it a rule".to_owned(),
            Some(Callee::Relation(id)) if !rules.is_input(id) => {
                format!("give it a rule, or write `.input {name}` if its facts come from outside")
            }
            Some(Callee::Function(id)) if !rules.function(id).is_input && rules.function(id).clauses.is_empty() => {
                "give it a clause".to_owned()
            }
            _ => continue,
        };
        problems
            .warning(signature.name.span, format!("`{name}` is used but never defined, so it never holds"))
            .help(help);
    }
}

fn unknown_explained(program: &Program, problems: &mut Problems) {
    let relations = program.relations.iter().map(|signature| signature.name.text.as_str());
    let known = program.rules.iter().filter_map(Rule::name).chain(relations);
    for list in program.relations.iter().filter_map(|signature| annotation_value(&signature.annotations, "explains")) {
        for name in list.text.split(',').map(str::trim).filter(|name| !known.clone().any(|known| known == *name)) {
            problems
                .warning(list.span, format!("there is no rule `{name}` to explain"))
                .help("list names of rules or of error relations, with commas between them")
                .suggest(name, known.clone());
        }
    }
}
