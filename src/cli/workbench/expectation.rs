//! The result that a test program expects, written in its comments. docs/workbench.md gives the format.

use rulecheck_engine::tokens::without_bom;
use serde::Deserialize;
use serde::de::value::{Error as ValueError, StrDeserializer};

use crate::cli::workbench::comment::{Comment, Style};
use crate::library::diagnostic::{Diagnostic, Severity};
use crate::library::report::{Report, Verdict};

pub(super) const VERDICT_KEY: &str = "expect:";
pub(super) const MARK_KEYS: [(&str, Severity); 2] = [("error:", Severity::Error), ("warning:", Severity::Warning)];

/// What 15-411's `//test` lines say of programs that compile.
const RUN_RESULTS: [&str; 9] =
    ["return", "typecheck", "compile", "div-by-zero", "memerror", "abort", "segfault", "exception", "infloop"];

/// A diagnostic, as far as a test speaks of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    /// The line of the program where it starts.
    pub line: usize,
    pub severity: Severity,
    pub rule: Option<String>,
}

impl Mark {
    /// The diagnostics that are in the text of this file.
    pub fn all(report: &Report, file: &str) -> Vec<Mark> {
        let mark = |diagnostic: &Diagnostic| {
            let span = diagnostic.span.as_ref().filter(|span| span.file() == Some(file))?;
            Some(Mark { line: span.line_and_column()?.0, severity: diagnostic.severity, rule: diagnostic.rule.clone() })
        };
        report.diagnostics.iter().filter_map(mark).collect()
    }

    fn describe(&self, how: &str) -> String {
        let kind = if self.severity == Severity::Error { "error" } else { "warning" };
        format!("line {}: {how} {kind} {}", self.line, self.rule.as_deref().unwrap_or("with no rule"))
    }
}

/// What a test program says should become of it.
#[derive(Clone, Debug)]
pub(crate) enum Expectation {
    /// A verdict and diagnostics. If no error is marked, any errors will do.
    Marked(Verdict, Vec<Mark>),
    /// A 15-411 first line, which says only whether the program compiles.
    Compiles(bool),
}

impl Expectation {
    /// Reads the comments of a program. `None` if they expect nothing, as in a file that is only included.
    pub fn read(text: &str, styles: &[Style]) -> Result<Option<Expectation>, String> {
        let (mut verdict, mut marks) = (None, Vec::new());
        for (line, text) in (1..).zip(text.lines()) {
            if let Some(comment) = Comment::find(text, VERDICT_KEY, styles) {
                let parsed = Verdict::deserialize(StrDeserializer::<ValueError>::new(comment.value));
                verdict = Some(parsed.map_err(|error| format!("line {line}: {error}").replace("variant", "verdict"))?);
            }
            for (key, severity) in MARK_KEYS {
                for rule in Comment::find(text, key, styles).into_iter().flat_map(|comment| comment.value.split(',')) {
                    let rule = Some(rule.trim().to_owned()).filter(|rule| !rule.is_empty());
                    marks.push(Mark { line, severity, rule });
                }
            }
        }
        let implied = |mark: &Mark| if mark.severity == Severity::Error { Verdict::TypeError } else { Verdict::Ok };
        Ok(match (verdict, course_line(text)) {
            (None, Some(compiles)) => Some(Expectation::Compiles(compiles)),
            _ => verdict.or(marks.iter().map(implied).reduce(Verdict::and)).map(|v| Expectation::Marked(v, marks)),
        })
    }

    /// How a result differs from this, one sentence for each difference. An error that blames no rule need not be
    /// marked.
    pub fn differences(&self, verdict: Verdict, found: &[Mark]) -> Vec<String> {
        let wrong_verdict = |expected: &dyn std::fmt::Display| format!("expected {expected}, found {verdict}");
        let (expected, marks) = match (self, verdict) {
            (Expectation::Marked(expected, marks), _) => (expected, marks),
            (Expectation::Compiles(true), Verdict::Ok) => return Vec::new(),
            (Expectation::Compiles(false), Verdict::TypeError | Verdict::SyntaxError) => return Vec::new(),
            (Expectation::Compiles(compiles), _) => {
                return vec![wrong_verdict(&if *compiles { "ok" } else { "an error" })];
            }
        };
        let mut differences = Vec::from_iter((verdict != *expected).then(|| wrong_verdict(expected)));
        let takes_any_error = *expected != Verdict::Ok && marks.iter().all(|mark| mark.severity != Severity::Error);
        let mut missing = marks.clone();
        for mark in found {
            match missing.iter().position(|expected| expected == mark) {
                Some(index) => drop(missing.remove(index)),
                None if mark.rule.is_none() || (takes_any_error && mark.severity == Severity::Error) => {}
                None => differences.push(mark.describe("unexpected")),
            }
        }
        differences.extend(missing.iter().map(|mark| mark.describe("missing")));
        differences
    }
}

/// The options in a program's `flags:` comments.
pub(super) fn flags<'t>(text: &'t str, styles: &[Style]) -> Vec<&'t str> {
    let comments = text.lines().filter_map(|line| Comment::find(line, "flags:", styles));
    comments.flat_map(|comment| words(comment.value)).collect()
}

/// Only double quotes around a whole word count, so that `-P W=8'd3` and `-D S="a"` need no escapes.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let next = Some(text.trim_start()).filter(|next| !next.is_empty())?;
        let quoted = next.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (word, rest) = quoted.or_else(|| next.split_once(char::is_whitespace)).unwrap_or((next, ""));
        text = rest;
        Some(word)
    })
}

/// Whether the program compiles, if it starts with a line of the 15-411 test suites that says.
pub(super) fn course_line(text: &str) -> Option<bool> {
    let result = without_bom(text).lines().next()?.strip_prefix("//test ")?.split_whitespace().next()?;
    if result == "error" || result.starts_with("error_") {
        Some(false)
    } else {
        RUN_RESULTS.contains(&result).then_some(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::workbench::comment::styles;

    fn read(text: &str) -> Result<Option<Expectation>, String> {
        Expectation::read(text, &styles(None))
    }

    fn error(line: usize, rule: &str) -> Mark {
        Mark { line, severity: Severity::Error, rule: Some(rule.to_owned()) }
    }

    #[test]
    fn an_error_implies_rejection_and_each_must_be_found_on_its_line() {
        let text = "; flags: --drop NIL\nx = y; // error: ID, ID\n/* error: IF */ z";
        let expectation = read(text).unwrap().unwrap();
        assert_eq!(flags(text, &styles(None)), ["--drop", "NIL"]);
        let found = [error(2, "ID"), error(2, "ID"), error(3, "IF")];
        assert!(expectation.differences(Verdict::TypeError, &found).is_empty());
        assert_eq!(
            expectation.differences(Verdict::Ok, &[error(2, "ID"), error(2, "ID"), error(4, "IF")]),
            ["expected type-error, found ok", "line 4: unexpected error IF", "line 3: missing error IF"]
        );
    }

    #[test]
    fn only_comments_count_and_a_misspelt_verdict_is_refused() {
        assert!(read("let error: int; error: jump error").unwrap().is_none());
        assert!(read(r#"print("a \" -- error: none");"#).unwrap().is_none());
        assert!(read(r#"c = '"'; // error: CHAR"#).unwrap().is_some());
        assert!(read("// expect: okay").unwrap_err().contains("line 1"));
    }
}
