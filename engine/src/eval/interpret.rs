//! Runs operations on registers, for the interpreter.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashSet;

use super::Database;
use crate::base::stack::with_stack;
use crate::base::value::Value;
use crate::plan::{Op, Operand, Register, Site};
use crate::rules::{Builtin, Fold};

/// What to do with each solution. `Break` asks for no more.
pub(super) type Then<'t> = dyn FnMut(&mut [Value]) -> ControlFlow<()> + 't;

/// Lends `size` values, from the stack if they are few.
#[inline(always)]
pub(crate) fn with_scratch<T>(size: usize, body: impl FnOnce(&mut [Value]) -> T) -> T {
    const FEW: usize = 32;
    let (mut few, mut many);
    body(if size <= FEW {
        few = [Value::default(); FEW];
        &mut few[..size]
    } else {
        many = vec![Value::default(); size];
        &mut many
    })
}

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

impl Database<'_> {
    /// Calls `then` for each way in which all of `ops` succeed.
    pub(crate) fn run(&self, mut ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        while let [op, rest @ ..] = ops {
            self.step(1);
            let holds = match op {
                Op::Lookup { table, key, values, binds } => {
                    let mut rows = self.table(*table);
                    let Some(mut at) = rows.search(*key, gather(values, registers)) else { return Continue(()) };
                    loop {
                        let row = rows.row(at.row);
                        binds.iter().for_each(|&(column, register)| registers[register] = row[column]);
                        let Some(next) = rows.next(*key, at.rest) else { break true };
                        drop(rows);
                        self.branch(rest, registers, then)?;
                        (rows, at) = (self.table(*table), next);
                    }
                }
                Op::Unpack { term, constructor, first, fields } => {
                    let terms = self.terms.borrow();
                    let found = terms.fields_if(load(*term, registers), *constructor);
                    let targets = registers[*first..][..*fields].iter_mut();
                    found.map(|found| targets.zip(found).for_each(|(register, &field)| *register = field)).is_some()
                }
                Op::Construct { constructor, fields, out } => {
                    let term = self.construct(*constructor, gather(fields, registers));
                    store(Some(term), *out, registers)
                }
                Op::Prepend { items, tail, out } => {
                    let tail = load(*tail, registers);
                    let list = self.prepend(gather(items, registers), tail);
                    store(Some(list), *out, registers)
                }
                Op::Builtin { builtin, operands, out, site } => {
                    store(self.builtin(*builtin, gather(operands, registers), Some(*site)), *out, registers)
                }
                Op::Call { function, arguments, out, site } => {
                    let result = match *gather(arguments, registers) {
                        [a] => self.call(*function, [a], Some(*site)),
                        [a, b] => self.call(*function, [a, b], Some(*site)),
                        ref arguments => self.call(*function, arguments, Some(*site)),
                    };
                    store(result, *out, registers)
                }
                Op::Equal(left, right) => load(*left, registers) == load(*right, registers),
                Op::OneOf(item, choices) => choices.contains(&load(*item, registers)),
                Op::Compare(comparison, left, right) => {
                    self.compare(*comparison, load(*left, registers), load(*right, registers))
                }
                Op::Items { lists, first } => return self.each_item(lists, *first, rest, registers, then),
                Op::Entries { map, first } => {
                    let entries = self.entries(load(*map, registers));
                    return entries.into_iter().enumerate().try_for_each(|(position, (key, value))| {
                        registers[*first..][..3].copy_from_slice(&[Value::count(position), key, value]);
                        self.branch(rest, registers, then)
                    });
                }
                Op::Solve { relation, inputs } => {
                    self.solve(*relation, gather(inputs, registers));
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
                        self.step(1);
                        Continue(())
                    });
                    store(self.fold(*fold, *is_keyed, values, Some(*site)), *out, registers)
                }
                Op::Open { size, saved, out } => {
                    let size = load(*size, registers);
                    store(self.open_tally(size, gather(saved, registers)), *out, registers)
                }
                Op::Tick { tally, position, first, saved } => {
                    let (tally, position) = (load(*tally, registers), load(*position, registers));
                    self.tick_tally(tally, position, &mut registers[*first..][..*saved])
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
    fn run_deeper(&self, ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        if ops.is_empty() { then(registers) } else { with_stack(|| self.run(ops, registers, then)) }
    }

    /// Runs one of several ways on, unless the budget is spent.
    #[inline]
    fn branch(&self, ops: &[Op], registers: &mut [Value], then: &mut Then) -> ControlFlow<()> {
        // Each operation pays for itself.
        if self.step(usize::from(ops.is_empty())) { self.run_deeper(ops, registers, then) } else { Break(()) }
    }

    #[inline]
    pub(crate) fn has_solution(&self, ops: &[Op], registers: &mut [Value]) -> bool {
        self.run_deeper(ops, registers, &mut |_| Break(())).is_break()
    }

    fn each_item(
        &self,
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
                    let Some(cell) = self.terms.borrow().split(*tail) else { return Continue(()) };
                    (*item, *tail) = cell;
                }
                self.branch(ops, registers, then)?;
            }
            Continue(())
        })
    }

    /// The result does not depend on the order of `values`, and neither does an overflow.
    pub(crate) fn fold(&self, fold: Fold, is_keyed: bool, mut values: Vec<Value>, site: Option<Site>) -> Option<Value> {
        if is_keyed {
            let (terms, mut seen) = (self.terms.borrow(), FxHashSet::default());
            values.retain(|&key| seen.insert(key));
            values = values.into_iter().filter_map(|key| terms.items(key).next()).collect();
        }
        let extreme =
            |builtin| values.iter().map(|&v| Some(v)).reduce(|a, b| self.builtin(builtin, &[a?, b?], site))?;
        match fold {
            Fold::Min => extreme(Builtin::Min),
            Fold::Max => extreme(Builtin::Max),
            Fold::Sum => {
                let mut terms = self.terms.borrow_mut();
                let sum: i128 = values.iter().filter_map(|&value| terms.as_number(value)).map(i128::from).sum();
                let fitted =
                    i64::try_from(sum).map_err(|_| self.fault(site, format!("the sum {sum} overflows 64 bits")));
                fitted.ok().map(|sum| terms.number(sum))
            }
            Fold::List => {
                self.spend(values.len());
                let mut terms = self.terms.borrow_mut();
                values.sort_unstable_by(|&a, &b| terms.compare(a, b));
                Some(terms.list(&values))
            }
        }
    }
}
