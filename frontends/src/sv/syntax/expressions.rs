//! Expressions, by the precedences of IEEE 1800 table 11-2.

use nom::Parser as _;
use nom::sequence::{delimited, terminated};
use rulecheck_engine::tokens::expect;

use super::ast::{Argument, ExprKind, ExprRef, Key, Selection};
use super::literal::{Literal, read_digits, unescape};
use super::parser::{Input, Parsed, Parser, after, group, name, optional, past};
use super::skip::Skip;
use super::token::{Kind, Op, Word};

const IMPLICATION: u8 = 1;
const CONDITIONAL: u8 = 2;
const RELATION: u8 = 9;

fn precedence(kind: Kind) -> Option<u8> {
    let Kind::Op(op) = kind else {
        return match kind {
            Kind::Question => Some(CONDITIONAL),
            Kind::Inside => Some(RELATION),
            _ => None,
        };
    };
    Some(match op {
        Op::Implies | Op::Iff => IMPLICATION,
        Op::Either => 3,
        Op::Both => 4,
        Op::Or => 5,
        Op::Xor | Op::Xnor | Op::XorNot => 6,
        Op::And => 7,
        Op::Eq | Op::Ne | Op::CaseEq | Op::CaseNe | Op::WildEq | Op::WildNe => 8,
        Op::Lt | Op::Le | Op::Gt | Op::Ge => RELATION,
        Op::Shl | Op::Shr | Op::Ashl | Op::Ashr => 10,
        Op::Add | Op::Sub => 11,
        Op::Mul | Op::Div | Op::Rem => 12,
        Op::Power => 13,
        _ => return None,
    })
}

pub(super) fn assignment_operator(input: Input) -> Option<Op> {
    match input.peek().kind {
        Kind::Op(op) if op == Op::Assign || op.applied().is_some() => Some(op),
        _ => None,
    }
}

impl<'a> Parser<'_, 'a> {
    pub fn expression<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        self.nesting.enter(input, |input| self.above(IMPLICATION, input))
    }

    /// An expression, or an assignment as between parentheses.
    pub fn assignment<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let (rest, target) = self.expression(input)?;
        let Some(op) = assignment_operator(rest) else { return Ok((rest, target)) };
        let (rest, value) = self.expression(rest.advance())?;
        self.node(ExprKind::Assign(op, target, value), input, rest)
    }

    /// An expression whose operators have at least this precedence. Only what can nest without end counts as a level.
    fn above<'t>(&self, lowest: u8, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let (mut rest, mut left) = self.unary(input)?;
        while let Some(level) = precedence(rest.peek().kind).filter(|&level| level >= lowest) {
            let (next, kind) = match rest.peek().kind {
                Kind::Op(op) => {
                    let (next, right) = match level {
                        IMPLICATION => self.expression(rest.advance())?,
                        _ => self.above(level + 1, rest.advance())?,
                    };
                    (next, ExprKind::Binary(op, left, right))
                }
                Kind::Question => {
                    let (next, yes) = self.expression(rest.advance())?;
                    let (next, no) =
                        self.nesting.enter(past(next, Kind::Colon)?, |input| self.above(CONDITIONAL, input))?;
                    (next, ExprKind::Conditional(left, yes, no))
                }
                _ => {
                    let (next, members) = self.set(past(rest.advance(), Kind::OpenBrace)?)?;
                    (past(next, Kind::CloseBrace)?, ExprKind::Inside(left, members))
                }
            };
            (rest, left) = self.node(kind, input, next)?;
        }
        Ok((rest, left))
    }

    /// Values and `[low:high]`, between commas.
    pub fn set<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a [ExprRef<'a>]> {
        self.commas(input, |input| {
            let Some(rest) = after(input, Kind::OpenBracket) else { return self.expression(input) };
            let (rest, low) = self.expression(rest)?;
            let (rest, high) = self.expression(past(rest, Kind::Colon)?)?;
            self.node(ExprKind::Interval(low, high), input, past(rest, Kind::CloseBracket)?)
        })
    }

    pub fn unary<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        use Op::{Add, And, Decrement, Increment, Invert, Nand, Nor, Not, Or, Sub, Xnor, Xor, XorNot};
        match input.peek().kind {
            Kind::Op(op @ (Add | Sub | Not | Invert | And | Nand | Or | Nor | Xor | Xnor | XorNot))
            | Kind::Op(op @ (Increment | Decrement)) => {
                let (rest, operand) = self.nesting.enter(input.advance(), |input| self.unary(input))?;
                self.node(ExprKind::Unary(op, operand), input, rest)
            }
            _ => self.postfix(input),
        }
    }

    fn postfix<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let (mut rest, mut base) = self.primary(input)?;
        loop {
            let is_callable = matches!(base.kind, ExprKind::Name(_) | ExprKind::Scoped(..) | ExprKind::Field(..));
            let (next, kind) = match (rest.peek().kind, rest.ahead(1).kind) {
                (Kind::OpenBracket, _) => self.select(base, rest.advance())?,
                (Kind::Dot, Kind::Name(member)) => (rest.advance().advance(), ExprKind::Field(base, member)),
                // Methods such as `and` and `unique`, and the members of classes.
                (Kind::Dot, Kind::Gate | Kind::Or | Kind::Unique | Kind::Object) | (Kind::Scope, _) => {
                    (rest.advance().advance(), ExprKind::Skipped(Skip::Object))
                }
                (Kind::OpenParen, _) if is_callable => {
                    let (next, arguments) = self.arguments(rest)?;
                    (next, ExprKind::Call(base, arguments))
                }
                (Kind::OpenParen, _) if matches!(base.kind, ExprKind::Skipped(_)) => (group(rest)?.0, base.kind),
                (Kind::With, _) => {
                    let next = group(rest.advance())?.0;
                    let next = if next.peek().kind == Kind::OpenBrace { group(next)?.0 } else { next };
                    (next, ExprKind::Skipped(Skip::Object))
                }
                (Kind::Hash, Kind::OpenParen) if is_callable && group(rest.advance())?.0.peek().kind == Kind::Scope => {
                    (group(rest.advance())?.0, ExprKind::Skipped(Skip::Object))
                }
                (Kind::Tick, Kind::OpenParen) => {
                    let (next, operand) = self.parenthesised(rest.advance())?;
                    (next, ExprKind::Cast(base, operand))
                }
                (Kind::Tick, Kind::OpenBrace) => {
                    let (next, pattern) = self.pattern(rest)?;
                    (next, ExprKind::Cast(base, pattern))
                }
                (Kind::Op(op @ (Op::Increment | Op::Decrement)), _) => (rest.advance(), ExprKind::Postfix(op, base)),
                _ => return Ok((rest, base)),
            };
            (rest, base) = self.node(kind, input, next)?;
        }
    }

    /// What follows `base[`.
    fn select<'t>(&self, base: ExprRef<'a>, input: Input<'t>) -> Parsed<'t, ExprKind<'a>> {
        let (rest, first) = self.expression(input)?;
        let selection = match rest.peek().kind {
            Kind::Colon => Selection::Range,
            Kind::Up => Selection::Up,
            Kind::Down => Selection::Down,
            _ => return Ok((past(rest, Kind::CloseBracket)?, ExprKind::Element(base, first))),
        };
        let (rest, second) = self.expression(rest.advance())?;
        Ok((past(rest, Kind::CloseBracket)?, ExprKind::Select(selection, base, first, second)))
    }

    pub fn primary<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let next = input.advance();
        let (rest, kind) = match (input.peek().kind, next.peek().kind) {
            (Kind::Name(package) | Kind::System(package), Kind::Scope) => match name(next.advance()) {
                Ok((rest, member)) => (rest, ExprKind::Scoped(package, member)),
                Err(_) => (next, ExprKind::Skipped(Skip::Object)),
            },
            (Kind::Name(word), _) => (next, ExprKind::Name(word)),
            (Kind::Number(size), Kind::Based(based)) => self.based(Some(size), based, next)?,
            (Kind::Based(based), _) => self.based(None, based, input)?,
            (Kind::Number(digits), _) => (next, self.literal(None, None, Some(digits), input)?.1),
            (Kind::Fill(bit), _) => (next, ExprKind::Fill(bit)),
            (Kind::Text(text), _) => (next, ExprKind::Text(self.slice(&unescape(self.words.text(text))))),
            (Kind::Real(text), _) => {
                let number = self.words.text(text).replace('_', "").parse();
                (next, number.map_or(ExprKind::Skipped(Skip::Real), ExprKind::Real))
            }
            (Kind::System(function), _) => self.system_call(function, next)?,
            (Kind::OpenParen, _) => {
                let (mut rest, mut inner) = self.assignment(next)?;
                // Of `(minimum : typical : maximum)`, tools take the second.
                if let Some(typical) = after(rest, Kind::Colon) {
                    (rest, inner) = self.expression(typical)?;
                    rest = self.expression(past(rest, Kind::Colon)?)?.0;
                }
                return Ok((past(rest, Kind::CloseParen)?, inner));
            }
            (Kind::OpenBrace, Kind::Op(Op::Shl | Op::Shr)) => (group(input)?.0, ExprKind::Skipped(Skip::Stream)),
            (Kind::OpenBrace, Kind::CloseBrace) => (next.advance(), ExprKind::Skipped(Skip::Unpacked)),
            (Kind::OpenBrace, _) => return self.braces(input),
            (Kind::Tick, Kind::OpenBrace) => return self.pattern(input),
            (sign @ (Kind::Signed | Kind::Unsigned), Kind::Tick) => {
                let (rest, operand) = self.parenthesised(next.advance())?;
                (rest, ExprKind::Unary(if sign == Kind::Signed { Op::Signed } else { Op::Unsigned }, operand))
            }
            (Kind::Qualifier, Kind::Tick) => return self.parenthesised(next.advance()),
            (Kind::Dollar, _) => (next, ExprKind::Skipped(Skip::Stream)),
            (Kind::Object, Kind::Name(_)) => (next.advance(), ExprKind::Skipped(Skip::Object)),
            (Kind::Object, _) => (next, ExprKind::Skipped(Skip::Object)),
            (Kind::Tagged, Kind::Name(_)) => {
                let value = self.nesting.enter(next.advance(), |input| self.primary(input));
                (value.map_or(next.advance(), |(rest, _)| rest), ExprKind::Skipped(Skip::Pattern))
            }
            (kind, _) if kind.starts_type() => {
                let (rest, ty) = self.data_type(input)?;
                (rest, ExprKind::Type(ty))
            }
            _ => return Err(input.expected("an expression")),
        };
        self.node(kind, input, rest)
    }

    fn system_call<'t>(&self, function: Word, input: Input<'t>) -> Parsed<'t, ExprKind<'a>> {
        let text = self.words.text(function);
        if let "$signed" | "$unsigned" = text {
            let (rest, operand) = self.parenthesised(input)?;
            return Ok((rest, ExprKind::Unary(if text == "$signed" { Op::Signed } else { Op::Unsigned }, operand)));
        }
        let (rest, arguments) =
            if input.peek().kind == Kind::OpenParen { self.arguments(input)? } else { (input, &[][..]) };
        Ok((rest, ExprKind::System(function, arguments)))
    }

    /// A literal from its base on.
    fn based<'t>(&self, size: Option<Word>, based: Word, input: Input<'t>) -> Parsed<'t, ExprKind<'a>> {
        let has_digits = self.words.text(based).trim_start_matches(['\'', 's', 'S']).trim_end().len() > 1;
        let (rest, digits) = match input.ahead(1).kind {
            Kind::Number(digits) | Kind::Name(digits) if !has_digits => (input.advance().advance(), Some(digits)),
            _ => (input.advance(), None),
        };
        Ok((rest, self.literal(size, Some(based), digits, input)?.1))
    }

    /// Reads each distinct spelling once, and consumes nothing.
    fn literal<'t>(
        &self,
        size: Option<Word>,
        based: Option<Word>,
        digits: Option<Word>,
        input: Input<'t>,
    ) -> Parsed<'t, ExprKind<'a>> {
        if let Some(known) = self.literals.borrow().get(&(size, based, digits)) {
            return Ok((input, ExprKind::Integer(known)));
        }
        let base = based.map_or("", |word| &self.words.text(word)[1..]);
        let unsigned = base.trim_start_matches(['s', 'S']);
        let radix = unsigned.bytes().next().map(|letter| match letter.to_ascii_lowercase() {
            b'b' => 2,
            b'o' => 8,
            b'd' => 10,
            _ => 16,
        });
        let text = digits.map_or_else(|| unsigned[1..].trim_start(), |word| self.words.text(word));
        let (value, count) = read_digits(text, radix.unwrap_or(10)).map_err(|why| input.refuse(why))?;
        let literal = self.arena.alloc(Literal {
            size: size.map(|word| self.words.text(word).replace('_', "").parse().unwrap_or(i64::MAX)),
            radix,
            says_signed: unsigned.len() < base.len(),
            value: value.map(|value| self.slice(&value.to_bytes_le())),
            digits: count,
        });
        self.literals.borrow_mut().insert((size, based, digits), literal);
        Ok((input, ExprKind::Integer(literal)))
    }

    /// A concatenation or a replication.
    fn braces<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let (rest, parts) = self.commas(input.advance(), |input| self.expression(input))?;
        let (rest, kind) = match (parts, rest.peek().kind) {
            ([count], Kind::OpenBrace) => {
                let (rest, inner) = self.nesting.enter(rest, |input| self.braces(input))?;
                (rest, ExprKind::Replication(count, inner))
            }
            _ => (rest, ExprKind::Concatenation(parts)),
        };
        self.node(kind, input, past(rest, Kind::CloseBrace)?)
    }

    /// `'{...}`
    fn pattern<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let entry = |input: Input<'t>| {
            let (rest, key) = match after(input, Kind::Default) {
                Some(rest) => (rest, Key::Default),
                None => match self.expression(input)? {
                    (rest, key) if rest.peek().kind == Kind::Colon => (rest, Key::Given(key)),
                    (rest, value) => return Ok((rest, (Key::Position, value))),
                },
            };
            self.expression(past(rest, Kind::Colon)?).map(|(rest, value)| (rest, (key, value)))
        };
        let inside = input.advance().advance();
        let (rest, entries) =
            if inside.peek().kind == Kind::CloseBrace { (inside, &[][..]) } else { self.commas(inside, entry)? };
        let (rest, kind) = match (entries, after(rest, Kind::OpenBrace)) {
            ([(Key::Position, count)], Some(rest)) => {
                let (rest, entries) = self.commas(rest, entry)?;
                (past(rest, Kind::CloseBrace)?, ExprKind::Pattern(Some(count), entries))
            }
            _ => (rest, ExprKind::Pattern(None, entries)),
        };
        self.node(kind, input, past(rest, Kind::CloseBrace)?)
    }

    /// `(a, , .name(b), .name, .*)`
    pub fn arguments<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a [Argument<'a>]> {
        let inside = past(input, Kind::OpenParen)?;
        if let Some(rest) = after(inside, Kind::CloseParen) {
            return Ok((rest, &[]));
        }
        terminated(|input| self.commas(input, |input| self.argument(input)), expect(Kind::CloseParen)).parse(inside)
    }

    fn argument<'t>(&self, input: Input<'t>) -> Parsed<'t, Argument<'a>> {
        let value = |input: Input<'t>| match input.peek().kind {
            Kind::Comma | Kind::CloseParen => Ok((input, None)),
            Kind::At => group(input.advance()).map(|(rest, ())| (rest, None)),
            _ => self.expression(optional(input, Kind::Edge)).map(|(rest, value)| (rest, Some(value))),
        };
        let Some(named) = after(input, Kind::Dot) else {
            return value.map(|value| Argument { name: None, value }).parse(input);
        };
        if let Some(rest) = after(named, Kind::Op(Op::Mul)) {
            return Ok((rest, Argument { name: None, value: None }));
        }
        let (rest, formal) = name(named)?;
        let (rest, value) = match rest.peek().kind {
            Kind::OpenParen => delimited(expect(Kind::OpenParen), value, expect(Kind::CloseParen)).parse(rest)?,
            _ => (rest, Some(self.node(ExprKind::Name(formal), named, rest)?.1)),
        };
        Ok((rest, Argument { name: Some(formal), value }))
    }
}
