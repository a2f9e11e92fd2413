//! Finds the forms that rules build nodes of.

use crate::base::Location;
use crate::rules::core::{Expr, Premise, Rules};
use crate::rules::syntax::Problems;

/// Marks those forms, and returns whether there are any. By now each form that was a pattern has become an atom, so all
/// that are left in expressions are values.
pub(super) fn mark(rules: &mut Rules, problems: &mut Problems) -> bool {
    let mut built = Vec::new();
    let mut add = |head: Vec<&Expr>, location: &Location, body: &[Premise]| {
        let mut note =
            |expr: &Expr, at: &Location| expr.walk(&mut |it| built.extend(it.form().map(|form| (form, at.clone()))));
        head.into_iter().for_each(|expr| note(expr, location));
        for premise in body {
            premise.walk(&mut |it| it.expressions().into_iter().for_each(|expr| note(expr, &it.location)));
        }
    };
    rules.clauses.iter().for_each(|clause| add(clause.head.iter().collect(), &clause.location, &clause.body));
    for clause in rules.functions.iter().flat_map(|function| function.clauses.iter().flatten()) {
        add(clause.parameters.iter().chain(&clause.result).collect(), &clause.location, &clause.body);
    }
    for (form, location) in &built {
        if !std::mem::replace(&mut rules.relations[form.index()].is_built, true)
            && (rules.relation(*form).join.is_some() || rules.clauses.iter().any(|clause| clause.relation == *form))
        {
            let message = format!("`{}` has rules or a join, so it cannot build a node", rules.name(*form));
            problems.error_at(location.clone(), message).help("derive those facts in a relation of their own");
        }
    }
    !built.is_empty()
}
