//! A file of a program, and the `#use` directives by which it names others.

use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::take_till;
use nom::character::complete::char;
use nom::combinator::all_consuming;
use nom::sequence::delimited;
use nom::{IResult, Parser};
use rulecheck_engine::SourceFile;

use super::builder::Origin;
use super::level::Level;

/// One file of a program, and how it is to be read.
pub(super) struct Source {
    pub file: Arc<SourceFile>,
    /// Its number among the program's spans.
    pub number: u32,
    pub level: Level,
    pub origin: Origin,
    pub is_header: bool,
    /// Whether it is one of ours, and so may declare a function like `printf`.
    pub is_built_in: bool,
}

/// What a `#use` names.
pub(super) enum Use<'t> {
    Library(&'t str),
    File(&'t str),
    Malformed,
}

impl Use<'_> {
    /// The use in a directive. Any other directive means nothing.
    pub fn of(directive: &str) -> Option<Use<'_>> {
        let operand = directive.strip_prefix("#use")?.trim();
        let between = |open, close| delimited(char(open), take_till(move |c| c == close), char(close));
        let parsed: IResult<_, _, ()> =
            all_consuming(alt((between('<', '>').map(Use::Library), between('"', '"').map(Use::File)))).parse(operand);
        operand.starts_with(['<', '"']).then(|| parsed.map_or(Use::Malformed, |(_, used)| used))
    }
}
