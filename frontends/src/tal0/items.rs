//! The program, its blocks and its machine.

use rulecheck_engine::tokens::expect;
use rulecheck_engine::{Node, Value};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser, SECOND_MACHINE};

impl Parser<'_, '_> {
    /// `(alias | block | machine)*`, up to the end of the file.
    pub(super) fn program<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Node> {
        let (mut blocks, mut machines) = (Vec::new(), Vec::new());
        let mut rest = input;
        while rest.peek().kind != Kind::End {
            let keyword = if rest.ahead(1).kind == Kind::Colon { "" } else { self.text(rest.peek()) };
            (rest, ()) = match (rest.peek().kind, keyword) {
                (Kind::Name, "type") => self.alias(rest),
                (Kind::Name, "machine") if !machines.is_empty() => Err(rest.refuse(SECOND_MACHINE)),
                (Kind::Name, "machine") => self.machine(rest).map(|(rest, machine)| (rest, machines.push(machine))),
                (Kind::Name, _) => self.block(rest).map(|(rest, block)| (rest, blocks.push(block))),
                (Kind::Register, "") => Err(rest.refuse("a register cannot be a label")),
                (Kind::Register | Kind::If | Kind::Jump, _) => {
                    Err(rest.refuse("this is outside any block: a block starts with a label and ends at its `jump`"))
                }
                _ => Err(rest.expected("a label, `type` or `machine`")),
            }?;
        }
        let fields = [self.list(&blocks), self.list(&machines)];
        Ok((rest, self.node(self.forms.program, &fields, input, rest)))
    }

    /// `label ":" code? sequence`
    fn block<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.label_name(input)?;
        let (mut rest, _) = expect(Kind::Colon)(rest)?;
        let mut declared = None;
        // A name followed by a colon is the next label and not a type. That means this block is empty, and `sequence`
        // has the better error message for it.
        if rest.peek().kind == Kind::Name && rest.ahead(1).kind != Kind::Colon {
            (rest, declared) = self.ty(rest).map(|(rest, ty)| (rest, Some(ty)))?;
        }
        let (rest, code) = self.sequence(rest)?;
        let declared = self.list(declared.as_slice());
        self.emit(self.forms.definition, &[name, declared, code], input, rest)
    }

    /// `"machine" "{" (reg "=" value),* "}" "start" label`
    fn machine<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, contents) = self.by_register(input.advance(), Kind::Equals, |parser, start, register, input| {
            let (rest, value) = parser.value(input)?;
            parser.emit(parser.forms.holds, &[register, value], start, rest)
        })?;
        if self.text(rest.peek()) != "start" {
            return Err(rest.expected("`start`"));
        }
        let (rest, start) = self.label(rest.advance())?;
        let contents = self.list(&contents);
        self.emit(self.forms.machine, &[contents, start], input, rest)
    }
}
