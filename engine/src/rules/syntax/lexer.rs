//! Splits a rule file into tokens.
//!
//! The lexer never fails. Text that is no token becomes a [`Kind::Invalid`], which the parser reports when it gets
//! there. Keywords are ordinary names, which the parser knows by where they stand, so a relation may be called `count`.

use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while, take_while1};
use nom::character::complete::{anychar, char, none_of};
use nom::combinator::{recognize, value};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::base::tokens::{Token, TokenKind, without_bom};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    String,
    /// `.decl` and its like.
    Directive,
    /// Punctuation, written between backticks so that it describes itself.
    Mark(&'static str),
    /// Text that is no token, with the reason.
    Invalid(&'static str),
    End,
}

/// The reason for a character that starts no token. The parser puts the character's name before it.
pub(super) const STRAY: &str = "has no meaning in a rule file";

macro_rules! marks {
    ($($name:ident $text:literal)*) => {
        $(pub(super) const $name: Kind = Kind::Mark(concat!("`", $text, "`"));)*
        /// The first match wins, so `:-` must be listed before `:`.
        const MARKS: &[(&str, Kind)] = &[$(($text, $name)),*];
    };
}

marks! {
    COMMA "," OPEN "(" CLOSE ")" DOT "." IF ":-" ASSIGN ":=" COLON ":" DOLLAR "$" YIELDS "=>" EQUAL "="
    OPEN_BRACKET "[" CLOSE_BRACKET "]" OPEN_BRACE "{" CLOSE_BRACE "}" ANNOTATION "@[" AT "@" SEMICOLON ";" BAR "|"
    NOT_EQUAL "!=" NOT "!" SUBTYPE "<:" LESS_OR_EQUAL "<=" LESS "<" GREATER_OR_EQUAL ">=" GREATER ">" ARROW "->"
    PLUS_EQUAL "+=" PLUS "+" MINUS "-" STAR "*" SLASH "/" PERCENT "%" CARET "^"
}

pub(super) const DIRECTIVES: &[&str] = &[
    ".decl",
    ".type",
    ".input",
    ".output",
    ".printsize",
    ".function",
    ".include",
    ".frontend",
    ".extends",
    ".drop",
    ".since",
    ".syntax",
    ".token",
    ".comment",
    ".start",
    ".extension",
    ".ignorecase",
    ".plan",
    ".pragma",
    ".once",
    ".symbol_type",
    ".number_type",
    ".comp",
    ".init",
    ".override",
    ".functor",
    ".limitsize",
    ".lattice",
];

impl TokenKind for Kind {
    fn describe(self) -> &'static str {
        match self {
            Kind::Name => "a name",
            Kind::Number => "a number",
            Kind::String => "a string in double quotes",
            Kind::Directive => "a directive",
            Kind::Mark(text) | Kind::Invalid(text) => text,
            Kind::End => "the end of the file",
        }
    }
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

pub(super) fn tokens(source: &str) -> Vec<Token<Kind>> {
    let offset = |rest: &str| (source.len() - rest.len()) as u32;
    let mut tokens: Vec<Token<Kind>> = Vec::with_capacity(source.len() / 4);
    let mut rest = without_bom(source);
    loop {
        rest = after_trivia(rest);
        let start = offset(rest);
        let gap = tokens.last().map(|previous| &source[previous.end as usize..start as usize]);
        let Ok((after, kind)) = next_token(rest, gap) else {
            tokens.push(Token { kind: Kind::End, start, end: start });
            return tokens;
        };
        tokens.push(Token { kind, start, end: offset(after) });
        rest = after;
    }
}

/// Skips space and comments. This and [`word`] see most of the text, and plain searches are faster than combinators.
fn after_trivia(mut input: &str) -> &str {
    loop {
        input = input.trim_ascii_start().trim_start();
        let after_comment = match input.as_bytes() {
            [b'/', b'/', ..] => Some(input.split_once('\n').map_or("", |(_, rest)| rest)),
            [b'/', b'*', ..] => input[2..].split_once("*/").map(|(_, rest)| rest),
            _ => None,
        };
        let Some(rest) = after_comment else { return input };
        input = rest;
    }
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '?'
}

pub(super) fn starts_name(input: &str) -> bool {
    input.starts_with(|first: char| is_in_word(first) && !first.is_ascii_digit())
}

fn word(input: &str) -> Lexed<'_, &str> {
    let rest = input.trim_start_matches(is_in_word);
    if rest.len() < input.len() { Ok((rest, &input[..input.len() - rest.len()])) } else { Err(nom::Err::Error(())) }
}

/// A word, and any primes after it.
fn name(input: &str) -> Lexed<'_, ()> {
    word(input).map(|(rest, _)| (rest.trim_start_matches('\''), ()))
}

/// `gap` is what stands between the previous token and this one.
fn next_token<'a>(input: &'a str, gap: Option<&str>) -> Lexed<'a, Kind> {
    let (after_first, first) = anychar(input)?;
    match first {
        '0'..='9' => number(input),
        '"' => string(input),
        '.' | '#' if is_directive(input, gap) => value(Kind::Directive, word).parse(after_first),
        '/' if after_first.starts_with('*') => Ok(("", Kind::Invalid("this comment has no closing `*/`"))),
        '\'' => Ok((after_first, Kind::Invalid("strings are written in double quotes"))),
        _ => value(Kind::Name, name).parse(input).or_else(|_: nom::Err<()>| {
            let mark = MARKS.iter().find_map(|&(text, kind)| Some((input.strip_prefix(text)?, kind)));
            Ok(mark.unwrap_or((after_first, Kind::Invalid(STRAY))))
        }),
    }
}

/// Whether the `.` or `#` that `input` starts with begins a directive. A full stop may touch the next rule, as in
/// `a(1).type(2).`, so a word with `(` after it is no directive. Any other word at the start of a line is taken for
/// one, so that a misspelt directive is reported as such.
fn is_directive(input: &str, gap: Option<&str>) -> bool {
    let Ok((rest, name)) = word(&input[1..]) else { return false };
    let starts_line = gap.is_none_or(|gap| gap.contains('\n'));
    let rest = rest.trim_start_matches('\'');
    let is_known = || DIRECTIVES.contains(&&input[..=name.len()]) && !rest.trim_start().starts_with('(');
    !rest.starts_with('(') && (starts_line || is_known())
}

fn number(input: &str) -> Lexed<'_, Kind> {
    let fraction = (char('.'), take_while1(|c: char| c.is_ascii_digit()));
    let float = value(Kind::Invalid("floats are not supported: numbers are 64-bit integers"), fraction);
    preceded(word, alt((float, nom::combinator::success(Kind::Number)))).parse(input)
}

fn string(input: &str) -> Lexed<'_, Kind> {
    let contents = many0_count(alt((is_not("\"\\\n"), recognize((char('\\'), none_of("\n"))))));
    let unclosed = value(Kind::Invalid("this string has no closing `\"` on its line"), take_while(|c| c != '\n'));
    alt((value(Kind::String, delimited(char('"'), contents, char('"'))), unclosed)).parse(input)
}

/// The text that a string token stands for. An unknown escape keeps its backslash, for regular expressions.
pub(super) fn unescape(token: &str) -> String {
    let mut text = String::with_capacity(token.len());
    let mut characters = token[1..token.len() - 1].chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some('r') => text.push('\r'),
            Some(quoted @ ('"' | '\\' | '\'')) => text.push(quoted),
            Some(other) => text.extend(['\\', other]),
        }
    }
    text
}
