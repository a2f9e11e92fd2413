//! Text to tokens.

use nom::Parser;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{digit1, multispace1};
use nom::combinator::{opt, recognize};
use rulecheck_engine::tokens::{TokenKind, name_character};

use crate::base::descent::Lexed;

/// Only `if` and `jump` are reserved. The other keywords are names, so that a label may be called `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Register,
    Integer,
    If,
    Jump,
    Gets,
    Plus,
    Equals,
    Colon,
    Semicolon,
    Comma,
    OpenBrace,
    CloseBrace,
    End,
}

impl TokenKind for Kind {
    fn describe(self) -> &'static str {
        match self {
            Kind::Name => "a name",
            Kind::Register => "a register",
            Kind::Integer => "an integer",
            Kind::If => "`if`",
            Kind::Jump => "`jump`",
            Kind::Gets => "`:=`",
            Kind::Plus => "`+`",
            Kind::Equals => "`=`",
            Kind::Colon => "`:`",
            Kind::Semicolon => "`;`",
            Kind::Comma => "`,`",
            Kind::OpenBrace => "`{`",
            Kind::CloseBrace => "`}`",
            Kind::End => "the end of the file",
        }
    }
}

/// The first bytes decide which parser can apply.
pub(super) fn lexeme(input: &[u8]) -> Lexed<'_, Option<Kind>> {
    match input {
        [b' ' | b'\t' | b'\r' | b'\n', ..] => multispace1.map(|_| None).parse(input),
        [b'/', b'/', ..] => take_till(|byte| byte == b'\n').map(|_| None).parse(input),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => word.map(Some).parse(input),
        [b'0'..=b'9' | b'-', ..] => (opt(tag("-")), digit1).map(|_| Some(Kind::Integer)).parse(input),
        [b':', b'=', rest @ ..] => Ok((rest, Some(Kind::Gets))),
        [b':', rest @ ..] => Ok((rest, Some(Kind::Colon))),
        [b'+', rest @ ..] => Ok((rest, Some(Kind::Plus))),
        [b'=', rest @ ..] => Ok((rest, Some(Kind::Equals))),
        [b';', rest @ ..] => Ok((rest, Some(Kind::Semicolon))),
        [b',', rest @ ..] => Ok((rest, Some(Kind::Comma))),
        [b'{', rest @ ..] => Ok((rest, Some(Kind::OpenBrace))),
        [b'}', rest @ ..] => Ok((rest, Some(Kind::CloseBrace))),
        _ => Err(nom::Err::Error(())),
    }
}

fn word(input: &[u8]) -> Lexed<'_, Kind> {
    let letters = take_while1(|byte: u8| byte.is_ascii_alphanumeric() || byte == b'_');
    let (rest, word) = recognize((letters, take_while(|byte| byte == b'\''))).parse(input)?;
    let kind = match word {
        b"if" => Kind::If,
        b"jump" => Kind::Jump,
        [b'r', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => Kind::Register,
        _ => Kind::Name,
    };
    Ok((rest, kind))
}

pub(super) fn mistake(rest: &str) -> (usize, String) {
    let character = rest.chars().next().unwrap_or_default();
    let message = match character {
        '-' => "TAL-0 has no subtraction: add a negative integer, as in `r1 := r1 + -1`".to_owned(),
        '\'' => "a prime can only end a label".to_owned(),
        other if other.is_ascii_graphic() => format!("TAL-0 has no `{other}`"),
        other => format!("{} is allowed only in comments", name_character(other)),
    };
    (character.len_utf8(), message)
}
