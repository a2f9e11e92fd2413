//! The grammar, from tokens straight to facts. The elaborations that the schema lists happen on the way.

mod declarations;
mod expressions;
mod statements;
mod types;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use rulecheck_engine::tokens::{self, Nesting, SyntaxError, Token, described, expect, token};
use rulecheck_engine::{Node, RelationId, Value};

use super::builder::{Builder, Constructors, Relations};
use super::level::Level;
use super::lexer::LexError;
use super::source::Source;
use super::token::Kind;
use crate::base::frontend::{ReadError, ReadErrorKind};

type Tokens<'t> = tokens::Tokens<'t, Kind>;
type Parsed<'t, T> = tokens::Parsed<'t, Kind, T>;
type Failure = nom::Err<SyntaxError>;

/// Adds the declarations of one file. `lex_error` is what stopped the lexer, if anything did.
pub(super) fn parse(
    builder: &mut Builder,
    source: &Source,
    tokens: &[Token<Kind>],
    lex_error: Option<LexError>,
    max_nesting: usize,
) -> Result<(), ReadError> {
    let parser = Parser {
        source,
        forms: builder.relations,
        constructors: builder.constructors,
        builder: RefCell::new(builder),
        nesting: Nesting::up_to(max_nesting),
        step: Cell::new(None),
    };
    let Err(failure) = parser.file(Tokens::new(tokens)) else { return Ok(()) };
    let start = SyntaxError::of(failure.clone()).range().start;
    let found = tokens.iter().find(|token| token.start as usize >= start).map(|token| token.kind);
    let mut error = ReadError::from_parser(&source.file, failure);
    match (found, lex_error) {
        (Some(Kind::Invalid), Some(LexError { range, message })) => {
            error = ReadError::at(ReadErrorKind::Syntax, &source.file, range, message);
        }
        (Some(Kind::AnnotationEnd), _) => error.message = error.message.replace("`\n`", "the end of the `//@` line"),
        _ => {}
    }
    Err(error)
}

struct Parser<'p, 's> {
    source: &'p Source,
    builder: RefCell<&'p mut Builder<'s>>,
    forms: Relations,
    constructors: Constructors,
    nesting: Nesting,
    /// The step of the innermost loop, if that is a `for` with one.
    step: Cell<Option<Node>>,
}

impl Parser<'_, '_> {
    #[inline]
    fn node(&self, form: RelationId, fields: &[Value], range: Range<u32>) -> Node {
        self.builder.borrow_mut().node(form, fields, self.source.number, range)
    }

    #[inline]
    fn text(&self, token: Token<Kind>) -> &str {
        &self.source.file.text()[token.start as usize..token.end as usize]
    }

    #[inline]
    fn symbol(&self, text: &str) -> Value {
        self.builder.borrow_mut().facts.terms_mut().symbol(text)
    }

    fn list(&self, items: &[Value]) -> Value {
        self.builder.borrow_mut().facts.terms_mut().list(items)
    }

    /// Refuses the construct at `input` in any level before `level`.
    fn needs(&self, level: Level, input: Tokens, message: &'static str) -> Result<(), Failure> {
        if self.source.level >= level { Ok(()) } else { Err(input.refuse(message)) }
    }

    /// Any name. Whether a type name may stand there is for the rules to say.
    fn name<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Value> {
        expect(Kind::Name).map(|name| self.symbol(self.text(name))).parse(input)
    }

    /// `( item , ... )`, as a list.
    fn parenthesised_list<'t>(
        &self,
        input: Tokens<'t>,
        item: impl Fn(Tokens<'t>) -> Parsed<'t, Node>,
    ) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::OpenParen)(input)?;
        if rest.peek().kind == Kind::CloseParen {
            return Ok((rest.advance(), Value::EMPTY_LIST));
        }
        let (rest, items) = separated_list1(token(Kind::Comma), cut(item).map(Value::from)).parse(rest)?;
        let (rest, _) = described("`,` or `)`", expect(Kind::CloseParen))(rest)?;
        Ok((rest, self.list(&items)))
    }
}

/// The bytes of the next token.
fn next_range(input: Tokens) -> Range<u32> {
    input.peek().start..input.peek().end
}
