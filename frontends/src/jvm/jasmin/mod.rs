//! Jasmin assembly, to class files. A file may hold several classes.

mod directives;
mod instructions;
mod lexer;
mod method;
mod writer;

use std::ops::Range;
use std::sync::Arc;

use rulecheck_engine::{Location, SourceFile};

use super::class::Class;
use super::places::{Origin, Site};
use crate::base::frontend::{ReadError, ReadErrorKind};

type Span = Range<usize>;

/// What is wrong with the text, and where.
struct Mistake(Span, String);

/// Where the parts of an assembled class are in its text.
pub(super) struct SourceMap {
    file: Arc<SourceFile>,
    class: Span,
    methods: Vec<MethodSpans>,
}

#[derive(Default)]
struct MethodSpans {
    header: Span,
    handlers: Vec<Span>,
    /// In order of offset.
    instructions: Vec<(usize, Span)>,
}

impl SourceMap {
    pub fn class(&self) -> Location {
        Location { file: Arc::clone(&self.file), range: self.class.clone() }
    }

    pub fn site(&self, method: usize, site: Site) -> Location {
        let MethodSpans { header, handlers, instructions } = &self.methods[method];
        let span = match site {
            Site::Method => None,
            Site::Handler(index) => handlers.get(usize::from(index)),
            Site::Instruction(offset) => {
                instructions.binary_search_by_key(&offset.into(), |(at, _)| *at).ok().map(|at| &instructions[at].1)
            }
        };
        Location { file: Arc::clone(&self.file), range: span.unwrap_or(header).clone() }
    }
}

pub(super) fn classes(file: &Arc<SourceFile>) -> Result<Vec<Origin>, ReadError> {
    let error = |Mistake(span, message)| ReadError::at(ReadErrorKind::Syntax, file, span, message);
    let origin = |(bytes, source): (Vec<u8>, SourceMap)| match Class::parse(bytes) {
        Ok(class) => Ok(Origin { class: Arc::new(class), source: Some(source) }),
        Err(malformed) => Err(Mistake(source.class, malformed.message)),
    };
    directives::assemble(file).and_then(|classes| classes.into_iter().map(origin).collect()).map_err(error)
}
