//! One remark on a program or a rule file, with its places resolved.

use std::ops::Range;

use rulecheck_engine::{Finding, Location, PremiseNote, Problem, Step};
use rulecheck_frontends::{Place, Places, ReadError};

/// Whether a diagnostic stands in the way of acceptance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

impl Severity {
    fn of(severity: rulecheck_engine::Severity) -> Self {
        match severity {
            rulecheck_engine::Severity::Error => Severity::Error,
            rulecheck_engine::Severity::Warning => Severity::Warning,
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The rule blamed, for a type error or a warning.
    pub rule: Option<String>,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong.
    pub span: Option<Span>,
    pub(crate) label: Option<String>,
    pub(crate) premise: Option<PremiseNote>,
    /// The rules that needed the blamed one, innermost first, as in "FUNCTION (main)".
    pub(crate) needed_by: Vec<String>,
    pub(crate) notes: Vec<(Option<Span>, String)>,
    pub(crate) help: Option<String>,
    /// Whether it says why something was not checked, and so is no finding about the program.
    pub(crate) is_why_unchecked: bool,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            rule: None,
            message: message.into(),
            span: None,
            label: None,
            premise: None,
            needed_by: Vec::new(),
            notes: Vec::new(),
            help: None,
            is_why_unchecked: false,
        }
    }

    pub(crate) fn warning(message: impl Into<String>, span: Option<Span>, help: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, span, help: Some(help.into()), ..Diagnostic::error(message) }
    }

    pub(crate) fn of_finding(finding: Finding, places: &dyn Places) -> Self {
        let span = |node: Option<_>| Span::of(places.place(node?));
        Diagnostic {
            severity: Severity::of(finding.severity),
            rule: finding.rule,
            span: span(finding.node),
            label: finding.label,
            premise: finding.premise,
            needed_by: finding.needed_by.into_iter().map(|step| describe(step, places)).collect(),
            notes: finding.notes.into_iter().map(|note| (span(note.node), note.text)).collect(),
            ..Diagnostic::error(finding.message)
        }
    }

    pub(crate) fn of_read_error(error: ReadError) -> Self {
        Diagnostic { span: Span::of(*error.place), ..Diagnostic::error(error.message) }
    }

    pub(crate) fn of_problem(problem: &Problem) -> Self {
        let note = |(location, text): &(Location, String)| (Some(Span::in_text(location.clone())), text.clone());
        Diagnostic {
            severity: Severity::of(problem.severity),
            span: problem.location.clone().map(Span::in_text),
            notes: problem.related.iter().map(note).collect(),
            help: problem.help.clone(),
            ..Diagnostic::error(&problem.message)
        }
    }
}

fn describe(step: Step, places: &dyn Places) -> String {
    let (rule, node) = match step {
        Step::Rule(rule, node) => (rule, node),
        Step::Omitted(count) => return format!("… {count} more …"),
    };
    let position = |span: Span| match span.line_and_column() {
        Some((line, _)) => Some(format!("line {line}")),
        None => span.offset().map(|offset| format!("offset {offset}")),
    };
    match node.and_then(|node| places.title(node).or_else(|| position(Span::of(places.place(node))?))) {
        Some(title) if !title.is_empty() => format!("{rule} ({title})"),
        _ => rule,
    }
}

/// A place in source text, in compiled code, or in both.
#[derive(Clone, Debug)]
pub struct Span(pub(crate) Box<Place>);

impl Span {
    pub(crate) fn of(place: Place) -> Option<Span> {
        (place.text.is_some() || place.code.is_some()).then(|| Span(Box::new(place)))
    }

    pub(crate) fn in_text(location: Location) -> Span {
        Span(Box::new(Place { text: Some(location), code: None }))
    }

    /// The name of the text file, which may be one that the checked file includes.
    pub fn file(&self) -> Option<&str> {
        Some(self.0.text.as_ref()?.file.name())
    }

    /// The byte offsets in the text, as UTF-8.
    pub fn range(&self) -> Option<Range<usize>> {
        Some(self.0.text.as_ref()?.range.clone())
    }

    /// The line and column where the text starts, both from 1.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.0.text.as_ref().map(|text| text.file.line_and_column(text.range.start))
    }

    /// The text itself.
    pub fn text(&self) -> Option<&str> {
        self.0.text.as_ref().map(Location::text)
    }

    /// The JVM class.
    pub fn class(&self) -> Option<&str> {
        Some(&self.0.code.as_ref()?.class)
    }

    /// The JVM method's name and descriptor.
    pub fn method(&self) -> Option<&str> {
        self.0.code.as_ref()?.method.as_deref()
    }

    /// The offset in the method's code or, with no method, in the class file.
    pub fn offset(&self) -> Option<usize> {
        self.0.code.as_ref()?.offset
    }
}
