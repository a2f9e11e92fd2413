//! Text to a syntax tree.

pub mod ast;
mod declarations;
mod expressions;
mod items;
pub mod lexer;
pub mod literal;
mod parser;
mod preprocessor;
pub mod skip;
pub mod sources;
mod statements;
pub mod token;

use std::path::Path;
use std::sync::Arc;

use bumpalo::Bump;
use nom::Parser as _;
use nom::sequence::terminated;
use rulecheck_engine::SourceFile;
use rulecheck_engine::tokens::{SyntaxError, Tokens, expect};

use crate::base::frontend::{Files, ReadError, ReadErrorKind};
use crate::base::options::Options;
use ast::{Expr, Item};
use parser::Parser;
use preprocessor::Preprocessor;
use sources::{Sources, Span};
use token::{Dialect, Kind, Words};

/// Reads the files of one program into one arena.
pub struct Reader<'a> {
    pub arena: &'a Bump,
    pub options: &'a Options,
    pub files: &'a dyn Files,
    pub words: Words<'a>,
    pub sources: Sources,
}

impl<'a> Reader<'a> {
    /// The items of a file that starts at the offset `start`. A `.v` file may use newer keywords as names.
    pub fn items(&mut self, file: &SourceFile, start: u32) -> Result<&'a [Item<'a>], ReadError> {
        let is_verilog = Path::new(file.name()).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("v"));
        let offset = |error: &ReadError| error.place.text.as_ref().map(|location| location.range.start);
        match self.items_in(Dialect::SystemVerilog, file, start) {
            Err(first) if is_verilog && first.kind == ReadErrorKind::Syntax => self
                .items_in(Dialect::Verilog, file, start)
                .map_err(|second| if offset(&second) > offset(&first) { second } else { first }),
            result => result,
        }
    }

    fn items_in(&mut self, dialect: Dialect, file: &SourceFile, start: u32) -> Result<&'a [Item<'a>], ReadError> {
        let tokens = Preprocessor::run(self, file, start, dialect)?;
        let parsed = self.parser().items_until(Tokens::new(&tokens), Kind::EndOfFile);
        parsed.map(|(_, items)| items).map_err(|failure| self.syntax_error(failure))
    }

    /// A text that is one expression.
    pub fn expression(&mut self, file: &Arc<SourceFile>) -> Result<&'a Expr<'a>, ReadError> {
        let start = self.sources.add(file);
        let tokens = Preprocessor::run(self, file, start, Dialect::SystemVerilog)?;
        let parser = self.parser();
        let parsed = terminated(|input| parser.expression(input), expect(Kind::EndOfFile)).parse(Tokens::new(&tokens));
        parsed.map(|(_, expression)| expression).map_err(|failure| self.syntax_error(failure))
    }

    fn parser(&self) -> Parser<'_, 'a> {
        Parser::new(self.arena, &self.words, self.options.max_nesting)
    }

    fn syntax_error(&self, failure: nom::Err<SyntaxError>) -> ReadError {
        let error = SyntaxError::of(failure);
        let span = Span { start: error.range().start as u32, end: error.range().end as u32 };
        let (file, range) = self.sources.file_of(span);
        let kind = if error.is_limit() { ReadErrorKind::Unchecked } else { ReadErrorKind::Syntax };
        self.sources.error(kind, span, error.message_about(&file.text()[range]))
    }
}
