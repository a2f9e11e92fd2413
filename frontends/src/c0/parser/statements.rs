//! Statements and annotations.

use std::ops::Range;

use nom::Parser as _;
use nom::combinator::{cond, cut, opt};
use nom::sequence::{preceded, terminated};
use rulecheck_engine::tokens::{expect, token};
use rulecheck_engine::{Node, Value};

use super::{Failure, Kind, Level, Parsed, Parser, Tokens, next_range};

/// A statement, or a declaration that still waits for the statements in its scope.
enum Item {
    Statement(Node),
    Declaration { binder: Node, initialiser: Option<Node>, range: Range<u32> },
}

impl Parser<'_, '_> {
    /// Any number of annotations, each of any number of clauses.
    pub(super) fn annotations<'t>(&self, mut input: Tokens<'t>) -> Parsed<'t, Vec<Value>> {
        let mut clauses = Vec::new();
        self.each_clause(&mut input, |clause, _| clauses.push(clause))?;
        Ok((input, clauses))
    }

    fn each_clause(&self, input: &mut Tokens, mut take: impl FnMut(Value, Range<u32>)) -> Result<(), Failure> {
        while input.peek().kind == Kind::AnnotationStart {
            let mut start = input.advance();
            while start.peek().kind != Kind::AnnotationEnd {
                let form = match start.peek().kind {
                    Kind::Requires => self.forms.requires,
                    Kind::Ensures => self.forms.ensures,
                    Kind::LoopInvariant => self.forms.loop_invariant,
                    Kind::Assert => self.forms.assertion,
                    _ => return Err(start.expected("`requires`, `ensures`, `loop_invariant` or `assert`")),
                };
                let (end, condition) = self.expression(start.advance())?;
                let clause = self.node(form, &[condition.into()], start.span_to(end)).into();
                self.builder.borrow_mut().annotations.push(clause);
                take(clause, start.span_to(end));
                (start, _) = expect(Kind::Semicolon)(end)?;
            }
            *input = start.advance();
        }
        Ok(())
    }

    /// Adds any annotations here as statements.
    fn annotation_items(&self, input: &mut Tokens, items: &mut Vec<Item>) -> Result<(), Failure> {
        self.each_clause(input, |clause, range| {
            items.push(Item::Statement(self.node(self.forms.anno, &[clause], range)))
        })
    }

    pub(super) fn block<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (mut rest, _) = expect(Kind::OpenBrace)(input)?;
        let mut items = Vec::new();
        loop {
            self.annotation_items(&mut rest, &mut items)?;
            match rest.peek().kind {
                Kind::CloseBrace => break,
                Kind::End => return Err(input.refuse("this `{` is never closed")),
                _ => {}
            }
            let (after, item) = self.item(rest)?;
            if rest.peek().kind == Kind::OpenBrace && after.peek().kind != Kind::CloseBrace {
                self.needs(Level::L2, rest, "inner blocks need L2")?;
            }
            items.push(item);
            rest = after;
        }
        let rest = rest.advance();
        Ok((rest, self.node(self.forms.seq, &[self.scoped(items)], input.span_to(rest))))
    }

    /// The list of statements in which each declaration holds all that follow it.
    fn scoped(&self, items: Vec<Item>) -> Value {
        let mut following: Vec<Value> = Vec::with_capacity(items.len());
        let take_list = |reversed: &mut Vec<Value>| {
            reversed.reverse();
            let list = self.list(reversed);
            reversed.clear();
            list
        };
        for item in items.into_iter().rev() {
            let statement = match item {
                Item::Statement(statement) => statement,
                Item::Declaration { binder, initialiser: None, range } => {
                    self.node(self.forms.declare, &[binder.into(), take_list(&mut following)], range)
                }
                Item::Declaration { binder, initialiser: Some(value), range } => {
                    self.node(self.forms.declare_init, &[binder.into(), value.into(), take_list(&mut following)], range)
                }
            };
            following.push(statement.into());
        }
        take_list(&mut following)
    }

    fn sequence(&self, items: Vec<Item>, range: Range<u32>) -> Node {
        match items[..] {
            [Item::Statement(only)] => only,
            _ => self.node(self.forms.seq, &[self.scoped(items)], range),
        }
    }

    /// The body of an `if` or a loop: one statement, perhaps after annotations.
    fn body<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (mut start, mut items) = (input, Vec::new());
        self.annotation_items(&mut start, &mut items)?;
        let (rest, item) = self.item(start)?;
        items.push(item);
        Ok((rest, self.sequence(items, input.span_to(rest))))
    }

    fn item<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Item> {
        let statement = |(rest, statement)| (rest, Item::Statement(statement));
        self.nesting.enter(input, |input| match input.peek().kind {
            Kind::OpenBrace => self.block(input).map(statement),
            Kind::If => self.conditional(input).map(statement),
            Kind::While => self.while_loop(input).map(statement),
            Kind::For => self.for_loop(input).map(statement),
            Kind::Return | Kind::Assert | Kind::Error | Kind::Break | Kind::Continue => {
                terminated(|at| self.keyword_statement(at), expect(Kind::Semicolon)).parse(input).map(statement)
            }
            Kind::Semicolon => Err(input.refuse("this `;` ends no statement; for an empty one, write `{}`")),
            Kind::Else => Err(input.refuse("this `else` does not come right after the body of an `if`")),
            Kind::Directive => Err(input.refuse("a `#` directive cannot stand inside a function")),
            Kind::Typedef | Kind::CloseBrace | Kind::End => Err(input.expected("a statement")),
            _ => terminated(|at| self.simple(at), expect(Kind::Semicolon)).parse(input),
        })
    }

    fn keyword_statement<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, forms) = (input.advance(), &self.forms);
        let (form, (rest, operand)) = match input.peek().kind {
            Kind::Return if rest.peek().kind == Kind::Semicolon => {
                self.needs(Level::L3, input, "`return` without a value needs L3")?;
                return Ok((rest, self.node(forms.return_void, &[], next_range(input))));
            }
            Kind::Break => return Ok((rest, self.node(forms.break_loop, &[], next_range(input)))),
            Kind::Continue => {
                let step = self.step.get().unwrap_or_else(|| self.node(forms.nop, &[], next_range(input)));
                (forms.continue_loop, (rest, step))
            }
            Kind::Return => (forms.return_value, self.expression(rest)?),
            Kind::Assert => (forms.assert, self.parenthesised(rest)?),
            _ => (forms.abort, self.parenthesised(rest)?),
        };
        Ok((rest, self.node(form, &[operand.into()], input.span_to(rest))))
    }

    /// A declaration, an assignment or an expression, without its `;`.
    fn simple<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Item> {
        let is_two_names = input.peek().kind == Kind::Name && input.ahead(1).kind == Kind::Name;
        if is_two_names || self.is_at_type(input, Kind::Name) {
            let initialiser = opt(preceded(token(Kind::Assign), cut(|at| self.expression(at))));
            let (rest, (binder, initialiser)) = (|at| self.binder(at), initialiser).parse(input)?;
            if rest.peek().kind == Kind::Comma {
                return Err(rest.refuse("each variable needs a declaration of its own"));
            }
            return Ok((rest, Item::Declaration { binder, initialiser, range: input.span_to(rest) }));
        }
        let (rest, target) = self.expression(input)?;
        let (operator, target) = (self.text(rest.peek()), target.into());
        let compound = |op: &str, value: Node, rest| {
            (rest, self.node(self.forms.assign_op, &[target, self.symbol(op), value.into()], input.span_to(rest)))
        };
        let (rest, statement) = match rest.peek().kind {
            Kind::Assign => {
                let (rest, value) = self.expression(rest.advance())?;
                (rest, self.node(self.forms.assign, &[target, value.into()], input.span_to(rest)))
            }
            Kind::ArithmeticAssign | Kind::BitwiseAssign => {
                let (rest, value) = self.expression(rest.advance())?;
                compound(operator.trim_end_matches('='), value, rest)
            }
            Kind::Step if input.peek().kind == Kind::Star => {
                return Err(rest.refuse("C would apply this to the pointer, so write `(*p)++` or `(*p)--`"));
            }
            Kind::Step => {
                let one = self.node(self.forms.num, &[self.number(1)], next_range(rest));
                compound(&operator[..1], one, rest.advance())
            }
            next => {
                if next == Kind::Semicolon {
                    self.needs(Level::L2, input, "an expression as a statement needs L2")?;
                }
                (rest, self.node(self.forms.evaluate, &[target], input.span_to(rest)))
            }
        };
        Ok((rest, Item::Statement(statement)))
    }

    fn conditional<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let otherwise = opt(preceded(token(Kind::Else), cut(|at| self.body(at))));
        let (rest, (guard, yes, no)) =
            (|at| self.parenthesised(at), |at| self.body(at), otherwise).parse(input.advance())?;
        let no = no.unwrap_or_else(|| self.node(self.forms.nop, &[], next_range(input)));
        Ok((rest, self.node(self.forms.ite, &[guard.into(), yes.into(), no.into()], input.span_to(rest))))
    }

    fn while_loop<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, guard) = self.parenthesised(input.advance())?;
        self.rest_of_loop(input, rest, guard, None)
    }

    fn for_loop<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let part =
            |at: Tokens<'t>, end| terminated(cond(at.peek().kind != end, |at| self.simple(at)), expect(end)).parse(at);
        let (rest, start) = preceded(expect(Kind::OpenParen), |at| part(at, Kind::Semicolon)).parse(input.advance())?;
        let (at_step, guard) = terminated(|at| self.expression(at), expect(Kind::Semicolon)).parse(rest)?;
        let (rest, step) = match part(at_step, Kind::CloseParen)? {
            (_, Some(Item::Declaration { .. })) => {
                return Err(at_step.refuse("the step of a `for` cannot be a declaration"));
            }
            (rest, Some(Item::Statement(step))) => (rest, Some(step)),
            (rest, None) => (rest, None),
        };
        let (rest, repeat) = self.rest_of_loop(input, rest, guard, step)?;
        Ok((rest, self.sequence(start.into_iter().chain([Item::Statement(repeat)]).collect(), input.span_to(rest))))
    }

    /// The annotations and body of the loop that starts at `start`.
    fn rest_of_loop<'t>(
        &self,
        start: Tokens<'t>,
        input: Tokens<'t>,
        guard: Node,
        step: Option<Node>,
    ) -> Parsed<'t, Node> {
        let outer_step = self.step.replace(step);
        let (rest, (annotations, body)) = (|at| self.annotations(at), |at| self.body(at)).parse(input)?;
        self.step.set(outer_step);
        let body = self.sequence([body].into_iter().chain(step).map(Item::Statement).collect(), input.span_to(rest));
        let fields = [guard.into(), self.list(&annotations), body.into()];
        Ok((rest, self.node(self.forms.while_loop, &fields, start.span_to(rest))))
    }
}
