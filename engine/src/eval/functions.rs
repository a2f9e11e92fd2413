//! Calls of `.function`s.

use std::ops::ControlFlow;

use super::Database;
use super::faults::Fault;
use super::interpret::{load, with_scratch};
use crate::base::facts::Unanswered;
use crate::base::stack::with_stack;
use crate::base::value::Value;
use crate::plan::{FunctionBody, Site};
use crate::rules::FunctionId;

/// Memoised for a call with no result. Its tag is no value's.
const NO_RESULT: Value = Value(u32::MAX);
const MAX_CALL_DEPTH: usize = 500_000;

impl Database<'_> {
    /// The result of a call; for a predicate, some value if it holds.
    #[inline(always)]
    pub(crate) fn call(
        &self,
        function: FunctionId,
        arguments: impl AsRef<[Value]>,
        site: Option<Site>,
    ) -> Option<Value> {
        let known = self.memos[function.0 as usize].borrow().get(arguments.as_ref());
        Some(known.unwrap_or_else(|| self.call_anew(function, arguments, site))).filter(|&result| result != NO_RESULT)
    }

    #[inline(never)]
    fn call_anew(&self, id: FunctionId, arguments: impl AsRef<[Value]>, site: Option<Site>) -> Value {
        let (arguments, faults_before) = (arguments.as_ref(), self.fault_count.get());
        let result = self.evaluate(id, arguments, site).unwrap_or(NO_RESULT);
        // The next root to make this call must meet its fault too.
        if self.fault_count.get() == faults_before && !self.is_exhausted() {
            self.memos[id.0 as usize].borrow_mut().insert(arguments, result);
        }
        result
    }

    #[inline(never)]
    fn evaluate(&self, id: FunctionId, arguments: &[Value], site: Option<Site>) -> Option<Value> {
        let (function, depth) = (self.shared.rules.function(id), self.call_depth.get());
        if depth >= MAX_CALL_DEPTH {
            self.give_up_on_depth(id);
        }
        self.pay_for_rows(1, arguments.len() + 1);
        self.calls[id.0 as usize].update(|calls| calls.saturating_add(1));
        if self.is_exhausted() {
            return None;
        }
        self.call_depth.set(depth + 1);
        let result = match self.shared.compiled {
            _ if function.is_input => self.ask_front_end(&function.name, arguments, site),
            Some(compiled) => with_stack(|| compiled.functions[id.0 as usize](self, arguments)),
            None => with_stack(|| self.try_clauses(id, arguments)),
        };
        self.call_depth.set(depth);
        result
    }

    #[cold]
    fn give_up_on_depth(&self, id: FunctionId) {
        let function = self.shared.rules.function(id);
        let message = format!("calls of `{}` are nested {MAX_CALL_DEPTH} deep, which is the limit", function.name);
        self.give_up(Fault { message, location: Some(function.location.clone()) });
    }

    #[inline(never)]
    fn try_clauses(&self, id: FunctionId, arguments: &[Value]) -> Option<Value> {
        let faults_before = self.fault_count.get();
        // A clause that met a fault may have been meant to hold, so the later ones do not get their turn.
        let clauses = self.shared.plan.functions[id.0 as usize].iter();
        let mut clauses = clauses.take_while(|_| self.fault_count.get() == faults_before);
        clauses.find_map(|clause| self.apply(id, clause, arguments))
    }

    #[inline(never)]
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
