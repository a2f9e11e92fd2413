//! The interpreter's semi-naive loop, which an ascent program replaces for the shipped rules.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use super::Database;
use super::interpret::{load, with_loaded, with_scratch};
use crate::plan::{Columns, Rule, Source, StratumPlan, TableId, first_columns, has_column};
use crate::value::Value;

impl Database<'_> {
    /// Runs rounds until no growing table has a row that the rules have not seen.
    pub(super) fn interpret(&self, stratum: &StratumPlan) {
        while self.advance(stratum) {
            for rule in &stratum.rules {
                match rule.source {
                    Source::Scan(table) => self.scan(rule, table),
                    Source::Join { waiting, answers, key } => self.join(rule, waiting, answers, key),
                }
            }
        }
    }

    /// Starts a round, and returns whether it has anything to do.
    pub(crate) fn advance(&self, stratum: &StratumPlan) -> bool {
        let advance = |table: TableId| self.live(table).borrow_mut().advance(&self.shared.forms);
        stratum.growing.iter().fold(false, |any, &table| advance(table) | any) && !self.is_exhausted()
    }

    #[inline]
    fn delta(&self, table: TableId) -> Range<u32> {
        self.live(table).borrow().delta.clone()
    }

    fn scan(&self, rule: &Rule, table: TableId) {
        let table = self.live(table);
        if table.borrow().delta.is_empty() {
            return;
        }
        let Some(first) = table.borrow().first_new(self.shared.form_in(rule.form)) else { return };
        with_scratch(rule.registers, |registers| {
            let mut cursor = Some(first);
            while let Some(at) = cursor {
                registers.iter_mut().zip(table.borrow().row(at.row)).for_each(|(register, &value)| *register = value);
                cursor = table.borrow().next(at);
                self.fire(rule, registers);
            }
        });
    }

    fn join(&self, rule: &Rule, waiting: TableId, answers: TableId, key: Columns) {
        let new_waiting = self.delta(waiting);
        if new_waiting.end == 0 {
            return;
        }
        let new_answers = self.read(answers, |table| table.delta.clone());
        let (width, key_length) = (self.shared.plan.table(waiting).arity, key.count_ones() as usize);
        let load_waiting = |row: u32, registers: &mut [Value]| {
            registers.iter_mut().zip(self.live(waiting).borrow().row(row)).for_each(|(to, &value)| *to = value);
        };
        let split_answer = |row: &[Value], registers: &mut [Value]| {
            let (mut next_key, mut next_output) = (0, width);
            for (column, &value) in row.iter().enumerate() {
                let next = if has_column(key, column) { &mut next_key } else { &mut next_output };
                registers[*next] = value;
                *next += 1;
            }
        };
        with_scratch(rule.registers, |registers| {
            for row in new_waiting.clone() {
                load_waiting(row, registers);
                let mut cursor = self.read(answers, |table| table.find(key, &registers[..key_length]));
                while let Some(at) = cursor {
                    cursor = self.read(answers, |table| {
                        split_answer(table.row(at.row), registers);
                        table.next(at)
                    });
                    if at.row < new_answers.end {
                        self.fire(rule, registers);
                    }
                }
            }
            for row in new_answers.clone().filter(|_| new_waiting.start > 0) {
                self.read(answers, |table| split_answer(table.row(row), registers));
                let mut cursor = self.live(waiting).borrow().find(first_columns(key_length), &registers[..key_length]);
                while let Some(at) = cursor {
                    cursor = self.live(waiting).borrow().next(at);
                    if at.row < new_waiting.start {
                        load_waiting(at.row, registers);
                        self.fire(rule, registers);
                    }
                }
            }
        });
    }

    #[inline]
    fn fire(&self, rule: &Rule, registers: &mut [Value]) {
        _ = self.run(&rule.ops, registers, &mut |registers| {
            for (table, row) in &rule.heads {
                let value = |column: usize| load(row[column], registers);
                match row.len() {
                    1 => self.insert_array::<1>(*table, std::array::from_fn(value)),
                    2 => self.insert_array::<2>(*table, std::array::from_fn(value)),
                    3 => self.insert_array::<3>(*table, std::array::from_fn(value)),
                    4 => self.insert_array::<4>(*table, std::array::from_fn(value)),
                    5 => self.insert_array::<5>(*table, std::array::from_fn(value)),
                    _ => with_loaded(row, registers, |row| self.insert(*table, row)),
                };
            }
            Continue(())
        });
    }
}
