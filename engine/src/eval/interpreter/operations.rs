//! Runs the operations of one rule or function clause on its registers.
//!
//! An operation can succeed several times, as a lookup does once for each row. It then runs the rest of the operations
//! for each success, by recursion, so a rule is a set of nested loops with its head in the innermost.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Interpreter;
use crate::base::{Value, with_scratch, with_stack};
use crate::plan::{Op, Operand, Register};

/// What to do with each solution. `Break` asks for no more.
pub(super) type Then<'t> = dyn FnMut(&mut [Value]) -> ControlFlow<()> + 't;

#[inline(always)]
pub(super) fn load(operand: Operand, registers: &[Value]) -> Value {
    match operand {
        Operand::Register(register) => registers[register],
        Operand::Constant(value) => value,
    }
}

/// The values of the operands, in the spare registers at the end.
#[inline(always)]
pub(super) fn gather<'r>(operands: &[Operand], registers: &'r mut [Value]) -> &'r [Value] {
    let (used, spare) = registers.split_at_mut(registers.len() - operands.len());
    spare.iter_mut().zip(operands).for_each(|(value, &operand)| *value = load(operand, used));
    spare
}

#[inline(always)]
fn store(result: Option<Value>, out: Register, registers: &mut [Value]) -> bool {
    result.map(|value| registers[out] = value).is_some()
}

impl Interpreter<'_> {
    /// Calls `then` for each way in which all of `ops` succeed.
    pub(super) fn run(self, mut ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        while let [op, rest @ ..] = ops {
            self.db.budget.pay(1);
            let holds = match op {
                Op::Lookup { table, key, values, binds } => {
                    let mut rows = self.db.table(*table);
                    let Some(mut at) = rows.search(*key, gather(values, registers)) else { return Continue(()) };
                    loop {
                        let row = rows.row(at.row);
                        binds.iter().for_each(|&(column, register)| registers[register] = row[column]);
                        let Some(next) = rows.next(*key, at.rest) else { break true };
                        drop(rows);
                        self.branch(rest, registers, then)?;
                        (rows, at) = (self.db.table(*table), next);
                    }
                }
                Op::Forms { form, node, out } => store(self.db.forms(*form, load(*node, registers)), *out, registers),
                Op::Unpack { term, constructor, first, fields } => {
                    let terms = self.db.terms.borrow();
                    let found = terms.fields_if(load(*term, registers), *constructor);
                    let targets = registers[*first..][..*fields].iter_mut();
                    found.map(|found| targets.zip(found).for_each(|(register, &field)| *register = field)).is_some()
                }
                Op::Construct { constructor, fields, out } => {
                    let term = self.db.construct(*constructor, gather(fields, registers));
                    store(Some(term), *out, registers)
                }
                Op::Prepend { items, tail, out } => {
                    let tail = load(*tail, registers);
                    let list = self.db.prepend(gather(items, registers), tail);
                    store(Some(list), *out, registers)
                }
                Op::Builtin { builtin, operands, out, site } => {
                    store(self.db.builtin(*builtin, gather(operands, registers), Some(*site)), *out, registers)
                }
                Op::Call { function, arguments, out, site } => {
                    let result = match *gather(arguments, registers) {
                        [a] => self.db.call(*function, [a], Some(*site)),
                        [a, b] => self.db.call(*function, [a, b], Some(*site)),
                        ref arguments => self.db.call(*function, arguments, Some(*site)),
                    };
                    store(result, *out, registers)
                }
                Op::Equal(left, right) => load(*left, registers) == load(*right, registers),
                Op::OneOf(item, choices) => choices.contains(&load(*item, registers)),
                Op::Compare(comparison, left, right) => {
                    self.db.compare(*comparison, load(*left, registers), load(*right, registers))
                }
                Op::Items { lists, first } => return self.each_item(lists, *first, rest, registers, then),
                Op::Entries { map, first } => {
                    let entries = self.db.entries(load(*map, registers));
                    return entries.into_iter().enumerate().try_for_each(|(position, (key, value))| {
                        registers[*first..][..3].copy_from_slice(&[Value::count(position), key, value]);
                        self.branch(rest, registers, then)
                    });
                }
                Op::Solve { relation, inputs } => {
                    self.db.solve(*relation, gather(inputs, registers));
                    true
                }
                Op::Not(body) => !self.has_solution(body, registers),
                Op::All { range, alternatives } => {
                    let flow = self.run(range, registers, &mut |registers| {
                        let holds = alternatives.iter().any(|body| self.has_solution(body, registers));
                        if holds { Continue(()) } else { Break(()) }
                    });
                    flow.is_continue()
                }
                Op::Aggregate { fold, body, term, is_keyed, out, site } => {
                    let mut values = Vec::new();
                    _ = self.run_deeper(body, registers, &mut |registers| {
                        values.push(load(*term, registers));
                        self.db.budget.pay(1);
                        Continue(())
                    });
                    store(self.db.fold(*fold, *is_keyed, values, Some(*site)), *out, registers)
                }
                Op::StartCounter { size, saved, out } => {
                    let size = load(*size, registers);
                    let counter = self.db.counters.borrow_mut().start(&self.db.budget, size, gather(saved, registers));
                    store(counter, *out, registers)
                }
                Op::CountElement { counter, position, first, saved } => {
                    let (counter, position) = (load(*counter, registers), load(*position, registers));
                    self.db.counters.borrow_mut().count(counter, position, &mut registers[*first..][..*saved])
                }
            };
            if !holds {
                return Continue(());
            }
            ops = rest;
        }
        then(registers)
    }

    #[inline]
    fn run_deeper(self, ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        if ops.is_empty() { then(registers) } else { with_stack(|| self.run(ops, registers, then)) }
    }

    /// Runs one of several ways on, unless the budget is spent.
    #[inline]
    fn branch(self, ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        // Operations pay for themselves, so only a way on that has none is charged here.
        if self.db.budget.pay(usize::from(ops.is_empty())) { self.run_deeper(ops, registers, then) } else { Break(()) }
    }

    #[inline]
    pub(super) fn has_solution(self, ops: &[Op], registers: &mut [Value]) -> bool {
        self.run_deeper(ops, registers, &mut |_| Break(())).is_break()
    }

    fn each_item(
        self,
        lists: &[Operand],
        first: Register,
        ops: &[Op],
        registers: &mut [Value],
        then: &mut Then,
    ) -> ControlFlow<()> {
        with_scratch(lists.len(), |tails| {
            tails.iter_mut().zip(lists).for_each(|(tail, &list)| *tail = load(list, registers));
            for position in 0.. {
                registers[first] = Value::count(position);
                for (tail, item) in tails.iter_mut().zip(&mut registers[first + 1..]) {
                    let Some(cell) = self.db.terms.borrow().split(*tail) else { return Continue(()) };
                    (*item, *tail) = cell;
                }
                self.branch(ops, registers, then)?;
            }
            Continue(())
        })
    }
}
