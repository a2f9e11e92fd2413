//! Finds a comment such as `// expect: ok` in a line of any language.

use std::ops::Range;

use rulecheck_engine::tokens::without_bom;

use crate::library::rules::Rules;

/// The texts that open and close a comment. One that ends with its line has no closing text.
pub(super) type Style<'r> = (&'r str, &'r str);

const COMMON_STYLES: [Style; 5] = [("//", ""), (";", ""), ("#", ""), ("--", ""), ("/*", "*/")];

/// Those of the rules' grammar, if they have one, and then those that most languages have one of.
pub(super) fn styles(rules: Option<&Rules>) -> Vec<Style<'_>> {
    let grammar = rules.and_then(|rules| rules.set.grammar());
    grammar.into_iter().flat_map(|grammar| grammar.comments()).chain(COMMON_STYLES).collect()
}

/// A comment that starts with a key. It ends with its line, or where another starts.
pub(super) struct Comment<'t> {
    /// Its bytes in the line.
    pub range: Range<usize>,
    /// What follows the key.
    pub value: &'t str,
}

impl<'t> Comment<'t> {
    pub fn find(line: &'t str, key: &str, styles: &[Style]) -> Option<Self> {
        line.match_indices(key).find_map(|(at, _)| {
            let before = line[..at].trim_end();
            let &(opener, closer) = styles.iter().find(|(opener, _)| before.ends_with(opener))?;
            let code = before.strip_suffix(opener)?;
            // A semicolon straight after code ends a statement, as in `let a: int; error: int`.
            if opener == ";" && without_bom(code).ends_with(|last: char| !last.is_whitespace() && last != ';') {
                return None;
            }
            let rest = &line[at + key.len()..];
            if opens_string(code) && rest.contains('"') {
                return None;
            }
            let (again, ends) = (format!(" {opener} "), ["*/", " //", " ;", " #", " -- ", closer]);
            let ends = ends.into_iter().chain([&*again]).filter(|end| !end.is_empty());
            let length = ends.filter_map(|end| rest.find(end)).min().unwrap_or(rest.len());
            let closer = if rest[length..].starts_with(closer) { closer.len() } else { 0 };
            Some(Comment { range: code.len()..at + key.len() + length + closer, value: rest[..length].trim() })
        })
    }
}

fn opens_string(code: &str) -> bool {
    code.replace(r"\\", "").replace(r#"\""#, "").matches('"').count() % 2 == 1
}
