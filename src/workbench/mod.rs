//! Tools for working on rules, behind the commands `test`, `diff` and `search`. None of them knows a language.

pub(crate) mod bless;
pub(crate) mod changes;
mod comment;
pub(crate) mod coverage;
pub(crate) mod expectation;
pub(crate) mod mutation;
pub(crate) mod search;
pub(crate) mod suite;

use std::ops::Range;

use rulecheck_engine::Location;

/// Identifies a clause or premise across the rule sets that share its file.
type Site = (String, usize, usize);

fn site(Location { file, range: Range { start, end } }: &Location) -> Site {
    (file.name().to_owned(), *start, *end)
}
