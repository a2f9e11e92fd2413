//! Class names and descriptors (JVMS 4.2 and 4.3).

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while};
use nom::character::complete::{char, one_of};
use nom::combinator::{all_consuming, verify};
use nom::multi::many0;
use nom::sequence::delimited;
use nom::{IResult, Parser};

const MOST_DIMENSIONS: usize = 255;

#[derive(Clone, Copy)]
pub(in crate::jvm) struct Descriptor<'a> {
    pub dimensions: usize,
    pub element: Element<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::jvm) enum Element<'a> {
    /// A primitive type or void, by its letter.
    Letter(char),
    Class(&'a str),
}

/// No such name can lead out of the folder that it is looked up in.
pub(in crate::jvm) fn is_class_name(name: &str) -> bool {
    let is_part = |part: &[u8]| !part.is_empty() && !part.iter().any(|byte| matches!(byte, b'.' | b';' | b'['));
    name.as_bytes().split(|&byte| byte == b'/').all(is_part)
}

/// The name of a class or interface, as opposed to an array type.
pub(in crate::jvm) fn plain_class(name: Cow<str>) -> Result<String, String> {
    if is_class_name(&name) { Ok(name.into_owned()) } else { Err(not_a_class(&name)) }
}

fn not_a_class(name: &str) -> String {
    format!("`{name}` is not a class name, such as `java/lang/String`")
}

/// The type that a Class constant names.
pub(in crate::jvm) fn class(name: &str) -> Result<Descriptor<'_>, String> {
    if name.starts_with('[') {
        return field(name);
    }
    is_class_name(name)
        .then_some(Descriptor { dimensions: 0, element: Element::Class(name) })
        .ok_or_else(|| not_a_class(name))
}

pub(in crate::jvm) fn field(text: &str) -> Result<Descriptor<'_>, String> {
    let parsed = all_consuming(value).parse(text).map(|(_, descriptor)| descriptor);
    parsed.map_err(|_| format!("`{text}` is not a field descriptor, such as `I` or `[Ljava/lang/String;`"))
}

/// The parameters and the result of a method.
pub(in crate::jvm) fn method(text: &str) -> Result<(Vec<Descriptor<'_>>, Descriptor<'_>), String> {
    let void = char('V').map(|letter| Descriptor { dimensions: 0, element: Element::Letter(letter) });
    let parsed = all_consuming((delimited(char('('), many0(value), char(')')), alt((void, value)))).parse(text);
    let (_, (parameters, result)) =
        parsed.map_err(|_| format!("`{text}` is not a method descriptor, such as `(ILjava/lang/String;)V`"))?;
    if parameters.len() > 255 {
        return Err(format!("this method descriptor has {} parameters, but 255 is the most", parameters.len()));
    }
    Ok((parameters, result))
}

fn value(input: &str) -> IResult<&str, Descriptor<'_>, ()> {
    let brackets = verify(take_while(|letter| letter == '[').map(str::len), |&count| count <= MOST_DIMENSIONS);
    let name = delimited(char('L'), verify(take_till(|letter| letter == ';'), is_class_name), char(';'));
    let element = alt((name.map(Element::Class), one_of("IZJBCDFS").map(Element::Letter)));
    (brackets, element).map(|(dimensions, element)| Descriptor { dimensions, element }).parse(input)
}
