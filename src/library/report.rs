//! The result of checking one file.

use std::fmt;
use std::path::Path;

use rulecheck_frontends::{ReadError, ReadErrorKind};

use crate::library::diagnostic::{Diagnostic, Severity, Span};
use crate::library::error::Error;
use crate::library::settings::Backend;

/// What became of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The rules accept it.
    Ok,
    /// It could not be read, or a limit was reached, and no error was found in the rest.
    Unchecked,
    /// The rules reject it.
    TypeError,
    /// It is malformed.
    SyntaxError,
}

impl Verdict {
    /// The verdict on a file with parts that have these two. A real error outranks being unchecked.
    pub(crate) fn and(self, other: Verdict) -> Verdict {
        std::cmp::max_by_key(self, other, |&verdict| verdict as u8)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        serde::Serialize::serialize(self, formatter)
    }
}

/// The result of checking one file. It prints as the command line shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The file's name, as given. For a program of several files, that of the first.
    pub file: String,
    /// What became of it.
    pub verdict: Verdict,
    /// The executor of the rules; none if there were no rules for such a file.
    pub backend: Option<Backend>,
    /// Its errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The relations of [`Settings::show`](crate::Settings::show), in that order.
    pub relations: Vec<Relation>,
    /// Remarks that are neither errors nor warnings, such as what was skipped.
    pub notes: Vec<String>,
    pub(crate) counts: Counts,
    /// The errors for want of a class that [`Settings::allow_missing`](crate::Settings::allow_missing) lets pass.
    pub(crate) allowed: Vec<Diagnostic>,
    /// How many JVM methods were checked and have no error.
    pub(crate) passed_methods: usize,
}

/// The facts of a relation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// Its name.
    pub name: String,
    /// One row for each fact.
    pub rows: Vec<Vec<Cell>>,
    /// The contexts that these rows and those before them name, and what each stands for.
    pub(crate) contexts: Vec<(String, String)>,
}

/// One column of a fact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cell {
    /// A piece of the program.
    Node(Span),
    /// A number.
    Number(i64),
    /// Any other value, in its notation.
    Text(String),
}

impl Report {
    /// A report with nothing in it yet.
    pub(crate) fn new(path: &Path, backend: Option<Backend>) -> Self {
        Report {
            file: path.display().to_string(),
            verdict: Verdict::Ok,
            backend,
            diagnostics: Vec::new(),
            relations: Vec::new(),
            notes: Vec::new(),
            counts: Counts::default(),
            allowed: Vec::new(),
            passed_methods: 0,
        }
    }

    /// The report on a file that could not be checked at all.
    pub(crate) fn unchecked(path: &Path, backend: Option<Backend>, why: Diagnostic) -> Self {
        Report { verdict: Verdict::Unchecked, diagnostics: vec![why], ..Report::new(path, backend) }
    }

    /// The report on a path that has no program or no rules.
    pub(crate) fn refused(path: &Path, why: &Error) -> Self {
        Report { verdict: Verdict::Unchecked, diagnostics: why.diagnostics().to_vec(), ..Report::new(path, None) }
    }

    /// The report on something that the front end could not make into facts.
    pub(crate) fn of_read_error(path: &Path, mut error: ReadError) -> Self {
        let later = std::mem::take(&mut error.later);
        let verdict = match error.kind {
            ReadErrorKind::Syntax => Verdict::SyntaxError,
            ReadErrorKind::Unchecked => Verdict::Unchecked,
        };
        let diagnostics = [error].into_iter().chain(later).map(Diagnostic::of_read_error).collect();
        Report { verdict, diagnostics, ..Report::new(path, None) }
    }

    /// Adds the report on a further part of the same file.
    pub(crate) fn merge(&mut self, mut part: Report) {
        if part.verdict == Verdict::Unchecked {
            for why in part.diagnostics.iter_mut().filter(|why| why.severity == Severity::Error) {
                (why.is_why_unchecked, why.cause) = (true, Some(why.message.clone()));
            }
        }
        self.verdict = self.verdict.and(part.verdict);
        self.diagnostics.extend(part.diagnostics);
        self.allowed.extend(part.allowed);
        self.passed_methods += part.passed_methods;
        self.counts.add(&part.counts);
        for note in part.notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        // Each part numbers its contexts from one, so its rows must stay beside their definitions.
        if self.relations.iter().chain(&part.relations).any(|relation| !relation.contexts.is_empty()) {
            return self.relations.extend(part.relations);
        }
        for relation in part.relations {
            match self.relations.iter_mut().find(|known| known.name == relation.name) {
                Some(known) => known.rows.extend(relation.rows),
                None => self.relations.push(relation),
            }
        }
    }
}

/// Totals for the closing line, as singular noun, plural noun and count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts(pub Vec<(&'static str, &'static str, usize)>);

impl Counts {
    pub fn of(&self, singular: &str) -> usize {
        self.0.iter().find(|(known, ..)| *known == singular).map_or(0, |&(.., count)| count)
    }

    pub fn add(&mut self, more: &Counts) {
        for &(singular, plural, count) in &more.0 {
            match self.0.iter_mut().find(|(known, ..)| *known == singular) {
                Some((.., total)) => *total += count,
                None => self.0.push((singular, plural, count)),
            }
        }
    }
}
