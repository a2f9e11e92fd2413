//! Expressions, by precedence climbing.

use nom::Parser as _;
use nom::sequence::{delimited, preceded, separated_pair};
use rulecheck_engine::tokens::expect;
use rulecheck_engine::{Node, RelationId, Value};

use super::{Kind, Level, Parsed, Parser, Tokens, next_range};
use crate::c0::literals;

impl Parser<'_, '_> {
    pub(super) fn expression<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        self.nesting.enter(input, |input| {
            let (rest, guard) = self.binary(input, 0)?;
            if rest.peek().kind != Kind::Question {
                return Ok((rest, guard));
            }
            let branch = |at| self.expression(at);
            let (rest, (yes, no)) = separated_pair(branch, expect(Kind::Colon), branch).parse(rest.advance())?;
            Ok((rest, self.node(self.forms.ternop, &[guard.into(), yes.into(), no.into()], input.span_to(rest))))
        })
    }

    /// `( expression )`.
    pub(super) fn parenthesised<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, inner) = preceded(expect(Kind::OpenParen), |at| self.expression(at)).parse(input)?;
        if rest.peek().kind == Kind::Assign {
            return Err(rest.refuse("an assignment cannot stand inside an expression; to compare, write `==`"));
        }
        expect(Kind::CloseParen).map(|_| inner).parse(rest)
    }

    /// How tightly a binary operator binds, and the form that it makes.
    #[inline]
    fn operator(&self, kind: Kind) -> Option<(u8, RelationId)> {
        Some(match kind {
            Kind::Or => (0, self.forms.logical),
            Kind::And => (1, self.forms.logical),
            Kind::Bar => (2, self.forms.arithmetic),
            Kind::Caret => (3, self.forms.arithmetic),
            Kind::Ampersand => (4, self.forms.arithmetic),
            Kind::Equality => (5, self.forms.equality),
            Kind::Ordering => (6, self.forms.ordering),
            Kind::Shift => (7, self.forms.arithmetic),
            Kind::Plus | Kind::Minus => (8, self.forms.arithmetic),
            Kind::Star | Kind::Slash | Kind::Percent => (9, self.forms.arithmetic),
            _ => return None,
        })
    }

    fn binary<'t>(&self, input: Tokens<'t>, loosest: u8) -> Parsed<'t, Node> {
        let (mut rest, mut left) = self.prefixed(input)?;
        while let Some((strength, form)) = self.operator(rest.peek().kind).filter(|(strength, _)| *strength >= loosest)
        {
            let op = self.symbol(self.text(rest.peek()));
            let (after, right) = self.binary(rest.advance(), strength + 1)?;
            (rest, left) = (after, self.node(form, &[op, left.into(), right.into()], input.span_to(after)));
        }
        Ok((rest, left))
    }

    fn prefixed<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let operand = |at| self.nesting.enter(at, |at| self.prefixed(at));
        match input.peek().kind {
            Kind::Minus | Kind::Tilde | Kind::Bang => {
                let (rest, operand) = operand(input.advance())?;
                let op = self.symbol(self.text(input.peek()));
                Ok((rest, self.node(self.forms.unop, &[op, operand.into()], input.span_to(rest))))
            }
            Kind::Star => {
                self.needs(Level::L4, input, "expected an expression, found `*`; pointers need L4")?;
                let (rest, pointer) = operand(input.advance())?;
                Ok((rest, self.node(self.forms.deref, &[pointer.into()], input.span_to(rest))))
            }
            Kind::Ampersand => {
                self.needs(Level::C1, input, "`&` takes an address only in C1, and there only of a function")?;
                let (rest, function) = self.name(input.advance())?;
                Ok((rest, self.node(self.forms.address_of, &[function], input.span_to(rest))))
            }
            Kind::OpenParen if self.is_at_type(input.advance(), Kind::CloseParen) => {
                self.needs(Level::C1, input, "a type cannot stand here: casts need C1")?;
                let (rest, (target, _, operand)) =
                    (|at| self.written_type(at), expect(Kind::CloseParen), operand).parse(input.advance())?;
                Ok((rest, self.node(self.forms.cast, &[target, operand.into()], input.span_to(rest))))
            }
            _ => self.postfixed(input),
        }
    }

    fn postfixed<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (mut rest, mut whole) = self.primary(input)?;
        loop {
            let (after, form, part) = match rest.peek().kind {
                Kind::OpenBracket => {
                    let (after, (position, _)) =
                        (|at| self.expression(at), expect(Kind::CloseBracket)).parse(rest.advance())?;
                    (after, self.forms.index, position.into())
                }
                Kind::Dot | Kind::Arrow => {
                    if rest.peek().kind == Kind::Arrow {
                        whole = self.node(self.forms.deref, &[whole.into()], input.span_to(rest.advance()));
                    }
                    let (after, field) = self.name(rest.advance())?;
                    (after, self.forms.dot, field)
                }
                _ => return Ok((rest, whole)),
            };
            (rest, whole) = (after, self.node(form, &[whole.into(), part], input.span_to(after)));
        }
    }

    fn primary<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (first, rest, forms) = (input.peek(), input.advance(), &self.forms);
        let leaf = |form, fields: &[Value]| Ok((rest, self.node(form, fields, next_range(input))));
        let compound = |form, rest, fields: &[Value]| Ok((rest, self.node(form, fields, input.span_to(rest))));
        match first.kind {
            Kind::Name if rest.peek().kind == Kind::OpenParen => {
                self.needs(Level::L3, input, "function calls need L3")?;
                let (rest, arguments) = self.parenthesised_list(rest, |at| self.expression(at))?;
                compound(forms.app, rest, &[self.symbol(self.text(first)), arguments])
            }
            Kind::Name => leaf(forms.var, &[self.symbol(self.text(first))]),
            Kind::Number => {
                leaf(forms.num, &[self.number(literals::number(self.text(first)).map_or(0, |(_, value)| value))])
            }
            Kind::StringLiteral => {
                let specifiers: Vec<_> =
                    literals::specifiers(self.text(first)).iter().map(|s| self.symbol(s)).collect();
                leaf(forms.str, &[self.list(&specifiers)])
            }
            Kind::CharLiteral => leaf(forms.character, &[]),
            Kind::True => leaf(forms.true_literal, &[]),
            Kind::False => leaf(forms.false_literal, &[]),
            Kind::Null => leaf(forms.null, &[]),
            Kind::Result => leaf(forms.result, &[]),
            Kind::OpenParen => self.group(input),
            Kind::Length => {
                let (rest, array) = self.parenthesised(rest)?;
                compound(forms.array_length, rest, &[array.into()])
            }
            Kind::Alloc => {
                let (rest, written) =
                    delimited(expect(Kind::OpenParen), |at| self.written_type(at), expect(Kind::CloseParen))
                        .parse(rest)?;
                compound(forms.alloc, rest, &[written])
            }
            Kind::AllocArray | Kind::HasTag => {
                let inside = separated_pair(|at| self.written_type(at), expect(Kind::Comma), |at| self.expression(at));
                let (rest, (written, operand)) =
                    delimited(expect(Kind::OpenParen), inside, expect(Kind::CloseParen)).parse(rest)?;
                let form = if first.kind == Kind::HasTag { forms.hastag } else { forms.alloc_array };
                compound(form, rest, &[written, operand.into()])
            }
            Kind::Step => Err(input.refuse("`++` and `--` can only follow their target, as a statement of their own")),
            _ => Err(input.expected("an expression")),
        }
    }

    /// `( expression )` as an operand, or a call through a pointer.
    fn group<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, inner) = self.parenthesised(input)?;
        if input.ahead(1).kind == Kind::StringLiteral && input.ahead(2).kind == Kind::CloseParen {
            self.builder.borrow_mut().facts.add(self.forms.parenthesised, &[inner.into()]);
        }
        if rest.peek().kind != Kind::OpenParen {
            return Ok((rest, inner));
        }
        self.needs(Level::C1, rest, "only a function's name can be called: calls through pointers need C1")?;
        let (rest, arguments) = self.parenthesised_list(rest, |at| self.expression(at))?;
        Ok((rest, self.node(self.forms.invoke, &[inner.into(), arguments], input.span_to(rest))))
    }

    pub(super) fn number(&self, value: i64) -> Value {
        self.builder.borrow_mut().facts.terms_mut().number(value)
    }
}
