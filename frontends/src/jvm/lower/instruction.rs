//! The form of each instruction.

use rulecheck_engine::Value;

use super::method::Lowering;
use crate::jvm::class::code::{Instruction, Operand, Switch};
use crate::jvm::class::opcodes::*;
use crate::jvm::class::pool::{Kind, Reference};

/// An instruction and its context, which start each of its facts.
type Subject = [Value; 2];

impl Lowering<'_, '_, '_> {
    #[inline(always)]
    pub(super) fn form(&mut self, at @ [i, g]: Subject, instruction: Instruction, next: Value) -> Result<(), String> {
        let (words, relations, opcode) = (self.words, &self.words.relations, instruction.opcode);
        match (opcode, instruction.operand) {
            (ILOAD..=ALOAD, Operand::Register(n)) => self.access(at, true, opcode - ILOAD, n),
            (ISTORE..=ASTORE, Operand::Register(n)) => self.access(at, false, opcode - ISTORE, n),
            (ILOAD_0..=ALOAD_3, _) => self.access(at, true, (opcode - ILOAD_0) / 4, u16::from(opcode - ILOAD_0) % 4),
            (ISTORE_0..=ASTORE_3, _) => {
                self.access(at, false, (opcode - ISTORE_0) / 4, u16::from(opcode - ISTORE_0) % 4)
            }
            (_, Operand::Register(n) | Operand::Increment(n, _)) => {
                let n = self.number(n);
                self.emit(if opcode == RET { relations.ret } else { relations.iinc }, &[i, g, n]);
            }
            (POP..=SWAP, _) => self.emit(relations.shuffle, &[i, g, words.mnemonic(opcode)]),
            (AALOAD, _) => self.emit(relations.aaload, &at),
            (IRETURN..=ARETURN, _) => self.emit(relations.return_value, &[i, g, words.kind(opcode - IRETURN)]),
            (RETURN, _) => self.emit(relations.return_void, &at),
            (JSR | JSR_W, Operand::Target(entry)) => {
                let entry = self.number(entry);
                self.emit(relations.jsr, &[i, g, entry, next]);
            }
            (LDC..=LDC2_W, Operand::Constant(index, _)) => {
                let t = self.constants.loaded(self.facts.terms_mut(), index)?;
                self.emit(relations.ldc, &[i, g, t]);
                self.constant_kind(at, opcode, self.class.pool.get(index)?.0);
            }
            (GETSTATIC..=PUTFIELD, Operand::Constant(index, _)) => self.field(at, opcode, index)?,
            (INVOKEVIRTUAL..=INVOKEDYNAMIC, Operand::Constant(index, count)) => self.call(at, opcode, index, count)?,
            (_, Operand::Constant(index, count)) => {
                let t = self.constants.class(self.facts.terms_mut(), index)?;
                let (offset, lengths) = (self.number(instruction.offset as i64), self.number(count));
                match opcode {
                    NEW => self.emit(relations.new, &[i, g, t, offset]),
                    ANEWARRAY => self.array_of(at, t),
                    MULTIANEWARRAY => self.emit(relations.newarray, &[i, g, t, lengths]),
                    CHECKCAST => self.emit(relations.checkcast, &[i, g, t]),
                    _ => self.emit(relations.operation, &[i, g, words.mnemonic(opcode)]),
                }
            }
            (_, Operand::Element(_, letter)) => self.array_of(at, words.letter(letter)),
            (_, Operand::Switch(switch)) => self.switch(at, opcode, switch),
            _ => self.emit(relations.operation, &[i, g, words.mnemonic(opcode)]),
        }
        Ok(())
    }

    /// `kind` counts from 0 for `iload` or `istore` to 4 for `aload` or `astore`.
    #[inline]
    fn access(&mut self, [i, g]: Subject, is_load: bool, kind: u8, register: u16) {
        let relations = &self.words.relations;
        let relation = match (is_load, kind) {
            (true, 1 | 3) => relations.load_pair,
            (true, _) => relations.load,
            (false, 1 | 3) => relations.store_pair,
            (false, _) => relations.store,
        };
        let n = self.number(register);
        self.emit(relation, &[i, g, self.words.kind(kind), n]);
    }

    fn array_of(&mut self, [i, g]: Subject, element: Value) {
        let (t, one) = (self.facts.terms_mut().construct(self.words.array, &[element]), self.number(1));
        self.emit(self.words.relations.newarray, &[i, g, t, one]);
    }

    fn switch(&mut self, at @ [i, g]: Subject, opcode: u8, switch: Switch) {
        let relations = &self.words.relations;
        self.emit(relations.operation, &[i, g, self.words.mnemonic(opcode)]);
        if !switch.has_zero_padding {
            self.emit(relations.nonzero_padding, &at);
        }
        if opcode == LOOKUPSWITCH {
            let mut pairs: Vec<_> = switch.cases().zip(switch.cases().skip(1)).map(|(a, b)| (a.0, b.0)).collect();
            pairs.sort_unstable();
            pairs.dedup();
            for (a, b) in pairs {
                let (a, b) = (self.number(a), self.number(b));
                self.emit(relations.adjacent_keys, &[i, a, b]);
            }
        }
    }

    fn field(&mut self, [i, g]: Subject, opcode: u8, index: u16) -> Result<(), String> {
        self.class.pool.expect(index, Kind::Fieldref)?;
        let (relations, field) = (&self.words.relations, self.class.pool.reference(index)?);
        let (c, t) = (self.class_of(field)?, self.constants.field_type(self.facts.terms_mut(), field.descriptor)?);
        match opcode {
            GETSTATIC => self.emit(relations.getstatic, &[i, g, t]),
            PUTSTATIC => self.emit(relations.putstatic, &[i, g, t]),
            _ => {
                let f = self.member(field)?;
                self.emit(if opcode == GETFIELD { relations.getfield } else { relations.putfield }, &[i, g, c, f, t]);
            }
        }
        Ok(())
    }

    fn call(&mut self, at @ [i, g]: Subject, opcode: u8, index: u16, count: u8) -> Result<(), String> {
        let (relations, callee) = (&self.words.relations, self.class.pool.reference(index)?);
        let (parameters, t) = self.constants.signature(self.facts.terms_mut(), callee.descriptor)?;
        let (c, name) = (self.class_of(callee)?, self.class.pool.utf8(callee.name)?);
        let is_init = opcode == INVOKESPECIAL && name == b"<init>";
        match opcode {
            INVOKESPECIAL if is_init => {
                if t != self.words.letter('V') {
                    return Err("the descriptor of `<init>` must end in `V`".to_owned());
                }
                let f = self.member(callee)?;
                self.emit(relations.init, &[i, g, c, f, parameters]);
            }
            INVOKESPECIAL => self.emit(relations.invokespecial, &[i, g, c, parameters, t]),
            INVOKEVIRTUAL => {
                let f = self.member(callee)?;
                self.emit(relations.invokevirtual, &[i, g, c, f, parameters, t]);
            }
            INVOKEINTERFACE => {
                let words = self.number(count);
                self.emit(relations.invokeinterface, &[i, g, c, words, parameters, t]);
            }
            INVOKESTATIC => self.emit(relations.invokestatic, &[i, g, parameters, t]),
            _ => self.emit(relations.invokedynamic, &[i, g, parameters, t]),
        }
        if name.starts_with(b"<") && !is_init {
            let name = self.constants.symbol(self.facts.terms_mut(), callee.name)?;
            self.emit(relations.calls_special_name, &[i, name]);
        }
        self.constant_kind(at, opcode, callee.kind);
        Ok(())
    }

    /// A call site has no class, so Object stands in when one is named by another call than `invokedynamic`.
    fn class_of(&mut self, reference: Reference) -> Result<Value, String> {
        match reference.class {
            Some(class) => self.constants.class(self.facts.terms_mut(), class),
            None => Ok(self.words.class(self.facts.terms_mut(), crate::jvm::class::OBJECT)),
        }
    }

    fn member(&mut self, reference: Reference) -> Result<Value, String> {
        let terms = self.facts.terms_mut();
        let fields =
            [self.constants.symbol(terms, reference.name)?, self.constants.symbol(terms, reference.descriptor)?];
        Ok(terms.construct(self.words.member, &fields))
    }

    fn constant_kind(&mut self, [i, g]: Subject, opcode: u8, kind: Kind) {
        if kind != Kind::Dynamic {
            if self.scratch.kinds_named.contains(&(opcode, kind)) {
                return;
            }
            self.scratch.kinds_named.push((opcode, kind));
        }
        let kind = self.facts.terms_mut().symbol(kind.name());
        self.emit(self.words.relations.constant_kind, &[i, g, self.words.mnemonic(opcode), kind]);
    }
}
