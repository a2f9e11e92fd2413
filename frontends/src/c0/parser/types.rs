//! Types, and the `type name` of a variable, parameter or field.

use nom::Parser as _;
use rulecheck_engine::tokens::{Token, described, expect};
use rulecheck_engine::{Constructor, Node, Value};

use super::{Kind, Level, Parsed, Parser, Tokens};

const NOT_A_TYPE: &str = "this name is not a type: a typedef must come before its uses, and a struct is `struct name`";

impl Parser<'_, '_> {
    fn construct(&self, constructor: Constructor, field: Value) -> Value {
        self.builder.borrow_mut().facts.terms_mut().construct(constructor, &[field])
    }

    fn is_type_name(&self, name: Token<Kind>) -> bool {
        let name = self.symbol(self.text(name));
        self.builder.borrow().type_names.contains(&name)
    }

    /// Whether a type starts here, and is followed by `next` or by more of the type.
    ///
    /// A type name before anything else is left to be read as a variable, which the rules will refuse.
    pub(super) fn is_at_type(&self, input: Tokens, next: Kind) -> bool {
        match (input.peek().kind, input.ahead(1).kind) {
            (Kind::Int | Kind::Bool | Kind::Char | Kind::String | Kind::Void | Kind::Struct, _) => true,
            (Kind::Name, Kind::OpenBracket) => input.ahead(2).kind == Kind::CloseBracket,
            (Kind::Name, second) => (second == next || second == Kind::Star) && self.is_type_name(input.peek()),
            _ => false,
        }
    }

    pub(super) fn written_type<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Value> {
        let (mut rest, mut written) = self.base_type(input)?;
        loop {
            (rest, written) = match rest.peek().kind {
                Kind::Star => {
                    self.needs(Level::L4, rest, "pointers need L4")?;
                    (rest.advance(), self.construct(self.constructors.pointer, written))
                }
                Kind::OpenBracket => {
                    let close = "`]` (the size of an array goes in `alloc_array`, not in its type)";
                    let (rest, _) = described(close, expect(Kind::CloseBracket))(rest.advance())?;
                    (rest, self.construct(self.constructors.array, written))
                }
                _ => return Ok((rest, written)),
            };
        }
    }

    fn base_type<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Value> {
        let (first, rest, constructors) = (input.peek(), input.advance(), &self.constructors);
        match first.kind {
            Kind::Int => Ok((rest, Value::atom(constructors.int))),
            Kind::Bool => Ok((rest, Value::atom(constructors.bool))),
            Kind::Char => Ok((rest, Value::atom(constructors.char))),
            Kind::String => Ok((rest, Value::atom(constructors.string))),
            Kind::Void => Ok((rest, Value::atom(constructors.void))),
            Kind::Struct => (|at| self.name(at)).map(|tag| self.construct(constructors.structure, tag)).parse(rest),
            Kind::Name if self.is_type_name(first) => {
                Ok((rest, self.construct(constructors.named, self.symbol(self.text(first)))))
            }
            Kind::Name => Err(input.refuse(NOT_A_TYPE)),
            _ => Err(input.expected("a type")),
        }
    }

    pub(super) fn binder<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, (written, name)) = (|at| self.written_type(at), |at| self.name(at)).parse(input)?;
        Ok((rest, self.node(self.forms.binder, &[written, name], input.span_to(rest))))
    }
}
