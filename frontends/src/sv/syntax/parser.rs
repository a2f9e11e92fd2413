//! The parser's state, and the pieces that every part of the grammar uses.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use nom::sequence::delimited;
use rulecheck_engine::tokens::{self, Nesting, TokenKind, Tokens, expect, token};
use rustc_hash::FxHashMap;

use super::ast::{Expr, ExprKind, ExprRef};
use super::literal::Literal;
use super::token::{Kind, Word, Words};

pub(super) type Input<'t> = Tokens<'t, Kind>;
pub(super) type Parsed<'t, T> = tokens::Parsed<'t, Kind, T>;

/// A literal's size, its base with any digits, and the digits that a macro supplied.
type Spelling = (Option<Word>, Option<Word>, Option<Word>);

pub(super) struct Parser<'p, 'a> {
    pub arena: &'a Bump,
    pub words: &'p Words<'a>,
    pub nesting: Nesting,
    pub has_implicit_nets: Cell<bool>,
    pub literals: RefCell<FxHashMap<Spelling, &'a Literal<'a>>>,
}

impl<'p, 'a> Parser<'p, 'a> {
    pub fn new(arena: &'a Bump, words: &'p Words<'a>, max_nesting: usize) -> Self {
        let (nesting, literals) = (Nesting::up_to(max_nesting), RefCell::default());
        Parser { arena, words, nesting, has_implicit_nets: Cell::new(true), literals }
    }

    /// Ends a parser with the expression for the tokens that it read.
    #[inline]
    pub fn node<'t>(&self, kind: ExprKind<'a>, start: Input, rest: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        Ok((rest, self.arena.alloc(Expr { span: start.span_to(rest).into(), kind })))
    }

    pub fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    /// `item {"," item}`
    pub fn commas<'t, T: Copy>(
        &self,
        input: Input<'t>,
        item: impl FnMut(Input<'t>) -> Parsed<'t, T>,
    ) -> Parsed<'t, &'a [T]> {
        separated_list1(token(Kind::Comma), cut(item)).map(|items| self.slice(&items)).parse(input)
    }

    /// `"(" expression ")"`
    pub fn parenthesised<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        delimited(expect(Kind::OpenParen), |input| self.assignment(input), expect(Kind::CloseParen)).parse(input)
    }
}

/// The position after the next token, if it is of this kind.
#[inline]
pub(super) fn after(input: Input, kind: Kind) -> Option<Input> {
    (input.peek().kind == kind).then(|| input.advance())
}

/// Passes over a token of this kind, if it is next.
#[inline]
pub(super) fn optional(input: Input, kind: Kind) -> Input {
    after(input, kind).unwrap_or(input)
}

/// Passes over a token that must be of this kind.
#[inline]
pub(super) fn past(input: Input, kind: Kind) -> Result<Input, nom::Err<tokens::SyntaxError>> {
    expect(kind)(input).map(|(rest, _)| rest)
}

#[inline]
pub(super) fn name(input: Input) -> Parsed<Word> {
    match input.peek().kind {
        Kind::Name(word) => Ok((input.advance(), word)),
        _ => Err(input.expected("a name")),
    }
}

pub(super) fn optional_name(input: Input) -> (Input, Option<Word>) {
    name(input).map_or((input, None), |(rest, word)| (rest, Some(word)))
}

/// `[":" name]`, as after `begin` and `end`.
pub(super) fn label(input: Input) -> (Input, Option<Word>) {
    match (input.peek().kind, input.ahead(1).kind) {
        (Kind::Colon, Kind::Name(word)) => (input.advance().advance(), Some(word)),
        (Kind::Colon, Kind::Object) => (input.advance().advance(), None),
        _ => (input, None),
    }
}

/// Passes over the bracket that is next and all up to its partner.
pub(super) fn group(mut input: Input) -> Parsed<()> {
    let mut depth = 0_usize;
    loop {
        match input.peek().kind {
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => depth += 1,
            _ if depth == 0 => return Err(input.expected("`(`")),
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => depth -= 1,
            Kind::EndOfFile => return Err(input.expected("a closing bracket")),
            _ => {}
        }
        input = input.advance();
        if depth == 0 {
            return Ok((input, ()));
        }
    }
}

/// Passes over everything up to and including `end`, outside brackets.
pub(super) fn through(mut input: Input, end: Kind) -> Parsed<()> {
    loop {
        input = match input.peek().kind {
            kind if kind == end => return Ok((input.advance(), ())),
            Kind::EndOfFile | Kind::EndModule | Kind::EndPackage => return Err(input.expected(end.describe())),
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => group(input)?.0,
            _ => input.advance(),
        };
    }
}

/// Passes over any `[...]` that are next.
pub(super) fn brackets(mut input: Input) -> Input {
    while input.peek().kind == Kind::OpenBracket
        && let Ok((rest, ())) = group(input)
    {
        input = rest;
    }
    input
}
