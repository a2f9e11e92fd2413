//! Parses expressions and patterns, which have the same syntax.
//!
//! Operators are parsed by precedence climbing. Their spelling and precedence come from the table of built-ins.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, terminated};

use super::ast::{Expr, ExprKind};
use super::lexer::{
    self, CLOSE, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, Kind, MINUS, OPEN, OPEN_BRACE, OPEN_BRACKET,
};
use super::parser::{FileParser, Input, Parsed, close_list, enclosed, introduced_by, separated};
use crate::base::tokens::{Token, expect, read_number, token};
use crate::rules::builtins::{POWER, Syntax};
use crate::rules::core::{Builtin, Fold};

impl FileParser<'_> {
    pub fn expr<'a>(&self, input: Input<'a>) -> Parsed<'a, Expr> {
        self.binding_at_least(0, input)
    }

    pub fn arguments<'a>(&self, input: Input<'a>) -> Parsed<'a, Vec<Expr>> {
        enclosed(OPEN, |i| self.expr(i), CLOSE, input)
    }

    /// An infix operator and how tightly it binds.
    pub fn infix(&self, token: Token<Kind>) -> Option<(Builtin, u8)> {
        let builtin = Builtin::named(self.text(token), |syntax| matches!(syntax, Syntax::Infix(_)))?;
        if let Syntax::Infix(precedence) = builtin.definition().syntax { Some((builtin, precedence)) } else { None }
    }

    fn prefix(&self, token: Token<Kind>) -> Option<Builtin> {
        Builtin::named(self.text(token), |syntax| syntax == Syntax::Prefix)
    }

    /// Makes the expression that spans from `from` to `rest`, unless its tree is higher than the limit on nesting.
    fn node<'a>(&self, from: Input<'a>, rest: Input<'a>, kind: ExprKind) -> Parsed<'a, Expr> {
        let of_scope = kind.scope().map(|(exprs, body)| exprs.iter().map(|it| it.height).fold(body.height, usize::max));
        let height_of_parts = kind.parts().map(|part| part.height).chain(of_scope).max().unwrap_or(0);
        Ok((rest, Expr { kind, span: self.span(from, rest), height: self.nesting.above(height_of_parts, from)? }))
    }

    /// An expression whose outermost operators all have a precedence of at least `least`.
    fn binding_at_least<'a>(&self, least: u8, start: Input<'a>) -> Parsed<'a, Expr> {
        self.nesting.enter(start, |start| {
            let (mut input, mut left) = self.prefixed(start)?;
            while let Some((operator, power)) = self.infix(input.peek()).filter(|(_, power)| *power >= least) {
                // Operators group to the left, so the right operand must bind more tightly. The exception is `^`, which
                // has the highest precedence and groups to the right.
                let tighter = (power + 1).min(POWER);
                let (rest, right) = cut(|i| self.binding_at_least(tighter, i)).parse(input.advance())?;
                (input, left) = self.node(start, rest, ExprKind::Operator(operator, vec![left, right]))?;
            }
            Ok((input, left))
        })
    }

    fn prefixed<'a>(&self, input: Input<'a>) -> Parsed<'a, Expr> {
        // The sign is read as part of a number, as the least `i64` could not be written otherwise. But `-2 ^ 2` means
        // `-(2 ^ 2)`.
        if input.peek().kind == MINUS && input.ahead(1).kind == Kind::Number && input.ahead(2).kind != lexer::CARET {
            let (rest, number) = self.number(true, input.advance())?;
            return self.node(input, rest, number);
        }
        // A word such as `bnot` is an ordinary name unless an operand follows it.
        let can_be_operator = input.peek().kind != Kind::Name || starts_expression(input.ahead(1));
        let Some(operator) = self.prefix(input.peek()).filter(|_| can_be_operator) else { return self.indexed(input) };
        let (rest, operand) = cut(|i| self.binding_at_least(POWER, i)).parse(input.advance())?;
        self.node(input, rest, ExprKind::Operator(operator, vec![operand]))
    }

    /// A primary expression with any number of `[k]` and `[k := v]` after it.
    fn indexed<'a>(&self, start: Input<'a>) -> Parsed<'a, Expr> {
        let (mut input, mut map) = self.primary(start)?;
        while input.peek().kind == OPEN_BRACKET {
            let inside = (|i| self.expr(i), |i| introduced_by(lexer::ASSIGN, |i| self.expr(i), i));
            let (rest, (key, value)) = cut(terminated(inside, token(CLOSE_BRACKET))).parse(input.advance())?;
            let kind = match value {
                Some(value) => ExprKind::Operator(Builtin::Insert, vec![map, key, value]),
                None => ExprKind::Operator(Builtin::Get, vec![map, key]),
            };
            (input, map) = self.node(start, rest, kind)?;
        }
        Ok((input, map))
    }

    fn primary<'a>(&self, input: Input<'a>) -> Parsed<'a, Expr> {
        let (rest, kind) = match input.peek().kind {
            OPEN => return delimited(token(OPEN), cut(|i| self.expr(i)), expect(CLOSE)).parse(input),
            Kind::Name => self.named(input)?,
            Kind::Number => self.number(false, input)?,
            Kind::String => (input.advance(), ExprKind::Symbol(lexer::unescape(self.text(input.peek())))),
            lexer::DOLLAR => {
                let (rest, (name, fields)) =
                    (cut(|i| self.name(i)), opt(|i| self.arguments(i))).parse(input.advance())?;
                (rest, ExprKind::Construct(name, fields.unwrap_or_default()))
            }
            OPEN_BRACKET => self.brackets(input.advance())?,
            OPEN_BRACE if input.ahead(1).kind == CLOSE_BRACE => (input.advance().advance(), ExprKind::EmptyMap),
            OPEN_BRACE => return Err(input.refuse("a map is built from the empty one, as in `{}[key := value]`")),
            lexer::AT => return Err(input.refuse("user-defined functors are not supported: declare a `.function`")),
            _ => return Err(input.expected("a value")),
        };
        self.node(input, rest, kind)
    }

    fn number<'a>(&self, is_negative: bool, input: Input<'a>) -> Parsed<'a, ExprKind> {
        let number = read_number(is_negative, self.text(input.peek())).map_err(|why| input.refuse(why))?;
        Ok((input.advance(), ExprKind::Number(number)))
    }

    fn brackets<'a>(&self, input: Input<'a>) -> Parsed<'a, ExprKind> {
        if input.peek().kind == CLOSE_BRACKET {
            return Ok((input.advance(), ExprKind::Brackets(Vec::new(), None)));
        }
        let (input, mut items) = separated(COMMA, |i| self.expr(i), input)?;
        if items.len() == 1 && self.is_word(input.peek(), "for") {
            let (input, ranges) = self.ranges(input.advance())?;
            let (input, body) = if input.peek().kind == OPEN_BRACE { self.block(input)? } else { self.truth(input)? };
            let comprehension = ExprKind::Comprehension(Box::new(items.remove(0)), ranges, Box::new(body));
            return Ok((close_list(CLOSE_BRACKET, input)?.0, comprehension));
        }
        let (input, tail) = introduced_by(lexer::BAR, |i| self.expr(i), input)?;
        Ok((close_list(CLOSE_BRACKET, input)?.0, ExprKind::Brackets(items, tail.map(Box::new))))
    }

    /// An expression that starts with a name: an aggregate, a cast, a call, `_`, `nil` or a variable.
    fn named<'a>(&self, input: Input<'a>) -> Parsed<'a, ExprKind> {
        let (word, after) = (self.text(input.peek()), input.advance());
        let fold = match word {
            "count" if after.peek().kind == COLON => return self.aggregate(Fold::Sum, None, after),
            "mean" if self.is_aggregate_term(after) => {
                return Err(input.refuse("`mean` is not supported, as floats are not: divide a `sum` by a `count`"));
            }
            "sum" => Some(Fold::Sum),
            "min" => Some(Fold::Min),
            "max" => Some(Fold::Max),
            "list" => Some(Fold::List),
            _ => None,
        };
        if let Some(fold) = fold.filter(|_| self.is_aggregate_term(after)) {
            let (rest, term) = cut(|i| self.expr(i)).parse(after)?;
            return self.aggregate(fold, Some(Box::new(term)), rest);
        }
        if word == "as" && after.peek().kind == OPEN {
            let inside = (|i| self.expr(i), token(COMMA), |i| self.type_expr(i), token(CLOSE));
            return cut(inside).map(|(value, _, ty, _)| ExprKind::Cast(Box::new(value), ty)).parse(after.advance());
        }
        if after.peek().kind == OPEN {
            return (|i| self.name(i), |i| self.arguments(i)).map(|(f, xs)| ExprKind::Call(f, xs)).parse(input);
        }
        let kind = match word {
            "_" => ExprKind::Wildcard,
            "nil" => ExprKind::Nil,
            _ => ExprKind::Variable(word.to_owned()),
        };
        Ok((after, kind))
    }

    /// Whether one expression and a `:` follow, which tells the aggregate `min (a) : {...}` from the call `min(a, b)`.
    /// It builds nothing and skips brackets whole, checking only that operands and operators alternate.
    fn is_aggregate_term(&self, mut input: Input<'_>) -> bool {
        let mut wants_operand = true;
        loop {
            let next = input.peek();
            wants_operand = match (wants_operand, next.kind) {
                (false, COLON) => return true,
                (false, OPEN | OPEN_BRACKET) => false,
                (false, _) if self.infix(next).is_some() => true,
                (true, MINUS | lexer::DOLLAR) => true,
                (true, Kind::Name) => self.prefix(next).is_some(),
                (true, _) if starts_expression(next) => false,
                _ => return false,
            };
            input = self.groups.skip(input);
        }
    }

    fn aggregate<'a>(&self, fold: Fold, term: Option<Box<Expr>>, input: Input<'a>) -> Parsed<'a, ExprKind> {
        let (input, _) = expect(COLON)(input)?;
        let (rest, body) =
            if input.peek().kind == OPEN_BRACE { self.block(input)? } else { cut(|i| self.atom(i)).parse(input)? };
        Ok((rest, ExprKind::Aggregate(fold, term, Box::new(body))))
    }
}

fn starts_expression(token: Token<Kind>) -> bool {
    matches!(
        token.kind,
        Kind::Name | Kind::Number | Kind::String | OPEN | OPEN_BRACKET | OPEN_BRACE | MINUS | lexer::DOLLAR
    )
}
