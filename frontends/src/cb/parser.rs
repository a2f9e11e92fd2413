//! The names of the schema, and the pieces that every part of the grammar uses.

use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use rulecheck_engine::tokens::{self, Tokens, described, expect, token};
use rulecheck_engine::{Constructor, Node, RelationId, Value};

use super::lexer::{self, Kind};
use crate::base::descent::{self, Grammar, Lexed};
use crate::base::names::names;

pub(super) type Parser<'p, 's> = descent::Parser<'p, 's, Cb>;
pub(super) type Input<'t> = Tokens<'t, Kind>;
pub(super) type Parsed<'t, T> = tokens::Parsed<'t, Kind, T>;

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

pub(super) struct Cb;

impl Grammar for Cb {
    type Kind = Kind;
    type Forms = Forms;
    type Constructors = Constructors;
    type Memory = ();
    type Elaborator = super::elaborator::Sorter;
    const END: Kind = Kind::End;

    #[inline]
    fn lexeme(input: &[u8]) -> Lexed<'_, Option<Kind>> {
        lexer::lexeme(input)
    }

    fn mistake(rest: &str) -> (usize, String) {
        lexer::mistake(rest)
    }

    fn program<'t>(parser: &mut Parser, input: Input<'t>) -> Parsed<'t, Node> {
        parser.program(input)
    }
}

impl Parser<'_, '_> {
    /// A name, as a symbol.
    #[inline]
    pub fn name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = expect(Kind::Name)(input)?;
        Ok((rest, self.symbol(name)))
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
