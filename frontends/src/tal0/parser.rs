//! The parser's state, and the pieces that every part of the grammar uses.

use std::sync::Arc;

use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use rulecheck_engine::parsing::{self, Nesting, Tokens, described, expect, token};
use rulecheck_engine::{Constructor, Facts, Node, RelationId, Schema, SourceFile, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Kind;
use crate::text::Spans;

pub(super) type Input<'t> = Tokens<'t, Kind>;
pub(super) type Parsed<'t, T> = parsing::Parsed<'t, Kind, T>;

/// The schema's relations and constructors, each looked up once.
pub(super) struct Names {
    pub program: RelationId,
    pub definition: RelationId,
    pub machine: RelationId,
    pub holds: RelationId,
    pub seq: RelationId,
    pub jump: RelationId,
    pub mov: RelationId,
    pub add: RelationId,
    pub branch: RelationId,
    pub integer: RelationId,
    pub label: RelationId,
    pub register: RelationId,
    pub register_name: Constructor,
    pub int: Constructor,
    pub top: Constructor,
    pub code: Constructor,
}

pub(super) struct Parser<'p, 's> {
    source: &'p str,
    pub nesting: &'p Nesting,
    pub facts: Facts<'s>,
    pub spans: Spans,
    pub names: Names,
    pub aliases: FxHashMap<&'p str, Value>,
}

impl<'p, 's> Parser<'p, 's> {
    pub fn new(file: &'p Arc<SourceFile>, schema: &'s Schema, nesting: &'p Nesting) -> Self {
        let facts = Facts::new(schema);
        let names = Names {
            program: facts.relation("program"),
            definition: facts.relation("definition"),
            machine: facts.relation("machine"),
            holds: facts.relation("holds"),
            seq: facts.relation("seq"),
            jump: facts.relation("jump"),
            mov: facts.relation("mov"),
            add: facts.relation("add"),
            branch: facts.relation("if"),
            integer: facts.relation("integer"),
            label: facts.relation("label"),
            register: facts.relation("register"),
            register_name: facts.constructor("R"),
            int: facts.constructor("Int"),
            top: facts.constructor("Top"),
            code: facts.constructor("Code"),
        };
        let spans = Spans::new(Arc::clone(file));
        Parser { source: file.text(), nesting, facts, spans, names, aliases: FxHashMap::default() }
    }

    /// Makes the node for the tokens from `start` up to `rest`.
    pub fn node(&mut self, form: RelationId, fields: &[Value], start: Input, rest: Input) -> Node {
        let node = self.facts.form(form, fields);
        self.spans.set(node, 0, start.span_to(rest));
        node
    }

    /// Ends a parser with the node for the tokens that it read.
    pub fn emit<'t>(&mut self, form: RelationId, fields: &[Value], start: Input, rest: Input<'t>) -> Parsed<'t, Value> {
        Ok((rest, self.node(form, fields, start, rest).into()))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.facts.terms_mut().list(items)
    }

    /// The text of the next token.
    pub fn next_text(&self, input: Input) -> &'p str {
        &self.source[input.peek().start as usize..input.peek().end as usize]
    }

    /// A label, as a symbol.
    pub fn label_name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = described("a label", expect(Kind::Name))(input)?;
        let text = self.next_text(input);
        Ok((rest, self.facts.terms_mut().symbol(text)))
    }

    /// A register, as a value and not a node.
    pub fn register_name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::Register)(input)?;
        let too_large = |_| input.refuse("this register's number does not fit in 64 bits");
        let index = self.next_text(input)[1..].parse().map_err(too_large)?;
        let terms = self.facts.terms_mut();
        let index = terms.number(index);
        Ok((rest, terms.construct(self.names.register_name, &[index])))
    }

    /// `"{" (reg separator item),* "}"`, with each register at most once. `entry` is given the position of a register,
    /// the register, and the position of its item.
    pub fn by_register<'t, T>(
        &mut self,
        input: Input<'t>,
        separator: Kind,
        mut entry: impl FnMut(&mut Self, Input<'t>, Value, Input<'t>) -> Parsed<'t, T>,
    ) -> Parsed<'t, Vec<T>> {
        let (rest, _) = expect(Kind::OpenBrace)(input)?;
        if rest.peek().kind == Kind::CloseBrace {
            return Ok((rest.advance(), Vec::new()));
        }
        let mut seen = FxHashSet::default();
        let one = |start: Input<'t>| {
            let (rest, register) = self.register_name(start)?;
            if !seen.insert(register) {
                return Err(start.refuse("this register is listed twice"));
            }
            entry(self, start, register, expect(separator)(rest)?.0)
        };
        let (rest, entries) = separated_list1(token(Kind::Comma), cut(one)).parse(rest)?;
        let (rest, _) = described("`,` or `}`", expect(Kind::CloseBrace))(rest)?;
        Ok((rest, entries))
    }
}
