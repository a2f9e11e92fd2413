//! Calls of `.function`s.

use std::ops::ControlFlow;

use super::Database;
use super::faults::Fault;
use super::interpret::{load, with_scratch};
use crate::facts::Unanswered;
use crate::plan::{FunctionBody, Site, first_columns};
use crate::rules::FunctionId;
use crate::stack::with_stack;
use crate::table::{Cursor, Table};
use crate::value::Value;

/// Memoised for a call with no result. Its tag is no value's.
const NO_RESULT: Value = Value(u32::MAX);
const MAX_CALL_DEPTH: usize = 500_000;

impl Database<'_> {
    /// The result of a call; for a predicate, some value if it holds.
    #[inline(always)]
    pub(crate) fn call(&self, function: FunctionId, arguments: &[Value], site: Option<Site>) -> Option<Value> {
        self.recall(function, arguments, site, |memo| memo.search(first_columns(arguments.len()), arguments))
    }

    /// A call, with the way to find it among those already made.
    #[inline(always)]
    pub(crate) fn recall(
        &self,
        function: FunctionId,
        arguments: &[Value],
        site: Option<Site>,
        find: impl FnOnce(&Table) -> Option<Cursor>,
    ) -> Option<Value> {
        let memo = self.memos[function.0 as usize].borrow();
        let known = find(&memo).map(|at| memo.row(at.row)[arguments.len()]);
        drop(memo);
        Some(known.unwrap_or_else(|| self.call_anew(function, arguments, site))).filter(|&result| result != NO_RESULT)
    }

    #[inline(never)]
    fn call_anew(&self, id: FunctionId, arguments: &[Value], site: Option<Site>) -> Value {
        let (function, depth) = (self.shared.rules.function(id), self.call_depth.get());
        if depth >= MAX_CALL_DEPTH {
            let message = format!("calls of `{}` are nested {MAX_CALL_DEPTH} deep, which is the limit", function.name);
            self.give_up(Fault { message, location: Some(function.location.clone()) });
        }
        self.spend(1);
        self.calls[id.0 as usize].update(|calls| calls.saturating_add(1));
        if self.is_exhausted() {
            return NO_RESULT;
        }
        let faults_before = self.fault_count.get();
        self.call_depth.set(depth + 1);
        let result = if function.is_input {
            self.ask_front_end(&function.name, arguments, site)
        } else if let Some(compiled) = self.shared.compiled {
            with_stack(|| compiled.functions[id.0 as usize](self, arguments))
        } else {
            let mut clauses = self.shared.plan.functions[id.0 as usize].iter();
            // A clause that met a fault may have been meant to hold, so the later ones do not get their turn.
            let is_faulty = || self.fault_count.get() != faults_before;
            let decide = |clause: &Vec<_>| self.apply(id, clause, arguments).or(is_faulty().then_some(NO_RESULT));
            with_stack(|| clauses.find_map(decide))
        };
        self.call_depth.set(depth);
        let result = result.unwrap_or(NO_RESULT);
        // The next root to make this call must meet its fault too.
        if self.fault_count.get() == faults_before && !self.is_exhausted() {
            with_scratch(arguments.len() + 1, |row| {
                row[..arguments.len()].copy_from_slice(arguments);
                row[arguments.len()] = result;
                self.memos[id.0 as usize].borrow_mut().insert(row);
            });
        }
        result
    }

    fn ask_front_end(&self, name: &str, arguments: &[Value], site: Option<Site>) -> Option<Value> {
        let Some(oracle) = &self.shared.oracle else {
            self.fault(site, format!("no front end answers the input function `{name}`"));
            return None;
        };
        let answer = oracle.answer(name, arguments, &mut self.terms.borrow_mut());
        answer.unwrap_or_else(|Unanswered(message)| {
            self.fault(None, message);
            None
        })
    }

    pub(crate) fn has_two_results(&self, function: FunctionId, site: Site) {
        let name = &self.shared.rules.function(function).name;
        self.fault(Some(site), format!("this clause of `{name}` has two different results for one call"));
    }

    fn apply(&self, id: FunctionId, alternatives: &[FunctionBody], arguments: &[Value]) -> Option<Value> {
        let function = self.shared.rules.function(id);
        let mut found = None;
        for body in alternatives {
            let flow = with_scratch(body.registers, |registers| {
                registers[..arguments.len()].copy_from_slice(arguments);
                self.run(&body.ops, registers, &mut |registers| {
                    let result = load(body.result, registers);
                    if found.replace(result).is_some_and(|earlier| earlier != result) {
                        self.has_two_results(id, body.site);
                        found = None;
                        return ControlFlow::Break(());
                    }
                    if function.result.is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                })
            });
            if flow.is_break() {
                break;
            }
        }
        found
    }
}
