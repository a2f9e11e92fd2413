//! The bytes of a method's code, as instructions (JVMS 6.5).

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_i8, be_i32, be_u8, be_u16};

use super::opcodes::*;
use crate::jvm::reader::{Malformed, Reader};

/// An instruction. After `wide`, the opcode is the one that it widens.
#[derive(Clone, Copy)]
pub(in crate::jvm) struct Instruction<'a> {
    pub offset: usize,
    pub opcode: u8,
    pub operand: Operand<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::jvm) enum Operand<'a> {
    None,
    Number(i16),
    Register(u16),
    Increment(u16, i16),
    /// An offset in the code.
    Target(i64),
    /// The index of a constant, and the count of `invokeinterface` or `multianewarray`.
    Constant(u16, u8),
    /// The name and the descriptor of an array's element.
    Element(&'static str, char),
    Switch(Switch<'a>),
}

#[derive(Clone, Copy)]
pub(in crate::jvm) struct Switch<'a> {
    pub default: i64,
    pub has_zero_padding: bool,
    origin: i64,
    /// The first key of a `tableswitch`.
    low: Option<i32>,
    table: &'a [u8],
}

impl Switch<'_> {
    /// Each key and its target, as listed.
    pub fn cases(self) -> impl Iterator<Item = (i64, i64)> {
        let number = |bytes: &[u8]| i64::from(i32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]));
        let rows = self.table.chunks_exact(if self.low.is_some() { 4 } else { 8 });
        rows.zip(0..).map(move |(row, position)| match self.low {
            Some(low) => (i64::from(low) + position, self.origin + number(row)),
            None => (number(row), self.origin + number(&row[4..])),
        })
    }
}

const WHAT: &str = "an instruction";

/// The instruction at `offset`, and the offset of the next.
#[inline(always)]
pub(in crate::jvm) fn decode(code: &[u8], offset: usize) -> Result<(Instruction<'_>, usize), Malformed> {
    let mut reader = Reader::within(code, offset..code.len(), "the code");
    let (opcode, operand) = operation(&mut reader).map_err(|error| Malformed { offset, ..error })?;
    Ok((Instruction { offset, opcode, operand }, reader.offset()))
}

#[inline(always)]
fn operation<'a>(reader: &mut Reader<'a>) -> Result<(u8, Operand<'a>), Malformed> {
    let offset = reader.offset();
    let target = |distance: i32| Operand::Target(offset as i64 + i64::from(distance));
    let opcode = reader.byte(WHAT)?;
    let operand = match opcode {
        BIPUSH => Operand::Number(reader.read(WHAT, be_i8)?.into()),
        SIPUSH => Operand::Number(reader.word(WHAT)?.cast_signed()),
        LDC => Operand::Constant(reader.byte(WHAT)?.into(), 0),
        LDC_W | LDC2_W | GETSTATIC..=INVOKESTATIC | NEW | ANEWARRAY | CHECKCAST | INSTANCEOF => {
            Operand::Constant(reader.word(WHAT)?, 0)
        }
        MULTIANEWARRAY => reader.read(WHAT, (be_u16, be_u8).map(|(index, count)| Operand::Constant(index, count)))?,
        INVOKEINTERFACE | INVOKEDYNAMIC => match reader.read(WHAT, (be_u16, be_u8, be_u8))? {
            (index, count, 0) if count == 0 || opcode == INVOKEINTERFACE => Operand::Constant(index, count),
            _ => return Err(Malformed::new(offset, format!("the unused bytes of `{}` must be 0", mnemonic(opcode)))),
        },
        ILOAD..=ALOAD | ISTORE..=ASTORE | RET => Operand::Register(reader.byte(WHAT)?.into()),
        IINC => reader.read(WHAT, (be_u8, be_i8).map(|(n, step)| Operand::Increment(n.into(), step.into())))?,
        IFEQ..=JSR | IFNULL | IFNONNULL => target(reader.word(WHAT)?.cast_signed().into()),
        GOTO_W | JSR_W => target(reader.read(WHAT, be_i32)?),
        TABLESWITCH | LOOKUPSWITCH => Operand::Switch(switch(reader, opcode, offset)?),
        NEWARRAY => {
            let code = reader.byte(WHAT)?;
            let unknown = || Malformed::new(offset, format!("`newarray` has no element type {code}"));
            let &(_, name, letter) = ELEMENTS.iter().find(|element| element.0 == code).ok_or_else(unknown)?;
            Operand::Element(name, letter)
        }
        WIDE => return widened(reader, offset),
        _ if usize::from(opcode) < MNEMONICS.len() => Operand::None,
        _ => return Err(Malformed::new(offset, format!("there is no opcode {opcode:#04x}"))),
    };
    Ok((opcode, operand))
}

fn widened<'a>(reader: &mut Reader, offset: usize) -> Result<(u8, Operand<'a>), Malformed> {
    match reader.read(WHAT, (be_u8, be_u16))? {
        (opcode @ (ILOAD..=ALOAD | ISTORE..=ASTORE | RET), register) => Ok((opcode, Operand::Register(register))),
        (IINC, register) => Ok((IINC, Operand::Increment(register, reader.word(WHAT)?.cast_signed()))),
        (opcode, _) => Err(Malformed::new(offset, format!("`wide` cannot stand before opcode {opcode:#04x}"))),
    }
}

fn switch<'a>(reader: &mut Reader<'a>, opcode: u8, offset: usize) -> Result<Switch<'a>, Malformed> {
    let (padding, default, first) = reader.read(WHAT, (take(3 - offset % 4), be_i32, be_i32))?;
    let (low, size) = if opcode == TABLESWITCH {
        let high = reader.read(WHAT, be_i32)?;
        if high < first {
            return Err(Malformed::new(
                offset,
                format!("the keys of this `tableswitch` run from {first} down to {high}"),
            ));
        }
        (Some(first), (u64::from(high.abs_diff(first)) + 1) * 4)
    } else {
        let negative = |_| Malformed::new(offset, format!("this `lookupswitch` has {first} cases"));
        (None, u64::try_from(first).map_err(negative)? * 8)
    };
    let table = reader.read(WHAT, take(usize::try_from(size).unwrap_or(usize::MAX)))?;
    let (origin, has_zero_padding) = (offset as i64, padding.iter().all(|&byte| byte == 0));
    Ok(Switch { default: origin + i64::from(default), has_zero_padding, origin, low, table })
}
