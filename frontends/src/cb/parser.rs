//! The parser's state, and the pieces that every part of the grammar uses.

use std::sync::Arc;

use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use rulecheck_engine::parsing::{self, Nesting, Token, Tokens, described, expect, token};
use rulecheck_engine::{Constructor, Facts, Node, RelationId, Schema, SourceFile, Value};

use super::lexer::Kind;
use crate::names::names;
use crate::text::Spans;

pub(super) type Input<'t> = Tokens<'t, Kind>;
pub(super) type Parsed<'t, T> = parsing::Parsed<'t, Kind, T>;

names! { Forms, RelationId, relation:
    program "program"  decl "decl"  structure "struct"  function "function"  init "init"
    break_loop "break"  continue_loop "continue"  return_nothing "return_nothing"  return_value "return_value"
    assign "assign"  assign_new "assign_new"  call_statement "call_statement"  if_else "if"  while_loop "while"
    num "num"  id "id"  nil "nil_literal"  neg "neg"  deref "deref"  binop "binop"
    array_access "array_access"  field_access "field_access"  call "call"
}

names! { Constructors, Constructor, constructor:
    int "Int"  structure "Struct"  pointer "Ptr"  function "Fn"  nothing "Nothing"  returns "Returns"
    add "Add"  sub "Sub"  mul "Mul"  div "Div"  equal "Equal"  not_eq "NotEq"  lt "Lt"  lte "Lte"  gt "Gt"  gte "Gte"
}

pub(super) struct Parser<'p, 's> {
    source: &'p str,
    nesting: &'p Nesting,
    pub facts: Facts<'s>,
    pub spans: Spans,
    pub forms: Forms,
    pub constructors: Constructors,
}

impl<'p, 's> Parser<'p, 's> {
    pub fn new(file: &'p Arc<SourceFile>, schema: &'s Schema, nesting: &'p Nesting) -> Self {
        let facts = Facts::new(schema);
        let (forms, constructors) = (Forms::new(&facts), Constructors::new(&facts));
        Parser { source: file.text(), nesting, facts, spans: Spans::new(Arc::clone(file)), forms, constructors }
    }

    /// Makes the node for the tokens from `start` up to `rest`.
    #[inline]
    pub fn node(&mut self, form: RelationId, fields: &[Value], start: Input, rest: Input) -> Node {
        let node = self.facts.form(form, fields);
        self.spans.set(node, 0, start.span_to(rest));
        node
    }

    /// Ends a parser with the node for the tokens that it read.
    #[inline]
    pub fn emit<'t>(&mut self, form: RelationId, fields: &[Value], start: Input, rest: Input<'t>) -> Parsed<'t, Value> {
        Ok((rest, self.node(form, fields, start, rest).into()))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.facts.terms_mut().list(items)
    }

    pub fn term(&mut self, constructor: Constructor, fields: &[Value]) -> Value {
        self.facts.terms_mut().construct(constructor, fields)
    }

    pub fn text(&self, token: Token<Kind>) -> &'p str {
        &self.source[token.start as usize..token.end as usize]
    }

    /// A name, as a symbol.
    #[inline]
    pub fn name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = expect(Kind::Name)(input)?;
        let text = self.text(name);
        Ok((rest, self.facts.terms_mut().symbol(text)))
    }

    /// Runs a parser that may recurse.
    #[inline]
    pub fn nested<'t, T>(
        &mut self,
        input: Input<'t>,
        parser: impl FnOnce(&mut Self, Input<'t>) -> Parsed<'t, T>,
    ) -> Parsed<'t, T> {
        self.nesting.enter(input, |input| parser(self, input))
    }

    /// `item {"," item}` and then `close`, which is `;`, `}` or `)`.
    pub fn separated<'t>(
        &mut self,
        input: Input<'t>,
        mut item: impl FnMut(&mut Self, Input<'t>) -> Parsed<'t, Value>,
        close: Kind,
    ) -> Parsed<'t, Vec<Value>> {
        let wanted = match close {
            Kind::Semicolon => "`,` or `;`",
            Kind::CloseBrace => "`,` or `}`",
            _ => "`,` or `)`",
        };
        let (rest, items) = separated_list1(token(Kind::Comma), cut(|input| item(self, input))).parse(input)?;
        let (rest, _) = described(wanted, expect(close))(rest)?;
        Ok((rest, items))
    }

    /// `"(" [item {"," item}] ")"`
    pub fn parenthesised<'t>(
        &mut self,
        input: Input<'t>,
        item: impl FnMut(&mut Self, Input<'t>) -> Parsed<'t, Value>,
    ) -> Parsed<'t, Vec<Value>> {
        let (rest, _) = expect(Kind::OpenParen)(input)?;
        match rest.peek().kind {
            Kind::CloseParen => Ok((rest.advance(), Vec::new())),
            _ => self.separated(rest, item, Kind::CloseParen),
        }
    }
}
