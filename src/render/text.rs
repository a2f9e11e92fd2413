//! Reports in the style of rustc.

use std::borrow::Cow;
use std::fmt::Write;
use std::io::IsTerminal;

use annotate_snippets::{Group, Level, Origin, Renderer};
use rayon::prelude::*;
use rulecheck_engine::Location;
use rulecheck_frontends::{counted, quote};
use rustc_hash::FxHashMap;

use crate::library::diagnostic::{Diagnostic, Severity, Span};
use crate::library::report::{Cell, Report};
use crate::render::snippet::{self, remark};
use crate::render::terminal::printable;

/// Whether text is coloured.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    is_coloured: bool,
}

/// The number of diagnostics at which it pays to lay them out on all cores.
const MANY_DIAGNOSTICS: usize = 500;
/// Past this many in a file, nobody reads them one by one, and a list is easier to sort and search.
const WARNINGS_IN_FULL: usize = 100;

impl Style {
    pub const PLAIN: Style = Style { is_coloured: false };

    /// Colour if `stream` is a terminal that wants it.
    pub fn of(stream: &impl IsTerminal) -> Style {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        Style { is_coloured: stream.is_terminal() && !is_refused }
    }

    /// A file's diagnostics, notes and shown relations.
    pub fn report(self, report: &Report) -> String {
        let mut text = self.diagnostics(&report.diagnostics, Some(&report.file));
        for note in &report.notes {
            let title = Level::NOTE.primary_title(printable(&format!("{}: {note}", report.file)));
            text += &self.groups(&[Group::with_title(title)]);
        }
        if !report.relations.is_empty() {
            let _ = writeln!(text, "// {}", printable(&report.file));
        }
        facts(report).fold(text, |text, fact| text + &fact + "\n")
    }

    /// Each diagnostic, followed by an empty line. `file` is the program that they are about, if any.
    pub fn diagnostics(self, diagnostics: &[Diagnostic], file: Option<&str>) -> String {
        let (diagnostics, mut warnings) = (without_repeated_reasons(diagnostics), 0);
        let (in_brief, in_full): (Vec<_>, Vec<_>) =
            diagnostics.iter().map(AsRef::as_ref).partition(|diagnostic: &&Diagnostic| {
                warnings += usize::from(diagnostic.severity == Severity::Warning);
                diagnostic.severity == Severity::Warning && warnings > WARNINGS_IN_FULL
            });
        let mut text = joined(&in_full, |diagnostic| self.groups(&groups(diagnostic, file)));
        if !in_brief.is_empty() {
            let title = format!("warnings after the first {WARNINGS_IN_FULL} take one line each");
            text += &self.groups(&[Group::with_title(Level::NOTE.primary_title(title))]);
            text.extend([&joined(&in_brief, |warning| brief(warning, file)), "\n"]);
        }
        text
    }

    fn groups(self, groups: &[Group]) -> String {
        let renderer = if self.is_coloured { Renderer::styled() } else { Renderer::plain() };
        renderer.render(groups) + "\n\n"
    }
}

/// Keeps the first of the diagnostics that give the same reason for not checking. One missing class can stop thousands
/// of methods, each with the same message.
fn without_repeated_reasons(diagnostics: &[Diagnostic]) -> Vec<Cow<'_, Diagnostic>> {
    let mut counts = FxHashMap::<&str, usize>::default();
    for reason in diagnostics.iter().filter(|diagnostic| diagnostic.is_why_unchecked) {
        *counts.entry(&reason.message).or_default() += 1;
    }
    let once = diagnostics.iter().filter_map(|diagnostic| {
        let count = if diagnostic.is_why_unchecked { counts.remove(&*diagnostic.message)? } else { 1 };
        let mut shown = Cow::Borrowed(diagnostic);
        if count > 1 {
            let note = format!("and in {}, which `--format json` lists", counted(count - 1, "more place"));
            shown.to_mut().notes.push((None, note));
        }
        Some(shown)
    });
    once.collect()
}

fn joined(diagnostics: &[&Diagnostic], render: impl Fn(&Diagnostic) -> String + Sync) -> String {
    let render_all = |some: &[&Diagnostic]| some.iter().map(|diagnostic| render(diagnostic)).collect::<String>();
    diagnostics.par_chunks(MANY_DIAGNOSTICS).map(render_all).collect::<Vec<_>>().concat()
}

/// As in "top.sv:4:10: warning[TRUNCATION]: ...", on one line.
fn brief(warning: &Diagnostic, file: Option<&str>) -> String {
    let place = warning.span.as_ref().map(|span| &*span.0);
    let place = match place.map(|place| (&place.text, &place.code)) {
        Some((Some(location), _)) => {
            let (line, column) = location.file.line_and_column(location.range.start);
            format!("{}:{line}:{column}: ", location.file.name())
        }
        Some((None, Some(code))) => format!("{}: {}: ", file.unwrap_or_default(), snippet::code_position(code)),
        _ => file.map(|file| format!("{file}: ")).unwrap_or_default(),
    };
    let rule = warning.rule.as_ref().map(|rule| format!("[{rule}]")).unwrap_or_default();
    printable(&format!("{place}warning{rule}: {}", warning.message)) + "\n"
}

fn groups(diagnostic: &Diagnostic, file: Option<&str>) -> Vec<Group<'static>> {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut title = level.primary_title(printable(&diagnostic.message));
    if let Some(rule) = &diagnostic.rule {
        title = title.id(printable(rule));
    }
    let mut first = match &diagnostic.span {
        Some(span) => snippet::elements(span, diagnostic.label.as_deref(), file),
        None => {
            let unnamed = file.filter(|file| !diagnostic.message.contains(file));
            unnamed.map(|file| Origin::path(printable(file)).into()).into_iter().collect()
        }
    };
    let mut later = Vec::new();
    for (span, text) in &diagnostic.notes {
        match span {
            Some(span) => later.push((text, snippet::elements(span, None, file))),
            None => first.push(Level::NOTE.message(printable(text)).into()),
        }
    }
    first.extend(diagnostic.help.as_ref().map(|help| Level::HELP.message(printable(help)).into()));
    later.extend(diagnostic.premise.as_ref().map(|premise| (&premise.text, vec![snippet::origin(&premise.location)])));
    if !diagnostic.needed_by.is_empty() {
        let last = later.last_mut().map_or(&mut first, |(_, elements)| elements);
        last.push(remark(&format!("needed by {}", diagnostic.needed_by.join(", "))));
    }
    let notes =
        later.into_iter().map(|(text, elements)| Level::NOTE.secondary_title(printable(text)).elements(elements));
    std::iter::once(title.elements(first)).chain(notes).collect()
}

/// Each fact of the shown relations, on one line.
pub(crate) fn facts(report: &Report) -> impl Iterator<Item = String> {
    report.relations.iter().flat_map(move |relation| {
        relation.rows.iter().map(move |row| {
            let cells: Vec<_> = row.iter().map(|cell| show(cell, &report.file)).collect();
            format!("{}({})", relation.name, printable(&cells.join(", ")))
        })
    })
}

/// As in "rules/cb.dl:61".
pub(crate) fn file_and_line(location: &Location) -> String {
    printable(&format!("{}:{}", location.file.name(), location.file.line_and_column(location.range.start).0))
}

fn show(cell: &Cell, file: &str) -> String {
    match cell {
        Cell::Node(span) => position(span, file),
        Cell::Number(number) => number.to_string(),
        Cell::Text(text) => text.clone(),
    }
}

/// A span in a few words, such as "4:10 `p + 1`". Its file is named if it is not `file`.
pub(crate) fn position(span: &Span, file: &str) -> String {
    match (&span.0.text, &span.0.code) {
        (Some(location), _) => {
            let (line, column) = location.file.line_and_column(location.range.start);
            let other = Some(location.file.name()).filter(|name| *name != file).map(|name| format!("{name}:"));
            format!("{}{line}:{column} `{}`", other.unwrap_or_default(), quote(location.text()))
        }
        (None, Some(code)) => format!("`{}`", snippet::code_position(code)),
        (None, None) => "?".to_owned(),
    }
}
