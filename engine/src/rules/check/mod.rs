//! From syntax trees to checked [`Rules`].
//!
//! | module | job |
//! |---|---|
//! | `types`, `declarations` | Make the schema, and record what each name stands for. |
//! | `annotations` | Checks each `@[...]`, and parses the templates in it. |
//! | `alternatives` | Splits a rule at each `;`, into bodies that are plain conjunctions. |
//! | `clauses` | Resolves the names and infers the types of each such clause. |
//! | `modes` | Puts its premises in an order in which they can be evaluated. |
//! | `grammar` | Checks the syntax that the rules give their language. |
//! | `comprehensions` | Lowers each list comprehension to a hidden recursion. |
//! | `subtypes` | Checks the declared subtypes, which the schema does not keep. |
//! | `strata` | Orders the relations, and refuses recursion that has no meaning. |
//! | `lints` | Warns of what is legal but probably a slip. |
//!
//! Checking stops after the first stage that finds errors. Each stage can thus rely on those before it, and one mistake
//! does not cause a cascade of others.

mod alternatives;
mod annotations;
mod clauses;
mod comprehensions;
mod declarations;
mod grammar;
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
    grammar::add(program, &mut names, &mut rules, problems);
    is_sound(problems)?;
    comprehensions::lower(&mut rules, problems);
    subtypes::check(program, &names, problems);
    let graph = strata::stratify(&mut rules, problems);
    is_sound(problems)?;
    lints::warn(program, &names, &rules, &graph, problems);
    Some(rules)
}
