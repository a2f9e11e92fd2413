//! Expressions, and the places that statements assign to or call.

use rulecheck_engine::tokens::expect;
use rulecheck_engine::{Constructor, Value};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Whole,
    Comparison,
    Sum,
    Product,
}

impl Parser<'_, '_> {
    pub(super) fn expression<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        self.operations(input, Level::Whole)
    }

    /// Operands joined, from the left, by operators that bind tighter than `floor`.
    fn operations<'t>(&mut self, input: Input<'t>, floor: Level) -> Parsed<'t, Value> {
        let (mut rest, mut left) = self.operand(input)?;
        while let Some((level, op)) = self.operator(rest.peek().kind).filter(|&(level, _)| level > floor) {
            let (after, right) = self.operations(rest.advance(), level)?;
            (rest, left) = self.emit(self.forms.binop, &[Value::atom(op), left, right], input, after)?;
        }
        Ok((rest, left))
    }

    fn operator(&self, kind: Kind) -> Option<(Level, Constructor)> {
        let ops = &self.constructors;
        Some(match kind {
            Kind::Equal => (Level::Comparison, ops.equal),
            Kind::NotEq => (Level::Comparison, ops.not_eq),
            Kind::Lt => (Level::Comparison, ops.lt),
            Kind::Lte => (Level::Comparison, ops.lte),
            Kind::Gt => (Level::Comparison, ops.gt),
            Kind::Gte => (Level::Comparison, ops.gte),
            Kind::Plus => (Level::Sum, ops.add),
            Kind::Minus => (Level::Sum, ops.sub),
            Kind::Star => (Level::Product, ops.mul),
            Kind::Slash => (Level::Product, ops.div),
            _ => return None,
        })
    }

    /// `{"-" | "*"} Atom`
    fn operand<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let rest = input.advance();
        match input.peek().kind {
            Kind::Name => self.path(input, true),
            Kind::Number => {
                let too_large = |_| input.refuse("this number is too large: the largest int is 2147483647");
                let number: i32 = self.text(input.peek()).parse().map_err(too_large)?;
                let number = self.facts.terms_mut().number(number.into());
                self.emit(self.forms.num, &[number], input, rest)
            }
            Kind::Nil => self.emit(self.forms.nil, &[], input, rest),
            kind @ (Kind::Minus | Kind::Star) => {
                let (rest, operand) = self.nested(rest, Self::operand)?;
                let form = if kind == Kind::Minus { self.forms.neg } else { self.forms.deref };
                self.emit(form, &[operand], input, rest)
            }
            Kind::OpenParen => {
                let (rest, inner) = self.nested(rest, Self::expression)?;
                Ok((expect(Kind::CloseParen)(rest)?.0, inner))
            }
            Kind::New => Err(input.refuse("`new` can only be the whole right side of an assignment statement")),
            _ => Err(input.expected("an expression")),
        }
    }

    /// `{"*"} NAME {"[" Expr "]" | "." NAME}`
    pub(super) fn place<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        if input.peek().kind != Kind::Star {
            return self.path(input, false);
        }
        let (rest, pointer) = self.nested(input.advance(), Self::place)?;
        self.emit(self.forms.deref, &[pointer], input, rest)
    }

    /// A name with its indexes, fields and, if `may_call`, calls.
    fn path<'t>(&mut self, input: Input<'t>, may_call: bool) -> Parsed<'t, Value> {
        let (rest, name) = self.name(input)?;
        let (mut rest, mut base) = self.emit(self.forms.id, &[name], input, rest)?;
        loop {
            let (form, (after, selector)) = match rest.peek().kind {
                Kind::Dot => (self.forms.field_access, self.name(rest.advance())?),
                Kind::OpenBracket => {
                    let (after, index) = self.nested(rest.advance(), Self::expression)?;
                    (self.forms.array_access, (expect(Kind::CloseBracket)(after)?.0, index))
                }
                Kind::OpenParen if may_call => (self.forms.call, self.arguments(rest)?),
                _ => return Ok((rest, base)),
            };
            (rest, base) = self.emit(form, &[base, selector], input, after)?;
        }
    }

    /// `"(" [list(Expr)] ")"`, as a list.
    pub(super) fn arguments<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, args) = self.nested(input, |parser, input| parser.parenthesised(input, Self::expression))?;
        Ok((rest, self.list(&args)))
    }
}
