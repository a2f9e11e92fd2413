//! Parses the bodies of rules. `,` binds more tightly than `;`, and `!` more tightly than both.

use nom::Parser;
use nom::combinator::cut;

use super::ast::{Expr, ExprKind, Literal, LiteralKind, Membership};
use super::lexer::{self, ARROW, CLOSE, CLOSE_BRACE, COMMA, EQUAL, Kind, OPEN, OPEN_BRACE, OPEN_BRACKET};
use super::parser::{FileParser, Input, Parse, Parsed, close_list, introduced_by, separated};
use crate::base::tokens::{Token, described, expect};
use crate::rules::core::Comparison;

fn comparison(kind: Kind) -> Option<Comparison> {
    Some(match kind {
        lexer::NOT_EQUAL => Comparison::NotEqual,
        lexer::LESS => Comparison::Less,
        lexer::LESS_OR_EQUAL => Comparison::LessOrEqual,
        lexer::GREATER => Comparison::Greater,
        lexer::GREATER_OR_EQUAL => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

impl FileParser<'_> {
    pub fn body<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        let conjunction = |input| self.joined(COMMA, |i| self.premise(i), LiteralKind::All, input);
        self.joined(lexer::SEMICOLON, conjunction, LiteralKind::Any, input)
    }

    /// A body in braces.
    pub fn block<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        let (inside, _) = expect(OPEN_BRACE)(input)?;
        let (rest, body) = if inside.peek().kind == CLOSE_BRACE { self.truth(inside)? } else { self.body(inside)? };
        Ok((close_list(CLOSE_BRACE, rest)?.0, body))
    }

    /// The empty body.
    pub fn truth<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        self.literal(input, input, LiteralKind::All(Vec::new()))
    }

    pub fn atom<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        let (rest, (name, arguments)) = (|i| self.name(i), |i| self.arguments(i)).parse(input)?;
        self.literal(input, rest, LiteralKind::Atom(name, arguments))
    }

    fn literal<'a>(&self, from: Input<'a>, rest: Input<'a>, kind: LiteralKind) -> Parsed<'a, Literal> {
        let expressions = kind.expressions().into_iter().map(|expr| expr.height);
        let height_of_parts = expressions.chain(kind.parts().iter().map(|part| part.height)).max().unwrap_or(0);
        let height = self.nesting.above(height_of_parts, from)?;
        Ok((rest, Literal { annotations: Vec::new(), kind, span: self.span(from, rest), height }))
    }

    /// One or more parts with `separator` between them. A single part is returned as it is, without `join`.
    fn joined<'a>(
        &self,
        separator: Kind,
        part: impl Parse<'a, Literal>,
        join: fn(Vec<Literal>) -> LiteralKind,
        input: Input<'a>,
    ) -> Parsed<'a, Literal> {
        let (rest, parts) = separated(separator, part, input)?;
        match <[Literal; 1]>::try_from(parts) {
            Ok([only]) => Ok((rest, only)),
            Err(parts) => self.literal(input, rest, join(parts)),
        }
    }

    fn premise<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        let (input, annotations) = self.annotations(input)?;
        let (rest, mut premise) = self.nesting.enter(input, described("a premise", |i| self.bare_premise(i)))?;
        premise.annotations.extend(annotations);
        Ok((rest, premise))
    }

    fn bare_premise<'a>(&self, input: Input<'a>) -> Parsed<'a, Literal> {
        let (first, after) = (input.peek(), input.advance());
        // `f(x)` is an atom, but in `f(x) = y` it is a call. The token after the closing bracket tells which.
        let is_whole = |rest: Input<'_>| !self.continues_expression(rest.peek());
        match first.kind {
            lexer::NOT => {
                let (rest, negated) = cut(|i| self.premise(i)).parse(after)?;
                self.literal(input, rest, LiteralKind::Not(Box::new(negated)))
            }
            OPEN if is_whole(self.groups.skip(input)) => {
                let (rest, group) = self.body(after)?;
                Ok((close_list(CLOSE, rest)?.0, group))
            }
            Kind::Name if after.peek().kind == OPEN && is_whole(self.groups.skip(after)) => self.atom(input),
            Kind::Name if self.text(first) == "forall" && (is_whole(after) || after.peek().kind == OPEN_BRACKET) => {
                let (rest, ranges) = self.ranges(after)?;
                let (rest, body) = self.block(rest)?;
                self.literal(input, rest, LiteralKind::Forall(ranges, Box::new(body)))
            }
            _ => self.constraint(input),
        }
    }

    /// What a `forall` or a list comprehension goes through: `x in xs, y in ys`.
    pub fn ranges<'a>(&self, input: Input<'a>) -> Parsed<'a, Vec<Membership>> {
        separated(COMMA, |i| self.expr(i).and_then(|(i, x)| self.membership(x, i)), input)
    }

    /// Whether what stands before this token is an operand, and not a whole premise.
    fn continues_expression(&self, next: Token<Kind>) -> bool {
        matches!(next.kind, EQUAL | ARROW | OPEN_BRACKET)
            || comparison(next.kind).is_some()
            || self.infix(next).is_some()
            || self.is_word(next, "in")
    }

    /// A premise that starts with an expression: an equation, a comparison, a membership, `true` or `false`.
    fn constraint<'a>(&self, start: Input<'a>) -> Parsed<'a, Literal> {
        let (input, left) = self.expr(start)?;
        let next = input.peek();
        let right = || cut(|i| self.expr(i)).parse(input.advance());
        let (rest, kind) = if next.kind == EQUAL {
            right().map(|(rest, right)| (rest, LiteralKind::Equal(left, right)))?
        } else if let Some(comparison) = comparison(next.kind) {
            right().map(|(rest, right)| (rest, LiteralKind::Compare(comparison, left, right)))?
        } else if next.kind == ARROW || self.is_word(next, "in") {
            self.membership(left, input).map(|(rest, membership)| (rest, LiteralKind::In(membership)))?
        } else {
            match left.as_variable() {
                Some("true") => (input, LiteralKind::All(Vec::new())),
                Some("false") => (input, LiteralKind::Not(Box::new(self.truth(input)?.1))),
                Some("not") => return Err(start.refuse("negation is written `!`")),
                _ if matches!(left.kind, ExprKind::Variable(_)) => return Err(input.expected("`(` or a comparison")),
                _ => return Err(input.expected("a comparison or `in`")),
            }
        };
        self.literal(start, rest, kind)
    }

    /// The rest of `first in xs` or `first -> v in m`.
    fn membership<'a>(&self, first: Expr, input: Input<'a>) -> Parsed<'a, Membership> {
        let (input, value) = introduced_by(ARROW, |i| self.expr(i), input)?;
        if !self.is_word(input.peek(), "in") {
            return Err(input.expected("`in`"));
        }
        let (rest, collection) = cut(|i| self.expr(i)).parse(input.advance())?;
        match value {
            Some(value) => Ok((rest, Membership { key: Some(first), element: value, collection })),
            None => Ok((rest, Membership { key: None, element: first, collection })),
        }
    }
}
