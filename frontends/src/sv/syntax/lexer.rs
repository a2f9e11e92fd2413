//! Cuts one lexeme off the front of a text.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{char, multispace0, one_of};
use nom::combinator::{not, opt, recognize};
use nom::{IResult, Parser};

use super::token::{Kind, Op};

type Lexed<'t, T> = IResult<&'t str, T, ()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Space,
    LineComment,
    /// A block comment or an attribute.
    Comment,
    Word,
    /// `\name `
    Escaped,
    System,
    Number,
    Based,
    Real,
    Text,
    /// A backtick and a name.
    Directive,
    Mark(Kind),
}

pub fn is_word_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$')
}

/// Said after the name of the character.
pub const STRAY: &str = "is allowed only in comments and strings";

/// The lexeme that `input` starts with and its length, or why there is none. The first bytes choose the parser.
#[inline]
pub fn lexeme(input: &str) -> Result<(Lexeme, usize), &'static str> {
    let run = |is_part: fn(u8) -> bool| 1 + input.bytes().skip(1).take_while(|&byte| is_part(byte)).count();
    let word = || run(|byte| is_word_part(byte.into()));
    let taken = |lexeme, result: Lexed<&str>, why| result.map(|(_, text)| (lexeme, text.len())).map_err(|_| why);
    match input.as_bytes() {
        [b' ' | b'\t' | b'\r' | b'\n' | 0x0c, ..] => Ok((Lexeme::Space, run(|byte| byte.is_ascii_whitespace()))),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Ok((Lexeme::Word, word())),
        [b'0'..=b'9', ..] => {
            let digits = run(|byte| byte.is_ascii_digit() || byte == b'_');
            let has_tail = input.as_bytes().get(digits).is_some_and(|&byte| byte == b'.' || byte.is_ascii_alphabetic());
            let tail = has_tail.then(|| real_tail(&input[digits..]).ok()).flatten();
            Ok(tail.map_or((Lexeme::Number, digits), |(_, tail)| (Lexeme::Real, digits + tail.len())))
        }
        [b'/', b'/', ..] => taken(Lexeme::LineComment, take_till(|character| character == '\n')(input), ""),
        [b'/', b'*', ..] => {
            taken(Lexeme::Comment, enclosed("/*", "*/", input), "this comment is never closed: expected `*/`")
        }
        [b'(', b'*', ..] if !input[2..].trim_start().starts_with(')') => {
            taken(Lexeme::Comment, enclosed("(*", "*)", input), "this attribute is never closed: expected `*)`")
        }
        [b'"', b'"', b'"', ..] => {
            taken(Lexeme::Text, enclosed("\"\"\"", "\"\"\"", input), "this string is never closed")
        }
        [b'"', rest @ ..] => string_length(rest).map(|length| (Lexeme::Text, length)),
        [b'\\', next, ..] if next.is_ascii_graphic() => Ok((Lexeme::Escaped, run(|byte| byte.is_ascii_graphic()))),
        [b'$', next, ..] if is_word_part((*next).into()) => Ok((Lexeme::System, word())),
        [b'`', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Ok((Lexeme::Directive, word())),
        [b'\'', rest @ ..] => Ok(match (based(input), rest) {
            (Ok((_, text)), _) => (Lexeme::Based, text.len()),
            (_, [bit @ (b'0' | b'1'), ..]) => (Lexeme::Mark(Kind::Fill(Some(*bit == b'1'))), 2),
            (_, [b'x' | b'X' | b'z' | b'Z', ..]) => (Lexeme::Mark(Kind::Fill(None)), 2),
            _ => (Lexeme::Mark(Kind::Tick), 1),
        }),
        bytes => match mark(bytes) {
            Some((kind, length)) => Ok((Lexeme::Mark(kind), length)),
            None => Err(STRAY),
        },
    }
}

fn enclosed<'t>(open: &'static str, close: &'static str, input: &'t str) -> Lexed<'t, &'t str> {
    recognize((tag(open), take_until(close), tag(close))).parse(input)
}

/// What makes digits a real number or a time.
fn real_tail(input: &str) -> Lexed<'_, &str> {
    let digits = || take_while1(|character: char| character.is_ascii_digit() || character == '_');
    let exponent = || recognize((one_of("eE"), opt(one_of("+-")), digits()));
    let unit = || {
        let name = alt((tag("step"), tag("s"), tag("ms"), tag("us"), tag("ns"), tag("ps"), tag("fs")));
        recognize((name, not(take_while1(is_word_part))))
    };
    alt((recognize((char('.'), digits(), opt(alt((exponent(), unit()))))), exponent(), unit())).parse(input)
}

/// `'sh 00_ff`. The digits are missing if a macro supplies them.
fn based(input: &str) -> Lexed<'_, &str> {
    let (rest, (_, _, radix)) = (char('\''), opt(one_of("sS")), one_of("bBoOdDhH")).parse(input)?;
    let (digits, _) = multispace0(rest)?;
    // In `c ? 4'd1?a:b` the `?` is an operator: a decimal value is all digits or one unknown.
    let is_decimal = matches!(radix, 'd' | 'D') && digits.starts_with(|first: char| first.is_ascii_digit());
    let is_digit = |digit: char| digit.is_ascii_alphanumeric() || digit == '_' || (digit == '?' && !is_decimal);
    let (rest, _) = take_while(is_digit)(digits)?;
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn string_length(after_quote: &[u8]) -> Result<usize, &'static str> {
    let mut rest = after_quote;
    loop {
        rest = match rest {
            [b'"', rest @ ..] => return Ok(1 + after_quote.len() - rest.len()),
            [] | [b'\n', ..] => return Err("this string is not closed on its line"),
            [b'\\', b'\r', b'\n', rest @ ..] | [b'\\', _, rest @ ..] | [_, rest @ ..] => rest,
        };
    }
}

#[inline]
fn mark(input: &[u8]) -> Option<(Kind, usize)> {
    let kind = match input {
        [b':', b':', ..] => return Some((Kind::Scope, 2)),
        [b'+', b':', ..] => return Some((Kind::Up, 2)),
        [b'-', b':', ..] => return Some((Kind::Down, 2)),
        [b'(', ..] => Kind::OpenParen,
        [b')', ..] => Kind::CloseParen,
        [b'[', ..] => Kind::OpenBracket,
        [b']', ..] => Kind::CloseBracket,
        [b'{', ..] => Kind::OpenBrace,
        [b'}', ..] => Kind::CloseBrace,
        [b',', ..] => Kind::Comma,
        [b';', ..] => Kind::Semicolon,
        [b':', ..] => Kind::Colon,
        [b'.', ..] => Kind::Dot,
        [b'?', ..] => Kind::Question,
        [b'#', ..] => Kind::Hash,
        [b'@', ..] => Kind::At,
        [b'$', ..] => Kind::Dollar,
        _ => return operator(input).map(|op| (Kind::Op(op), Op::TEXTS[op as usize].len())),
    };
    Some((kind, 1))
}

/// The longest operator.
#[inline]
fn operator(input: &[u8]) -> Option<Op> {
    Some(match input {
        [b'<', b'<', b'<', b'=', ..] => Op::AshlAssign,
        [b'>', b'>', b'>', b'=', ..] => Op::AshrAssign,
        [b'<', b'<', b'<', ..] => Op::Ashl,
        [b'>', b'>', b'>', ..] => Op::Ashr,
        [b'<', b'<', b'=', ..] => Op::ShlAssign,
        [b'>', b'>', b'=', ..] => Op::ShrAssign,
        [b'<', b'-', b'>', ..] => Op::Iff,
        [b'=', b'=', b'=', ..] => Op::CaseEq,
        [b'!', b'=', b'=', ..] => Op::CaseNe,
        [b'=', b'=', b'?', ..] => Op::WildEq,
        [b'!', b'=', b'?', ..] => Op::WildNe,
        [b'<', b'<', ..] => Op::Shl,
        [b'>', b'>', ..] => Op::Shr,
        [b'<', b'=', ..] => Op::Le,
        [b'>', b'=', ..] => Op::Ge,
        [b'=', b'=', ..] => Op::Eq,
        [b'!', b'=', ..] => Op::Ne,
        [b'&', b'&', ..] => Op::Both,
        [b'|', b'|', ..] => Op::Either,
        [b'-', b'>', ..] => Op::Implies,
        [b'*', b'*', ..] => Op::Power,
        [b'+', b'+', ..] => Op::Increment,
        [b'-', b'-', ..] => Op::Decrement,
        [b'~', b'&', ..] => Op::Nand,
        [b'~', b'|', ..] => Op::Nor,
        [b'~', b'^', ..] => Op::Xnor,
        [b'^', b'~', ..] => Op::XorNot,
        [b'+', b'=', ..] => Op::AddAssign,
        [b'-', b'=', ..] => Op::SubAssign,
        [b'*', b'=', ..] => Op::MulAssign,
        [b'/', b'=', ..] => Op::DivAssign,
        [b'%', b'=', ..] => Op::RemAssign,
        [b'&', b'=', ..] => Op::AndAssign,
        [b'|', b'=', ..] => Op::OrAssign,
        [b'^', b'=', ..] => Op::XorAssign,
        [b'+', ..] => Op::Add,
        [b'-', ..] => Op::Sub,
        [b'*', ..] => Op::Mul,
        [b'/', ..] => Op::Div,
        [b'%', ..] => Op::Rem,
        [b'&', ..] => Op::And,
        [b'|', ..] => Op::Or,
        [b'^', ..] => Op::Xor,
        [b'!', ..] => Op::Not,
        [b'~', ..] => Op::Invert,
        [b'<', ..] => Op::Lt,
        [b'>', ..] => Op::Gt,
        [b'=', ..] => Op::Assign,
        _ => return None,
    })
}
