//! Why no program can be checked.

use rulecheck_engine::{Location, Problem};

use crate::library::diagnostic::{Diagnostic, Span};

/// Rules or settings that cannot be used. It prints as the command line shows it.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// Each error, with its place if it has one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error::of(Diagnostic::error(message))
    }

    pub(crate) fn at(location: Location, message: impl Into<String>) -> Self {
        Error::of(Diagnostic { span: Some(Span::in_text(location)), ..Diagnostic::error(message) })
    }

    pub(crate) fn of(diagnostic: Diagnostic) -> Self {
        Error { diagnostics: vec![diagnostic] }
    }

    pub(crate) fn of_all(diagnostics: Vec<Diagnostic>) -> Self {
        Error { diagnostics }
    }

    pub(crate) fn of_problems(problems: &[Problem]) -> Self {
        Error { diagnostics: problems.iter().map(Diagnostic::of_problem).collect() }
    }

    /// Adds advice to the last error.
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.help = Some(help.into());
        }
        self
    }
}
