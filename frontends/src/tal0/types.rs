//! Types, which are values and not nodes, and their aliases.

use rulecheck_engine::Value;
use rulecheck_engine::tokens::expect;

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser, TYPE_EXISTS, UNKNOWN_TYPE};

impl Parser<'_, '_> {
    /// `"type" Name "=" type`
    pub(super) fn alias<'t>(&mut self, input: Input<'t>) -> Parsed<'t, ()> {
        let at_name = input.advance();
        let (rest, _) = expect(Kind::Name)(at_name)?;
        let name = self.text(at_name.peek());
        if matches!(name, "Int" | "Top" | "Code") || self.memory.contains_key(name) {
            return Err(at_name.refuse(TYPE_EXISTS));
        }
        let (rest, _) = expect(Kind::Equals)(rest)?;
        let (rest, ty) = self.ty(rest)?;
        self.memory.insert(name.to_owned(), ty);
        Ok((rest, ()))
    }

    /// `"Int" | "Top" | "Code" "{" (reg ":" type),* "}" | Name`
    pub(super) fn ty<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let rest = input.advance();
        match (input.peek().kind, self.text(input.peek())) {
            (Kind::Name, "Int") => Ok((rest, Value::atom(self.constructors.int))),
            (Kind::Name, "Top") => Ok((rest, Value::atom(self.constructors.top))),
            (Kind::Name, "Code") => self.nested(rest, Self::code_type),
            (Kind::Name, name) => match self.memory.get(name) {
                Some(&ty) => Ok((rest, ty)),
                None => Err(input.refuse(UNKNOWN_TYPE)),
            },
            _ => Err(input.expected("a type")),
        }
    }

    fn code_type<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, mut registers) = self.by_register(input, Kind::Colon, |parser, _, register, input| {
            parser.ty(input).map(|(rest, ty)| (rest, (register, ty)))
        })?;
        registers.retain(|&(_, ty)| ty != Value::atom(self.constructors.top));
        let registers = self.facts.terms_mut().map(&registers);
        Ok((rest, self.term(self.constructors.code, &[registers])))
    }
}
