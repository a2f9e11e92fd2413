//! Identifies a clause or premise across the rule sets that share its file.

use std::ops::Range;

use rulecheck_engine::Location;

/// The name of its file, and where it starts and ends there.
pub(super) fn site(Location { file, range: Range { start, end } }: &Location) -> (String, usize, usize) {
    (file.name().to_owned(), *start, *end)
}
