//! Instruction sequences, instructions and operands.

use rulecheck_engine::Value;
use rulecheck_engine::tokens::{described, expect};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser};

impl Parser<'_, '_> {
    /// `instr* "jump" operand ";"?`
    pub(super) fn sequence<'t>(&mut self, mut input: Input<'t>) -> Parsed<'t, Value> {
        let mut instructions = Vec::new();
        while input.peek().kind != Kind::Jump {
            let (rest, instruction) = self.instruction(input)?;
            instructions.push((input, instruction));
            input = after_semicolon(rest);
        }
        let (end, target) = self.operand(input.advance())?;
        let mut sequence = self.node(self.forms.jump, &[target], input, end);
        for (start, instruction) in instructions.into_iter().rev() {
            sequence = self.node(self.forms.seq, &[instruction, sequence.into()], start, end);
        }
        Ok((after_semicolon(end), sequence.into()))
    }

    fn instruction<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        match input.peek().kind {
            Kind::Register => self.assignment(input),
            Kind::If => {
                let (rest, tested) = self.register(input.advance())?;
                let (rest, _) = expect(Kind::Jump)(rest)?;
                let (rest, target) = self.operand(rest)?;
                self.emit(self.forms.branch, &[tested, target], input, rest)
            }
            _ => Err(input.expected("an instruction, or the `jump` that ends the block")),
        }
    }

    /// `reg ":=" operand | reg ":=" reg "+" operand`
    fn assignment<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, destination) = self.register_name(input)?;
        let (rest, _) = expect(Kind::Gets)(rest)?;
        if rest.ahead(1).kind != Kind::Plus {
            let (rest, source) = self.operand(rest)?;
            return self.emit(self.forms.mov, &[destination, source], input, rest);
        }
        let (rest, left) = described("a register on the left of `+`", |input| self.register(input))(rest)?;
        let (rest, right) = self.operand(rest.advance())?;
        self.emit(self.forms.add, &[destination, left, right], input, rest)
    }

    fn operand<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        match input.peek().kind {
            Kind::Register => self.register(input),
            _ => described("a register, an integer or a label", |input| self.value(input))(input),
        }
    }

    /// `integer | label`
    pub(super) fn value<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        if input.peek().kind != Kind::Integer {
            return described("an integer or a label", |input| self.label(input))(input);
        }
        let too_large = |_| input.refuse("this integer does not fit in 64 bits");
        let number = self.text(input.peek()).parse().map_err(too_large)?;
        let number = self.facts.terms_mut().number(number);
        self.emit(self.forms.integer, &[number], input, input.advance())
    }

    pub(super) fn label<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.label_name(input)?;
        self.emit(self.forms.label, &[name], input, rest)
    }

    fn register<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.register_name(input)?;
        self.emit(self.forms.register, &[name], input, rest)
    }
}

fn after_semicolon(input: Input) -> Input {
    if input.peek().kind == Kind::Semicolon { input.advance() } else { input }
}
