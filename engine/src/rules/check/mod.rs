//! From syntax trees to checked [`Rules`].
//!
//! `types` and `declarations` make the schema. Each rule is then split by `alternatives`, given names and types by
//! `clauses`, and put in an order that can be evaluated by `modes`. `subtypes` checks the finer types that
//! the schema forgets, `strata` orders the relations, and `lints` warns.

mod alternatives;
mod annotations;
mod clauses;
mod declarations;
mod lints;
mod modes;
mod strata;
mod subtypes;
mod types;

use std::sync::Arc;

use crate::base::{Problem, SourceFile};
use crate::rules::core::Rules;
use crate::rules::syntax::{self, Problems, Program, RuleFiles};

/// The rules and their warnings, or the mistakes of the first stage that has any.
pub(crate) fn load(
    entry: Arc<SourceFile>,
    files: &dyn RuleFiles,
    drops: &[String],
) -> Result<(Rules, Vec<Problem>), Vec<Problem>> {
    let mut problems = Problems::default();
    let program = syntax::load(entry, files, drops, &mut problems);
    match check(&program, &mut problems) {
        Some(rules) => Ok((rules, problems.into_sorted())),
        None => Err(problems.into_sorted()),
    }
}

fn check(program: &Program, problems: &mut Problems) -> Option<Rules> {
    let is_sound = |problems: &Problems| (problems.error_count() == 0).then_some(());
    is_sound(problems)?;
    let mut rules = Rules { frontend: program.frontend.as_ref().map(|name| name.text.clone()), ..Rules::default() };
    rules.files = problems.files().to_vec();
    let mut names = declarations::declare(program, &mut rules, problems);
    is_sound(problems)?;
    clauses::add_all(program, &mut names, &mut rules, problems);
    is_sound(problems)?;
    subtypes::check(program, &names, problems);
    let graph = strata::stratify(&mut rules, problems);
    is_sound(problems)?;
    lints::warn(program, &names, &rules, &graph, problems);
    Some(rules)
}
