//! The names of the schema, and the pieces that every part of the grammar uses.

use nom::Parser as _;
use nom::combinator::cut;
use nom::multi::separated_list1;
use rulecheck_engine::tokens::{self, Tokens, described, expect, token};
use rulecheck_engine::{Constructor, Node, RelationId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{self, Kind};
use crate::base::descent::{self, Grammar, Lexed};
use crate::base::names::names;

pub(super) type Parser<'p, 's> = descent::Parser<'p, 's, Tal0>;
pub(super) type Input<'t> = Tokens<'t, Kind>;
pub(super) type Parsed<'t, T> = tokens::Parsed<'t, Kind, T>;

names! { Forms, RelationId, relation:
    program "program"  definition "definition"  machine "machine"  holds "holds"
    seq "seq"  jump "jump"  mov "mov"  add "add"  branch "if"  integer "integer"  label "label"  register "register"
}

names! { Constructors, Constructor, constructor: register "R"  int "Int"  top "Top"  code "Code" }

pub(super) const LARGE_REGISTER: &str = "this register's number does not fit in 64 bits";
pub(super) const SECOND_MACHINE: &str = "a file has at most one `machine`";
pub(super) const TYPE_EXISTS: &str = "there is already a type with this name";
pub(super) const UNKNOWN_TYPE: &str = "this is not `Int`, `Top`, `Code` or an alias that is defined above";

pub(super) struct Tal0;

impl Grammar for Tal0 {
    type Kind = Kind;
    type Forms = Forms;
    type Constructors = Constructors;
    /// The aliases of types.
    type Memory = FxHashMap<String, Value>;
    type Elaborator = super::elaborator::Aliases;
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
    /// A label, as a symbol.
    pub fn label_name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, label) = described("a label", expect(Kind::Name))(input)?;
        Ok((rest, self.symbol(label)))
    }

    /// A register, as a value and not a node.
    pub fn register_name<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, _) = expect(Kind::Register)(input)?;
        let too_large = |_| input.refuse(LARGE_REGISTER);
        let index = self.text(input.peek())[1..].parse().map_err(too_large)?;
        let index = self.facts.terms_mut().number(index);
        Ok((rest, self.term(self.constructors.register, &[index])))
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
