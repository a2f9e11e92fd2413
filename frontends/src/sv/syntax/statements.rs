//! Statements, and the blocks, branches and loops that generate constructs share with them.

use super::ast::{ExprKind, ExprRef, Item, ItemRef, Loop, Role};
use super::declarations::{delay, starts_declaration};
use super::expressions::assignment_operator;
use super::parser::{Input, Parsed, Parser, after, group, label, name, optional, optional_name, past, through};
use super::skip::Skip;
use super::token::{Kind, Op, Word};

/// Reads the parts of a block, branch or loop: statements, or the members of a module.
pub(super) type Part<'p, 'a> = for<'t> fn(&Parser<'p, 'a>, Input<'t>) -> Parsed<'t, Item<'a>>;

impl<'p, 'a> Parser<'p, 'a> {
    pub fn statement<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        self.nesting.enter(input, |input| self.statement_here(input))
    }

    fn statement_here<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let next = input.advance();
        let ended = |rest, item| Ok((past(rest, Kind::Semicolon)?, item));
        match (input.peek().kind, next.peek().kind) {
            (Kind::Semicolon, _) => Ok((next, Item::Empty)),
            (Kind::Name(_), Kind::Colon) => self.statement(next.advance()),
            (Kind::Unique, _) => self.statement(next),
            (Kind::Begin, _) => self.block(None, Kind::End, Self::statement, next),
            (Kind::Fork, _) => self.block(None, Kind::Join, Self::statement, next),
            (Kind::If, _) => self.branches(Self::statement, input),
            (Kind::Case, _) => self.case(Self::statement, input),
            (Kind::For, _) => self.for_loop(Self::statement, input),
            (Kind::While | Kind::Do | Kind::Forever, _) => self.plain_loop(input),
            (Kind::Foreach, _) => self.foreach(next),
            (Kind::Repeat, _) => {
                let (rest, count) = self.parenthesised(next)?;
                self.body(rest).map(|(rest, body)| (rest, Item::Repeat(count, body)))
            }
            (Kind::Wait, Kind::Fork) => ended(next.advance(), Item::Empty),
            (Kind::At | Kind::Wait, _) => {
                let (rest, events) = self.events(next)?;
                self.body(rest).map(|(rest, body)| (rest, Item::Timed(events, body)))
            }
            (Kind::Hash, _) => self.statement(delay(input)?.0),
            (Kind::Return, Kind::Semicolon) => ended(next, Item::Return(None)),
            (Kind::Return, _) => self.expression(next).and_then(|(rest, value)| ended(rest, Item::Return(Some(value)))),
            (Kind::Break, _) => ended(next, Item::Break),
            (Kind::Continue, _) => ended(next, Item::Continue),
            (Kind::Disable, _) => self.skip_through(Skip::Construct, Kind::Semicolon, None, input),
            (Kind::Release | Kind::Op(Op::Implies), _) => Ok((through(next, Kind::Semicolon)?.0, Item::Empty)),
            (Kind::Assert, _) => self.assertion(input),
            (Kind::Randcase, _) => self.skip_case(input),
            (Kind::Randsequence, _) => self.skip_through(Skip::Construct, Kind::EndProperty, None, input),
            (Kind::Let, _) => self.skip_through(Skip::Construct, Kind::Semicolon, optional_name(next).1, input),
            (Kind::Import, _) => self.import(input),
            (Kind::Assign | Kind::Force, _) => self.simple_statement(next),
            (Kind::Void, Kind::Tick) => {
                self.parenthesised(next.advance()).and_then(|(rest, call)| ended(rest, Item::Expression(call)))
            }
            _ if starts_declaration(input) => self.declaration(input),
            (Kind::Name(_) | Kind::System(_) | Kind::OpenBrace | Kind::Tick | Kind::Object, _)
            | (Kind::Op(Op::Increment | Op::Decrement), _) => self.simple_statement(input),
            _ => Err(input.expected("a statement")),
        }
    }

    fn body<'t>(&self, input: Input<'t>) -> Parsed<'t, ItemRef<'a>> {
        self.statement(input).map(|(rest, body)| (rest, &*self.arena.alloc(body)))
    }

    /// An assignment, a step or a call, with its `;`.
    fn simple_statement<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (mut rest, mut expression) = self.unary(input)?;
        let non_blocking = after(rest, Kind::Op(Op::Le)).map(|_| Op::Assign);
        if let Some(op) = assignment_operator(rest).or(non_blocking) {
            rest = delay(rest.advance())?.0;
            if let Some(count) = after(rest, Kind::Repeat) {
                rest = group(count)?.0;
            }
            if let Some(events) = after(rest, Kind::At) {
                rest = self.events(events)?.0;
            }
            let (end, value) = self.expression(rest)?;
            (rest, expression) = self.node(ExprKind::Assign(op, expression, value), input, end)?;
        } else if let ExprKind::Element(..) | ExprKind::Select(..) | ExprKind::Concatenation(_) = expression.kind {
            return Err(rest.expected("`=` or `<=`"));
        }
        Ok((past(rest, Kind::Semicolon)?, Item::Expression(expression)))
    }

    /// What follows `@` or `wait`.
    fn events<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a [ExprRef<'a>]> {
        match (input.peek().kind, input.ahead(1).kind) {
            (Kind::Op(Op::Mul), _) => return Ok((input.advance(), &[])),
            (Kind::OpenParen, Kind::Op(Op::Mul)) => return Ok((group(input)?.0, &[])),
            (Kind::Name(_), _) => {
                let mut rest = input.advance();
                while let Some(member) = after(rest, Kind::Dot) {
                    rest = name(member)?.0;
                }
                return Ok((rest, &[]));
            }
            _ => {}
        }
        let (mut rest, mut events, mut depth) = (past(input, Kind::OpenParen)?, Vec::new(), 1);
        loop {
            while (rest.peek().kind, rest.ahead(1).kind) == (Kind::OpenParen, Kind::Edge) {
                (rest, depth) = (rest.advance(), depth + 1);
            }
            let (next, event) = self.expression(optional(rest, Kind::Edge))?;
            events.push(event);
            rest = next;
            while !matches!(rest.peek().kind, Kind::Or | Kind::Comma | Kind::Iff) {
                (rest, depth) = (past(rest, Kind::CloseParen)?, depth - 1);
                if depth == 0 {
                    return Ok((rest, self.slice(&events)));
                }
            }
            rest = rest.advance();
        }
    }

    /// Parts up to and including `end`.
    pub fn parts<'t>(&self, end: Kind, part: Part<'p, 'a>, mut input: Input<'t>) -> Parsed<'t, Vec<Item<'a>>> {
        use Kind::{End, EndCase, EndFunction, EndModule, EndOfFile, EndPackage, Join};
        let mut items = Vec::new();
        while input.peek().kind != end {
            if end != EndOfFile
                && let End | EndCase | EndFunction | EndModule | EndOfFile | EndPackage | Join = input.peek().kind
            {
                break;
            }
            let (rest, item) = part(self, input)?;
            items.push(item);
            input = rest;
        }
        Ok((label(past(input, end)?).0, items))
    }

    /// What follows `begin` or `fork`.
    pub fn block<'t>(
        &self,
        name: Option<Word>,
        end: Kind,
        part: Part<'p, 'a>,
        input: Input<'t>,
    ) -> Parsed<'t, Item<'a>> {
        let (rest, own_name) = label(input);
        let (rest, items) = self.parts(end, part, rest)?;
        Ok((rest, Item::Block(own_name.or(name), self.slice(&items))))
    }

    pub fn branches<'t>(&self, part: Part<'p, 'a>, mut input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let mut branches = Vec::new();
        let (rest, otherwise) = loop {
            let (rest, mut condition) = self.assignment(past(input.advance(), Kind::OpenParen)?)?;
            let rest = match rest.peek().kind {
                Kind::Matches => {
                    let end = group(input.advance())?.0;
                    condition = self.node(ExprKind::Skipped(Skip::Pattern), input.advance(), end)?.1;
                    let (end, _) = part(self, end)?;
                    branches.push((condition, Item::Empty));
                    end
                }
                _ => {
                    let (end, body) = part(self, past(rest, Kind::CloseParen)?)?;
                    branches.push((condition, body));
                    end
                }
            };
            match after(rest, Kind::Else) {
                Some(next) if next.peek().kind == Kind::If => input = next,
                Some(next) => break part(self, next)?,
                None => break (rest, Item::Empty),
            }
        };
        Ok((rest, Item::If(self.slice(&branches), self.arena.alloc(otherwise))))
    }

    pub fn case<'t>(&self, part: Part<'p, 'a>, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (rest, selector) = self.parenthesised(input.advance())?;
        if rest.peek().kind == Kind::Matches {
            return self.skip_case(input);
        }
        let (mut rest, mut arms) = (optional(rest, Kind::Inside), Vec::new());
        while rest.peek().kind != Kind::EndCase {
            let (next, labels) = match rest.peek().kind {
                Kind::Default => (optional(rest.advance(), Kind::Colon), &[][..]),
                Kind::End | Kind::EndModule | Kind::EndOfFile => return Err(rest.expected("`endcase`")),
                _ => self.set(rest).and_then(|(next, labels)| Ok((past(next, Kind::Colon)?, labels)))?,
            };
            let (next, body) = part(self, next)?;
            arms.push((labels, body));
            rest = next;
        }
        Ok((rest.advance(), Item::Case(selector, self.slice(&arms))))
    }

    fn skip_case<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (mut rest, mut depth) = (input.advance(), 1);
        while depth > 0 {
            match rest.peek().kind {
                Kind::Case | Kind::Randcase => depth += 1,
                Kind::EndCase => depth -= 1,
                Kind::EndOfFile => return Err(rest.expected("`endcase`")),
                _ => {}
            }
            rest = rest.advance();
        }
        Ok((rest, Item::Skipped(Skip::Construct, input.span_to(rest).into(), None)))
    }

    pub fn for_loop<'t>(&self, part: Part<'p, 'a>, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let rest = past(input.advance(), Kind::OpenParen)?;
        let (rest, start) = match rest.peek().kind {
            Kind::Semicolon => (rest, &[][..]),
            _ if starts_declaration(rest) => {
                let (rest, variables) = self.declaration_list(Role::Variable, rest)?;
                (rest, self.slice(&[Item::Declarations(variables)]))
            }
            _ => self.commas(rest, |input| self.assignment(input).map(|(rest, e)| (rest, Item::Expression(e))))?,
        };
        let rest = past(rest, Kind::Semicolon)?;
        let (rest, condition) = match rest.peek().kind {
            Kind::Semicolon => (rest, None),
            _ => self.expression(rest).map(|(rest, condition)| (rest, Some(condition)))?,
        };
        let rest = past(rest, Kind::Semicolon)?;
        let (rest, steps) = match rest.peek().kind {
            Kind::CloseParen => (rest, &[][..]),
            _ => self.commas(rest, |input| self.assignment(input))?,
        };
        let rest = past(rest, Kind::CloseParen)?;
        let span = input.span_to(rest).into();
        let (rest, body) = part(self, rest)?;
        Ok((rest, Item::Loop(self.arena.alloc(Loop { span, start, condition, tests_first: true, steps, body }))))
    }

    fn plain_loop<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (keyword, next) = (input.peek().kind, input.advance());
        let (rest, condition, body) = match keyword {
            Kind::While => {
                let (rest, condition) = self.parenthesised(next)?;
                self.statement(rest).map(|(rest, body)| (rest, Some(condition), body))?
            }
            Kind::Do => {
                let (rest, body) = self.statement(next)?;
                let (rest, condition) = self.parenthesised(past(rest, Kind::While)?)?;
                (past(rest, Kind::Semicolon)?, Some(condition), body)
            }
            _ => self.statement(next).map(|(rest, body)| (rest, None, body))?,
        };
        let (span, tests_first) = (input.span_to(next).into(), keyword != Kind::Do);
        Ok((rest, Item::Loop(self.arena.alloc(Loop { span, start: &[], condition, tests_first, steps: &[], body }))))
    }

    /// `(array[i, , j]) body`. Only the last brackets hold loop variables.
    fn foreach<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let start = past(input, Kind::OpenParen)?;
        let (mut rest, mut array) = self.primary(start)?;
        loop {
            let (next, kind) = match rest.peek().kind {
                Kind::Dot => name(rest.advance()).map(|(next, member)| (next, ExprKind::Field(array, member)))?,
                Kind::OpenBracket if group(rest)?.0.peek().kind != Kind::CloseParen => {
                    let (next, index) = self.expression(rest.advance())?;
                    (past(next, Kind::CloseBracket)?, ExprKind::Element(array, index))
                }
                _ => break,
            };
            (rest, array) = self.node(kind, start, next)?;
        }
        let (rest, variables) = self.commas(past(rest, Kind::OpenBracket)?, |input| Ok(optional_name(input)))?;
        let (rest, body) = self.body(past(past(rest, Kind::CloseBracket)?, Kind::CloseParen)?)?;
        Ok((rest, Item::Foreach(array, variables, body)))
    }

    /// An assertion's condition is skipped, and its actions are ordinary statements.
    pub fn assertion<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (rest, ()) = group(optional(optional(delay(input.advance())?.0, Kind::Final), Kind::Property))?;
        let skipped = Item::Skipped(Skip::Assertion, input.span_to(rest).into(), None);
        let first = rest.peek().kind;
        let (rest, passed) = if first == Kind::Else { (rest, Item::Empty) } else { self.statement(rest)? };
        let (rest, failed) = match after(rest, Kind::Else) {
            // After `assert (c);` an `else` belongs to an `if` around it.
            Some(next) if first != Kind::Semicolon => self.statement(next)?,
            _ => (rest, Item::Empty),
        };
        Ok((rest, Item::Block(None, self.slice(&[skipped, passed, failed]))))
    }

    /// Passes over a construct from its first token to `end` and its label.
    pub fn skip_through<'t>(
        &self,
        skip: Skip,
        end: Kind,
        name: Option<Word>,
        input: Input<'t>,
    ) -> Parsed<'t, Item<'a>> {
        let (rest, ()) = through(input.advance(), end)?;
        let rest = if end == Kind::Semicolon { rest } else { label(rest).0 };
        Ok((rest, Item::Skipped(skip, input.span_to(rest).into(), name)))
    }
}
