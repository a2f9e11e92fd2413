//! Instructions as text, spelt as in Jasmin but with offsets for labels.

use super::Handler;
use super::code::{Instruction, Operand};
use super::opcodes::{MULTIANEWARRAY, mnemonic};
use super::pool::{Kind, Pool};

const MOST_CASES: usize = 6;
const LONGEST_STRING: usize = 40;

pub(in crate::jvm) fn instruction(pool: &Pool, Instruction { opcode, operand, .. }: Instruction) -> String {
    let operand = match operand {
        Operand::None => return mnemonic(opcode).to_owned(),
        Operand::Number(number) => number.to_string(),
        Operand::Register(register) => register.to_string(),
        Operand::Increment(register, step) => format!("{register} {step}"),
        Operand::Target(target) => target.to_string(),
        Operand::Element(name, _) => name.to_owned(),
        Operand::Constant(index, count) if opcode == MULTIANEWARRAY => format!("{} {count}", constant(pool, index)),
        Operand::Constant(index, _) => constant(pool, index),
        Operand::Switch(switch) => {
            let cases: String = switch.cases().take(MOST_CASES).map(|(key, to)| format!("{key}: {to}, ")).collect();
            let more = switch.cases().nth(MOST_CASES).map_or("", |_| "…, ");
            format!("{cases}{more}default: {}", switch.default)
        }
    };
    format!("{} {operand}", mnemonic(opcode))
}

pub(in crate::jvm) fn handler(pool: &Pool, Handler { start, end, target, caught }: Handler) -> String {
    let caught = if caught == 0 { "all".to_owned() } else { constant(pool, caught) };
    format!(".catch {caught} from {start} to {end} using {target}")
}

fn constant(pool: &Pool, index: u16) -> String {
    spelt(pool, index).unwrap_or_else(|_| format!("#{index}"))
}

fn spelt(pool: &Pool, index: u16) -> Result<String, String> {
    let (kind, body) = pool.get(index)?;
    let bits = |length: usize| body[..length].iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    Ok(match kind {
        Kind::Integer => (bits(4) as i32).to_string(),
        Kind::Long => (bits(8) as i64).to_string(),
        Kind::Float => format!("{:?}", f32::from_bits(bits(4) as u32)),
        Kind::Double => format!("{:?}", f64::from_bits(bits(8))),
        Kind::Class => pool.class_name(index)?.into_owned(),
        Kind::MethodType => format!("methodtype {}", pool.text_of(index, kind)?),
        Kind::MethodHandle => format!("methodhandle {}", constant(pool, bits(3) as u16)),
        Kind::String => {
            let text = pool.text_of(index, kind)?;
            let start: String = text.chars().take(LONGEST_STRING).collect();
            format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
        }
        _ => {
            let member = pool.reference(index)?;
            let class = member.class.map(|class| pool.class_name(class)).transpose()?;
            let (name, descriptor) = (pool.text(member.name)?, pool.text(member.descriptor)?);
            let gap = if descriptor.starts_with('(') { "" } else { " " };
            format!("{}{name}{gap}{descriptor}", class.map(|class| format!("{class}/")).unwrap_or_default())
        }
    })
}
