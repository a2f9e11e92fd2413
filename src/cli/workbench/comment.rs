//! Finds a comment such as `// expect: ok` in a line of any language.

use std::ops::Range;

use rulecheck_engine::tokens::without_bom;

pub(super) const COMMENT_STARTS: [&str; 5] = ["//", ";", "#", "--", "/*"];

/// A comment that starts with a key. It ends with its line, or where another starts.
pub(super) struct Comment<'t> {
    /// Its bytes in the line.
    pub range: Range<usize>,
    /// What follows the key.
    pub value: &'t str,
}

impl<'t> Comment<'t> {
    pub fn find(line: &'t str, key: &str) -> Option<Self> {
        line.match_indices(key).find_map(|(at, _)| {
            let before = line[..at].trim_end();
            let opener = COMMENT_STARTS.into_iter().find(|opener| before.ends_with(opener))?;
            let code = before.strip_suffix(opener)?;
            // A semicolon straight after code ends a statement, as in `let a: int; error: int`.
            if opener == ";" && without_bom(code).ends_with(|last: char| !last.is_whitespace() && last != ';') {
                return None;
            }
            let rest = &line[at + key.len()..];
            if opens_string(code) && rest.contains('"') {
                return None;
            }
            let length =
                ["*/", " //", " ;", " #", " -- "].iter().filter_map(|end| rest.find(end)).min().unwrap_or(rest.len());
            let closer = if opener == "/*" && rest[length..].starts_with("*/") { "*/".len() } else { 0 };
            Some(Comment { range: code.len()..at + key.len() + length + closer, value: rest[..length].trim() })
        })
    }
}

fn opens_string(code: &str) -> bool {
    code.replace(r"\\", "").replace(r#"\""#, "").matches('"').count() % 2 == 1
}
