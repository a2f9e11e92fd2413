//! Statements and blocks.

use rulecheck_engine::tokens::expect;
use rulecheck_engine::{RelationId, Value};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser};

impl Parser<'_, '_> {
    /// `{Stmt} "}"`, as a list.
    pub(super) fn statements<'t>(&mut self, mut input: Input<'t>) -> Parsed<'t, Value> {
        let mut statements = Vec::new();
        while input.peek().kind != Kind::CloseBrace {
            let (rest, statement) = self.statement(input)?;
            statements.push(statement);
            input = rest;
        }
        Ok((input.advance(), self.list(&statements)))
    }

    fn block<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::OpenBrace)(input)?;
        self.nested(rest, Self::statements)
    }

    fn statement<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let rest = input.advance();
        match input.peek().kind {
            Kind::Name | Kind::Star => self.assignment_or_call(input),
            Kind::If => {
                let (rest, guard) = self.expression(rest)?;
                let (rest, then) = self.block(rest)?;
                let (rest, otherwise) = match rest.peek().kind {
                    Kind::Else => self.block(rest.advance())?,
                    _ => (rest, Value::EMPTY_LIST),
                };
                self.emit(self.forms.if_else, &[guard, then, otherwise], input, rest)
            }
            Kind::While => {
                let (rest, guard) = self.expression(rest)?;
                let (rest, body) = self.block(rest)?;
                self.emit(self.forms.while_loop, &[guard, body], input, rest)
            }
            Kind::Break => self.end(self.forms.break_loop, &[], input, rest),
            Kind::Continue => self.end(self.forms.continue_loop, &[], input, rest),
            Kind::Return if rest.peek().kind == Kind::Semicolon => {
                self.end(self.forms.return_nothing, &[], input, rest)
            }
            Kind::Return => {
                let (rest, value) = self.expression(rest)?;
                self.end(self.forms.return_value, &[value], input, rest)
            }
            Kind::Let => Err(input.refuse("`let` must come at the start of a function, before its first statement")),
            _ => Err(input.expected("a statement or `}`")),
        }
    }

    fn assignment_or_call<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, place) = self.place(input)?;
        match (rest.peek().kind, rest.ahead(1).kind) {
            (Kind::Gets, Kind::New) => {
                let (rest, ty) = self.ty(rest.advance().advance())?;
                let (rest, amount) = self.amount(rest)?;
                self.end(self.forms.assign_new, &[place, ty, amount], input, rest)
            }
            (Kind::Gets, _) => {
                let (rest, value) = self.expression(rest.advance())?;
                self.end(self.forms.assign, &[place, value], input, rest)
            }
            (Kind::OpenParen, _) => {
                let (rest, args) = self.arguments(rest)?;
                self.end(self.forms.call_statement, &[place, args], input, rest)
            }
            _ => Err(rest.expected("`=` or `(`")),
        }
    }

    /// How many to allocate: an expression, or 1 if there is none.
    fn amount<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        match input.peek().kind {
            Kind::Name | Kind::Number | Kind::Nil | Kind::OpenParen | Kind::Minus | Kind::Star => {
                self.expression(input)
            }
            _ => {
                let one = self.facts.terms_mut().number(1);
                self.emit(self.forms.num, &[one], input, input)
            }
        }
    }

    /// Ends a statement with its `;`.
    fn end<'t>(&mut self, form: RelationId, fields: &[Value], start: Input, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::Semicolon)(input)?;
        self.emit(form, fields, start, rest)
    }
}
