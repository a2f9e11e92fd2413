//! Text to tokens.

use nom::Parser;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::character::complete::multispace1;
use nom::combinator::not;
use nom::sequence::{delimited, terminated};
use rulecheck_engine::tokens::{TokenKind, name_character};

use crate::base::descent::Lexed;

macro_rules! kinds {
    ($($kind:ident $description:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind { $($kind),* }

        impl TokenKind for Kind {
            fn describe(self) -> &'static str {
                match self { $(Kind::$kind => $description),* }
            }
        }
    };
}

kinds! {
    Name "a name"  Number "a number"  End "the end of the file"
    Break "`break`"  Continue "`continue`"  Else "`else`"  Extern "`extern`"  Fn "`fn`"  If "`if`"  Int "`int`"
    Let "`let`"  New "`new`"  Nil "`nil`"  Return "`return`"  Struct "`struct`"  While "`while`"
    OpenParen "`(`"  CloseParen "`)`"  OpenBracket "`[`"  CloseBracket "`]`"  OpenBrace "`{`"  CloseBrace "`}`"
    Comma "`,`"  Semicolon "`;`"  Colon "`:`"  Dot "`.`"  Underscore "`_`"  Ampersand "`&`"  Arrow "`->`"  Gets "`=`"
    Plus "`+`"  Minus "`-`"  Star "`*`"  Slash "`/`"
    Equal "`==`"  NotEq "`!=`"  Lt "`<`"  Lte "`<=`"  Gt "`>`"  Gte "`>=`"
}

/// The first bytes decide which parser can apply.
#[inline]
pub(super) fn lexeme(input: &[u8]) -> Lexed<'_, Option<Kind>> {
    match input {
        [b' ' | b'\t' | b'\r' | b'\n', ..] => multispace1.map(|_| None).parse(input),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => word.map(Some).parse(input),
        [b'0'..=b'9', ..] => take_while1(|byte: u8| byte.is_ascii_digit()).map(|_| Some(Kind::Number)).parse(input),
        [b'/', b'/', ..] => take_till(|byte| byte == b'\n').map(|_| None).parse(input),
        [b'/', b'*', ..] => delimited(tag("/*"), take_until("*/"), tag("*/")).map(|_| None).parse(input),
        _ => punctuation.map(Some).parse(input),
    }
}

#[inline]
fn word(input: &[u8]) -> Lexed<'_, Kind> {
    let letters = take_while1(|byte: u8| byte.is_ascii_alphanumeric());
    // `_` only ever follows `->`, so after a word it was meant as part of a name.
    let (rest, word) = terminated(letters, not(tag("_"))).parse(input)?;
    let kind = match word {
        b"break" => Kind::Break,
        b"continue" => Kind::Continue,
        b"else" => Kind::Else,
        b"extern" => Kind::Extern,
        b"fn" => Kind::Fn,
        b"if" => Kind::If,
        b"int" => Kind::Int,
        b"let" => Kind::Let,
        b"new" => Kind::New,
        b"nil" => Kind::Nil,
        b"return" => Kind::Return,
        b"struct" => Kind::Struct,
        b"while" => Kind::While,
        _ => Kind::Name,
    };
    Ok((rest, kind))
}

#[inline]
fn punctuation(input: &[u8]) -> Lexed<'_, Kind> {
    Ok(match input {
        [b'-', b'>', rest @ ..] => (rest, Kind::Arrow),
        [b'=', b'=', rest @ ..] => (rest, Kind::Equal),
        [b'!', b'=', rest @ ..] => (rest, Kind::NotEq),
        [b'<', b'=', rest @ ..] => (rest, Kind::Lte),
        [b'>', b'=', rest @ ..] => (rest, Kind::Gte),
        [b'(', rest @ ..] => (rest, Kind::OpenParen),
        [b')', rest @ ..] => (rest, Kind::CloseParen),
        [b'[', rest @ ..] => (rest, Kind::OpenBracket),
        [b']', rest @ ..] => (rest, Kind::CloseBracket),
        [b'{', rest @ ..] => (rest, Kind::OpenBrace),
        [b'}', rest @ ..] => (rest, Kind::CloseBrace),
        [b',', rest @ ..] => (rest, Kind::Comma),
        [b';', rest @ ..] => (rest, Kind::Semicolon),
        [b':', rest @ ..] => (rest, Kind::Colon),
        [b'.', rest @ ..] => (rest, Kind::Dot),
        [b'_', rest @ ..] => (rest, Kind::Underscore),
        [b'&', rest @ ..] => (rest, Kind::Ampersand),
        [b'=', rest @ ..] => (rest, Kind::Gets),
        [b'+', rest @ ..] => (rest, Kind::Plus),
        [b'-', rest @ ..] => (rest, Kind::Minus),
        [b'*', rest @ ..] => (rest, Kind::Star),
        [b'/', rest @ ..] => (rest, Kind::Slash),
        [b'<', rest @ ..] => (rest, Kind::Lt),
        [b'>', rest @ ..] => (rest, Kind::Gt),
        _ => return Err(nom::Err::Error(())),
    })
}

pub(super) fn mistake(rest: &str) -> (usize, String) {
    match rest.chars().next().unwrap_or_default() {
        '/' => (2, "this comment is never closed: expected `*/`".to_owned()),
        'a'..='z' | 'A'..='Z' => {
            let length = rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
            (length, "a name has only letters and digits, and no `_`".to_owned())
        }
        other if other.is_ascii_graphic() => (1, format!("Cb has no `{other}`")),
        other => (other.len_utf8(), format!("{} is allowed only in comments", name_character(other))),
    }
}
