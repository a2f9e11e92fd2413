//! `test --bless`: writes a program's result into its comments.

use std::collections::BTreeMap;

use rulecheck_engine::tokens::without_bom;
use rulecheck_frontends::{decode, editable, encode_like};

use crate::cli::workbench::comment::{Comment, Style, styles};
use crate::cli::workbench::expectation::{Expectation, MARK_KEYS, Mark, VERDICT_KEY, course_line};
use crate::cli::workbench::suite::Test;
use crate::cli::write::write;
use crate::library::checker::Checker;
use crate::library::diagnostic::{Diagnostic, Severity};
use crate::library::error::Error;
use crate::library::report::{Report, Verdict};

/// Rewrites the file so that it expects what `checker` says of it. Its encoding and line ends stay as they are.
pub(crate) fn bless(test: &Test, checker: &Checker) -> Result<(), Error> {
    let text = editable(&test.bytes).ok_or_else(|| Error::new("it cannot be rewritten, as it is not text"))?;
    let styles = styles(Some(&checker.rules));
    let bare = without_expectations(&text, &styles);
    let report = test.check(checker, &encode_like(&test.bytes, &bare));
    if report.verdict == Verdict::Unchecked {
        return Err(Error::new("it could not be checked, so there is no result to write"));
    }
    if !is_same_result(&report, &test.check(checker, &test.bytes)) {
        return Err(Error::new("its expectations cannot be removed without changing its result"));
    }
    // Not every language says how it writes a comment, so each way is tried in turn. The right one is the first
    // that leaves the result as it was and reads back as the expectation that was written.
    let mut candidates =
        styles.iter().map(|&style| encode_like(&test.bytes, &with_expectations(test, &bare, &report, style)));
    let is_right = |candidate: &Vec<u8>| {
        let again = test.check(checker, candidate);
        let expectation = Expectation::read(decode(&test.path, candidate).text(), &styles).ok().flatten();
        is_same_result(&again, &report)
            && expectation.is_some_and(|expected| expected.differences(again.verdict, &test.marks(&again)).is_empty())
    };
    let blessed = candidates.find(is_right);
    write(
        &test.path,
        &blessed.ok_or_else(|| Error::new("no kind of comment can be added without changing its result"))?,
    )
}

/// A syntax error blames no rule, so only its message tells it from another.
fn is_same_result(a: &Report, b: &Report) -> bool {
    let is_same = |(x, y): (&Diagnostic, &Diagnostic)| {
        x.rule == y.rule && (a.verdict != Verdict::SyntaxError || x.message == y.message)
    };
    (a.verdict, a.diagnostics.len()) == (b.verdict, b.diagnostics.len())
        && a.diagnostics.iter().zip(&b.diagnostics).all(is_same)
}

fn without_expectations(text: &str, styles: &[Style]) -> String {
    let body = without_bom(text);
    let mut bare = text[..text.len() - body.len()].to_owned();
    for (line, ending) in lines(body) {
        let mut kept = line.to_owned();
        for key in MARK_KEYS.map(|(key, _)| key).into_iter().chain([VERDICT_KEY]) {
            while let Some(Comment { range, .. }) = Comment::find(&kept, key, styles) {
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

fn with_expectations(test: &Test, text: &str, report: &Report, (opener, closer): Style) -> String {
    let comment = |key: &str, value: &str| format!("{opener} {key} {value} {closer}").trim_end().to_owned();
    let mut marks = BTreeMap::<usize, Vec<(Severity, String)>>::new();
    for Mark { line, severity, rule } in test.marks(report) {
        marks.entry(line).or_default().extend(rule.map(|rule| (severity, rule)));
    }
    let has_error = marks.values().flatten().any(|(severity, _)| *severity == Severity::Error);
    let header_line = match course_line(text) {
        Some(_) => Some(2),
        None if has_error && report.verdict == Verdict::TypeError => None,
        None => Some(1),
    };

    let body = without_bom(text);
    let mut blessed = text[..text.len() - body.len()].to_owned();
    // An empty line is added at the end, so that the verdict is still written if the file ends before `header_line`.
    for (number, (line, ending)) in (1..).zip(lines(body).chain([("", "")])) {
        if header_line == Some(number) {
            blessed += &comment(VERDICT_KEY, &report.verdict.to_string());
            blessed += lines(body).map(|(_, ending)| ending).find(|ending| !ending.is_empty()).unwrap_or("\n");
        }
        blessed += line;
        for (key, severity) in MARK_KEYS {
            let here = marks.get(&number).into_iter().flatten().filter(|mark| mark.0 == severity);
            let rules: Vec<_> = here.map(|(_, rule)| rule.as_str()).collect();
            blessed.extend((!rules.is_empty()).then(|| format!(" {}", comment(key, &rules.join(", ")))));
        }
        blessed += ending;
    }
    blessed
}

/// Each line and its ending.
fn lines(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let ending;
        (ending, text) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        (!line.is_empty() || !ending.is_empty()).then_some((line, ending))
    })
}
