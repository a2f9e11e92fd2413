//! `test --bless`: writes a program's result into its comments.

use std::collections::BTreeMap;

use rulecheck_engine::parsing::without_bom;

use super::expectation::{COMMENT_STARTS, Comment, Expectation, MARK_KEYS, Mark, VERDICT_KEY, course_line};
use super::suite::Test;
use crate::checker::Checker;
use crate::diagnostic::Severity;
use crate::disk;
use crate::report::{Report, Verdict};

/// Rewrites the file so that it expects what `checker` says of it.
pub(crate) fn bless(test: &Test, checker: &Checker) -> Result<(), String> {
    let text = str::from_utf8(&test.bytes).map_err(|_| "it cannot be rewritten, as it is not UTF-8 text")?;
    let bare = without_expectations(text);
    let report = checker.check_text(&test.path, &bare);
    if report.verdict == Verdict::Unchecked {
        return Err("it could not be checked, so there is no result to write".to_owned());
    }
    // The comments of a language are those that change nothing: added first, one leaves no syntax error in its line.
    let mut drafts = COMMENT_STARTS.iter().map(|opener| with_expectations(&bare, &report, opener));
    let is_right = |draft: &String| {
        let again = checker.check_text(&test.path, draft);
        let messages = |report: &Report| Vec::from_iter(report.diagnostics.iter().map(|found| found.rule.clone()));
        let expectation = Expectation::read(draft).ok().flatten();
        messages(&again) == messages(&report)
            && (report.verdict != Verdict::SyntaxError || again.diagnostics[0].message == report.diagnostics[0].message)
            && expectation.is_some_and(|expected| expected.differences(again.verdict, &Mark::all(&again)).is_empty())
    };
    let blessed = drafts.find(is_right).ok_or("no kind of comment can be added without changing its result")?;
    disk::write(&test.path, blessed.as_bytes())
}

fn without_expectations(text: &str) -> String {
    let body = without_bom(text);
    let mut bare = text[..text.len() - body.len()].to_owned();
    for (line, ending) in lines(body) {
        let mut kept = line.to_owned();
        for key in MARK_KEYS.map(|(key, _)| key).into_iter().chain([VERDICT_KEY]) {
            while let Some(Comment { range, .. }) = Comment::find(&kept, key) {
                kept.replace_range(range, "");
                kept.truncate(kept.trim_end().len());
            }
        }
        if kept == line || !kept.is_empty() {
            bare.extend([&kept, ending]);
        }
    }
    bare
}

fn with_expectations(text: &str, report: &Report, opener: &str) -> String {
    let comment = |key: &str, value: &str| format!("{opener} {key} {value}{}", if opener == "/*" { " */" } else { "" });
    let mut rules: BTreeMap<(usize, Severity), Vec<String>> = BTreeMap::new();
    for Mark { line, severity, rule } in Mark::all(report) {
        rules.entry((line, severity)).or_default().extend(rule);
    }
    rules.retain(|_, rules| !rules.is_empty());
    let has_error = rules.keys().any(|(_, severity)| *severity == Severity::Error);
    let header_line = match course_line(text) {
        Some(_) => Some(2),
        None if has_error && report.verdict == Verdict::TypeError => None,
        None => Some(1),
    };

    let body = without_bom(text);
    let mut blessed = text[..text.len() - body.len()].to_owned();
    // The empty last line takes the header of a file that is shorter than that.
    for (number, (line, ending)) in (1..).zip(lines(body).chain([("", "")])) {
        if header_line == Some(number) {
            blessed += &comment(VERDICT_KEY, &report.verdict.to_string());
            blessed += if body.contains("\r\n") { "\r\n" } else { "\n" };
        }
        blessed += line;
        for (key, severity) in MARK_KEYS {
            blessed.extend(rules.get(&(number, severity)).map(|rules| format!(" {}", comment(key, &rules.join(", ")))));
        }
        blessed += ending;
    }
    blessed
}

/// Each line and its ending.
fn lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split_inclusive('\n').map(|line| line.split_at(line.trim_end_matches(['\r', '\n']).len()))
}
