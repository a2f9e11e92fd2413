//! Reads a program by the grammar of its rule set.

use std::ops::Range;
use std::sync::Arc;

use rulecheck_engine::{Facts, Mistake, Node, Reader, Schema, Value};

use crate::base::encoding::decode;
use crate::base::frontend::{Input, Program, ReadError, ReadErrorKind};
use crate::base::options::Options;
use crate::base::text::Spans;

/// Answers the input functions of a front end's grammar, which do what its sugar cannot. One is made for each file.
pub(crate) trait Elaborator: Default {
    /// The result, or the message of a syntax error.
    fn answer(&mut self, function: &str, _arguments: &[Value], _facts: &mut Facts) -> Result<Value, String> {
        Err(format!("the front end does not answer `{function}` while it reads"))
    }
}

impl Elaborator for () {}

struct Listener<E> {
    spans: Spans,
    elaborator: E,
}

impl<E: Elaborator> Reader for Listener<E> {
    #[inline]
    fn place(&mut self, node: Node, range: Range<u32>) {
        self.spans.set(node, 0, range);
    }

    fn title(&mut self, node: Node, title: &str) {
        self.spans.set_title(node, title);
    }

    fn answer(&mut self, function: &str, arguments: &[Value], facts: &mut Facts) -> Result<Value, String> {
        self.elaborator.answer(function, arguments, facts)
    }
}

pub(crate) fn read<'s, E: Elaborator>(
    input: &Input,
    schema: &'s Schema,
    options: &Options,
) -> Result<Program<'s>, ReadError> {
    let grammar = options.grammar.as_ref().expect("rules with the front end `grammar` load only if they have one");
    let (file, mut facts) = (decode(input.path, input.bytes), Facts::new(schema));
    let mut listener = Listener { spans: Spans::new(Arc::clone(&file)), elaborator: E::default() };
    let Err(mistakes) = grammar.parse(file.text(), &mut facts, options.max_nesting, &mut listener) else {
        return Ok(Program::new(facts, listener.spans));
    };
    let mut errors = mistakes.into_iter().map(|Mistake { range, message, is_limit }| {
        ReadError::at(if is_limit { ReadErrorKind::Unchecked } else { ReadErrorKind::Syntax }, &file, range, message)
    });
    let first = errors.next().expect("a parse fails for some reason");
    Err(ReadError { later: errors.collect(), ..first })
}
