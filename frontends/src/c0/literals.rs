//! Numbers, characters and strings.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, tag_no_case};
use nom::character::complete::{char, digit1, hex_digit0, one_of, satisfy};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

type Scanned<'a, T> = IResult<&'a str, T, ()>;

/// A malformed literal: how many bytes to point at, and what is wrong.
pub(super) type Malformed = (usize, &'static str);

/// The length and value of the number that `text` starts with.
pub(super) fn number(text: &str) -> Result<(usize, i64), Malformed> {
    let hexadecimal: Scanned<&str> = preceded(tag_no_case("0x"), hex_digit0).parse(text);
    if let Ok((_, digits)) = hexadecimal {
        let length = digits.len() + 2;
        return match u32::from_str_radix(digits, 16) {
            Ok(value) => Ok((length, value.into())),
            Err(_) if digits.is_empty() => Err((length, "`0x` needs at least one hexadecimal digit after it")),
            Err(_) => Err((length, "this number does not fit in 32 bits: the largest is 0xFFFFFFFF")),
        };
    }
    let digits = digit1::<_, ()>(text).map_or("", |(_, digits)| digits);
    match digits.parse::<i64>() {
        _ if digits.len() > 1 && digits.starts_with('0') => {
            Err((digits.len(), "a decimal number cannot start with 0, and there are no octal numbers"))
        }
        Ok(value) if value <= 1 << 31 => Ok((digits.len(), value)),
        _ => Err((digits.len(), "this number does not fit in an int: the largest that can be written is 2147483648")),
    }
}

fn escape(text: &str) -> Scanned<'_, &str> {
    recognize((char('\\'), one_of("ntvbrfa\\'\""))).parse(text)
}

/// The length of the character literal that `text` starts with.
pub(super) fn character(text: &str) -> Result<usize, Malformed> {
    let printable = recognize(satisfy(|c| matches!(c, ' '..='~') && c != '\\'));
    match delimited(char('\''), alt((escape, tag("\\0"), printable)), char('\'')).parse(text) {
        Ok((rest, _)) => Ok(text.len() - rest.len()),
        Err(_) => Err((1, "a character literal holds one printable ASCII character or one escape, as in 'a' or '\\n'")),
    }
}

/// The length of the one quoted string that `text` starts with.
pub(super) fn string(text: &str) -> Result<usize, Malformed> {
    let contents = preceded(char('"'), many0_count(alt((is_not("\"\\\n"), escape)))).parse(text);
    let rest = contents.map_or(text, |(rest, _)| rest);
    let length = text.len() - rest.len();
    match rest.as_bytes().first() {
        Some(b'"') => Ok(length + 1),
        Some(b'\\') => Err((length + 1, r#"the only escapes in a string are \n \t \v \b \r \f \a \\ \' and \""#)),
        _ => Err((1, "this string is not closed on its line; write \\n for a line break")),
    }
}

/// Each `%` in a string token, with the character after it. The token may be several adjacent strings.
pub(super) fn specifiers(mut token: &str) -> Vec<String> {
    if !token.contains('%') {
        return Vec::new();
    }
    let mut joined = String::new();
    while let Some(start) = token.find('"')
        && let Ok(length) = string(&token[start..])
    {
        joined.push_str(&token[start + 1..start + length - 1]);
        token = &token[start + length..];
    }
    let mut characters = joined.chars();
    let next =
        || characters.find(|&c| c == '%').map(|percent| std::iter::once(percent).chain(characters.next()).collect());
    std::iter::from_fn(next).collect()
}
