//! The interpreter's semi-naive loop, which an ascent program replaces for the shipped rules.

use std::ops::ControlFlow::Continue;

use super::Database;
use super::interpret::{gather, load, with_scratch};
use crate::base::value::Value;
use crate::eval::table::News;
use crate::plan::{Columns, Rule, Source, TableId, has_column};

impl Database<'_> {
    /// Runs rounds until no growing table has a row that the rules have not seen.
    pub(super) fn interpret(&self, index: usize) {
        let stratum = &self.shared.plan.strata[index];
        with_scratch(stratum.registers, |registers| {
            while self.next_round(index) {
                for rule in &stratum.rules {
                    match self.observer {
                        Some(observer) => observer.watch(self, rule, || self.apply_rule(rule, registers)),
                        None => self.apply_rule(rule, registers),
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn apply_rule(&self, rule: &Rule, registers: &mut [Value]) {
        match rule.source {
            Source::Scan(table) | Source::Join { waiting: table, .. } if !self.has_news(table, News::ANY) => {}
            Source::Scan(table) => self.scan(rule, table, registers),
            Source::Join { waiting, answers, key } => self.join(rule, waiting, answers, key, registers),
        }
    }

    fn scan(&self, rule: &Rule, table: TableId, registers: &mut [Value]) {
        let form = self.shared.form_in(rule.form);
        let mut next = self.live(table).borrow().first_new(form);
        while let Some(row) = next {
            let table = self.live(table).borrow();
            registers.iter_mut().zip(table.row(row)).for_each(|(register, &value)| *register = value);
            next = table.next_new(row, form.is_some());
            drop(table);
            self.fire(rule, registers);
        }
    }

    fn join(&self, rule: &Rule, waiting: TableId, answers: TableId, key: Columns, registers: &mut [Value]) {
        let width = self.shared.plan.table(waiting).arity;
        for position in 0.. {
            let waiting = self.live(waiting).borrow();
            let Some(&(row, unseen)) = waiting.woken.get(position).filter(|_| !self.is_exhausted()) else { return };
            registers.iter_mut().zip(waiting.row(row)).for_each(|(register, &value)| *register = value);
            drop(waiting);
            let mut cursor = Some(self.table(answers).first_unseen(key, unseen));
            while let Some(at) = cursor.filter(|_| self.step(1)) {
                let answers = self.table(answers);
                let outputs = answers.row(at.row).iter().enumerate().filter(|&(column, _)| !has_column(key, column));
                registers[width..].iter_mut().zip(outputs).for_each(|(register, (_, &value))| *register = value);
                cursor = answers.next(key, at.rest);
                drop(answers);
                self.fire(rule, registers);
            }
        }
    }

    #[inline(always)]
    fn fire(&self, rule: &Rule, registers: &mut [Value]) {
        if rule.ops.is_empty() {
            return self.conclude(rule, registers);
        }
        _ = self.run(&rule.ops, registers, &mut |registers| {
            self.conclude(rule, registers);
            Continue(())
        });
    }

    fn conclude(&self, rule: &Rule, registers: &mut [Value]) {
        for (table, row) in &rule.heads {
            let value = |operand| load(operand, registers);
            match row[..] {
                [a, b] => self.insert_array(*table, [value(a), value(b)]),
                [a, b, c] => self.insert_array(*table, [value(a), value(b), value(c)]),
                [a, b, c, d] => self.insert_array(*table, [value(a), value(b), value(c), value(d)]),
                [a, b, c, d, e] => self.insert_array(*table, [value(a), value(b), value(c), value(d), value(e)]),
                _ => self.insert(*table, gather(row, registers)),
            }
        }
    }
}
