//! What the nom parsers of rule files and programs share: a token stream as input, and errors that name the token.
//!
//! A lexer makes a list of [`Token`]s, and [`Tokens`] is a position in it that is cheap to copy. As usual in nom, a
//! parser can fail in two ways. After a recoverable error ([`token`], [`Tokens::expected`]), `alt` and `opt` try
//! something else. A final one ([`expect`], [`Tokens::refuse`]) is reported as it is.

mod characters;
mod nesting;
mod number;

use std::iter::{Copied, Enumerate};
use std::ops::Range;
use std::slice::Iter;

use nom::error::{ErrorKind, ParseError};
use nom::{Err, Input, Needed, Parser};

pub use crate::base::stack::with_stack;
pub use characters::{name_character, note_odd_character, without_bom};
pub use nesting::{DEFAULT_MAX_NESTING, Nesting, too_deep};
pub(crate) use number::read_number;

/// The kinds of token of one language.
pub trait TokenKind: Copy + PartialEq {
    /// The kind as it follows "expected", such as "`;`" or "a name".
    fn describe(self) -> &'static str;
}

/// A token and its byte offsets.
#[derive(Clone, Copy, Debug)]
pub struct Token<K> {
    /// What it is.
    pub kind: K,
    /// Where it starts.
    pub start: u32,
    /// Where it ends, exclusive.
    pub end: u32,
}

/// A position in a list of tokens. The list ends with an empty end-of-file token, which is never consumed.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a, K> {
    all: &'a [Token<K>],
    position: usize,
}

/// The result of a parser over tokens.
pub type Parsed<'a, K, T> = nom::IResult<Tokens<'a, K>, T, SyntaxError>;

impl<'a, K: TokenKind> Tokens<'a, K> {
    /// The start of `all`, whose last token marks the end of the file.
    pub fn new(all: &'a [Token<K>]) -> Self {
        Tokens { all, position: 0 }
    }

    /// The next token.
    #[inline]
    pub fn peek(self) -> Token<K> {
        self.ahead(0)
    }

    /// The token `distance` after the next.
    #[inline]
    pub fn ahead(self, distance: usize) -> Token<K> {
        self.all[(self.position + distance).min(self.all.len() - 1)]
    }

    /// The position after the next token.
    #[inline]
    pub fn advance(self) -> Self {
        Tokens { position: (self.position + 1).min(self.all.len() - 1), ..self }
    }

    /// The bytes from this position's next token to the last token before `rest`.
    #[inline]
    pub fn span_to(self, rest: Self) -> Range<u32> {
        let start = self.peek().start;
        start..if rest.position > self.position { rest.all[rest.position - 1].end } else { start }
    }

    /// A recoverable error: `what` was expected here.
    #[inline]
    pub fn expected(self, what: &'static str) -> Err<SyntaxError> {
        Err::Error(self.error(Reason::Expected(what)))
    }

    /// A final error at the next token, with a message of its own.
    pub fn refuse(self, message: &'static str) -> Err<SyntaxError> {
        Err::Failure(self.error(Reason::Refused(message)))
    }

    #[inline]
    fn error(self, reason: Reason) -> SyntaxError {
        let Token { start, end, .. } = self.peek();
        SyntaxError { start, end, reason }
    }
}

/// Why parsing stopped. Making one allocates nothing, as most are discarded by `alt` and `opt`.
#[derive(Clone, Copy, Debug)]
pub struct SyntaxError {
    start: u32,
    end: u32,
    reason: Reason,
}

#[derive(Clone, Copy, Debug)]
enum Reason {
    Expected(&'static str),
    Refused(&'static str),
    /// With the limit.
    TooDeep(usize),
}

impl SyntaxError {
    /// The error inside a parser's failure.
    pub fn of(failure: Err<SyntaxError>) -> SyntaxError {
        match failure {
            Err::Error(error) | Err::Failure(error) => error,
            Err::Incomplete(_) => SyntaxError { start: 0, end: 0, reason: Reason::Expected("more text") },
        }
    }

    /// The bytes of the offending token.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether the text was given up on for its depth, and may well be legal.
    pub fn is_limit(&self) -> bool {
        matches!(self.reason, Reason::TooDeep(_))
    }

    /// The message, quoting the token from `source`.
    pub fn message(&self, source: &str) -> String {
        self.message_about(source.get(self.range()).unwrap_or_default())
    }

    /// The message, given the text of the token.
    pub fn message_about(&self, token: &str) -> String {
        let found: String = token.chars().take(40).collect();
        match self.reason {
            Reason::Expected(what) if found.is_empty() => format!("expected {what}, found the end of the file"),
            Reason::Expected(what) => format!("expected {what}, found `{found}`"),
            Reason::Refused(message) => message.to_owned(),
            Reason::TooDeep(limit) => too_deep(limit),
        }
    }
}

impl<K: TokenKind> ParseError<Tokens<'_, K>> for SyntaxError {
    fn from_error_kind(input: Tokens<'_, K>, _: ErrorKind) -> Self {
        input.error(Reason::Expected("something else"))
    }

    fn append(_: Tokens<'_, K>, _: ErrorKind, other: Self) -> Self {
        other
    }

    /// Of two alternatives that failed, the one that got further is more likely the one that the writer meant.
    fn or(self, other: Self) -> Self {
        if self.start > other.start { self } else { other }
    }
}

/// Takes one token of this kind.
#[inline]
pub fn token<'a, K: TokenKind + 'a>(kind: K) -> impl Fn(Tokens<'a, K>) -> Parsed<'a, K, Token<K>> + Copy {
    move |input| {
        let next = input.peek();
        if next.kind == kind { Ok((input.advance(), next)) } else { Err(input.expected(kind.describe())) }
    }
}

/// Takes one token of this kind. Any other token is a final error, so no alternative is tried.
#[inline]
pub fn expect<'a, K: TokenKind + 'a>(kind: K) -> impl Fn(Tokens<'a, K>) -> Parsed<'a, K, Token<K>> + Copy {
    move |input| nom::combinator::cut(token(kind)).parse(input)
}

/// Says that `what` was expected if `parser` fails at its first token. This turns a message about the last alternative
/// that was tried, such as "expected a name", into one about the whole, such as "expected a premise".
pub fn described<'a, K: TokenKind + 'a, T>(
    what: &'static str,
    mut parser: impl Parser<Tokens<'a, K>, Output = T, Error = SyntaxError>,
) -> impl FnMut(Tokens<'a, K>) -> Parsed<'a, K, T> {
    move |input| {
        let is_here =
            |error: &SyntaxError| matches!(error.reason, Reason::Expected(_)) && error.start == input.peek().start;
        let reword = |error: SyntaxError| if is_here(&error) { input.error(Reason::Expected(what)) } else { error };
        parser.parse(input).map_err(|failure| failure.map(reword))
    }
}

impl<'a, K: TokenKind> Input for Tokens<'a, K> {
    type Item = Token<K>;
    type Iter = Copied<Iter<'a, Token<K>>>;
    type IterIndices = Enumerate<Self::Iter>;

    #[inline]
    fn input_len(&self) -> usize {
        self.all.len() - 1 - self.position
    }

    fn take(&self, count: usize) -> Self {
        Tokens { all: &self.all[..=self.position + count], ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        Tokens { position: self.position + count, ..*self }
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Token<K>) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.all[self.position..self.all.len() - 1].iter().copied()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() { Ok(count) } else { Err(Needed::new(count - self.input_len())) }
    }
}
