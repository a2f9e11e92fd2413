//! Types, which are values and not nodes.

use rulecheck_engine::Value;
use rulecheck_engine::tokens::{described, expect};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser};

impl Parser<'_, '_> {
    /// `"int" | NAME | "&" Type | FnType | "(" Type ")"`
    pub(super) fn ty<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        match input.peek().kind {
            Kind::Int => Ok((input.advance(), Value::atom(self.constructors.int))),
            Kind::Name => {
                let (rest, name) = self.name(input)?;
                Ok((rest, self.term(self.constructors.structure, &[name])))
            }
            Kind::Ampersand => {
                let (rest, target) = self.nested(input.advance(), Self::ty)?;
                Ok((rest, self.term(self.constructors.pointer, &[target])))
            }
            Kind::OpenParen => self.nested(input, |parser, input| {
                let (rest, types) = parser.parenthesised(input, Self::ty)?;
                match types[..] {
                    [grouped] if rest.peek().kind != Kind::Arrow => Ok((rest, grouped)),
                    _ => parser.function_type(rest, &types),
                }
            }),
            _ => Err(input.expected("a type")),
        }
    }

    /// The rest of a function type, after its parameters.
    pub(super) fn function_type<'t>(&mut self, input: Input<'t>, params: &[Value]) -> Parsed<'t, Value> {
        let (rest, result) = self.result(input)?;
        let params = self.list(params);
        Ok((rest, self.term(self.constructors.function, &[params, result])))
    }

    /// `"->" (Type | "_")`
    pub(super) fn result<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::Arrow)(input)?;
        if rest.peek().kind == Kind::Underscore {
            return Ok((rest.advance(), Value::atom(self.constructors.nothing)));
        }
        let (rest, ty) = described("a type, or `_` for no result", |input| self.ty(input))(rest)?;
        Ok((rest, self.term(self.constructors.returns, &[ty])))
    }
}
