//! Writes each `.function` as a Rust function, which ascent rules call as a side condition.

use super::clauses::{Clauses, commented, listed};
use super::names::Names;
use crate::base::with_stack;
use crate::plan::{FunctionBody, Op};
use crate::rules::builtins::Cost;
use crate::rules::{FunctionId, Var};

/// A function of at most this many simple operations is quicker to run again than to look up in its memo.
const CHEAP_OPERATIONS: usize = 8;

/// About how many simple operations these take. Any loop, call or new term makes them more than cheap.
fn cost(names: &Names, ops: &[Op]) -> usize {
    let of_one = |op: &Op| match op {
        Op::Equal(..) | Op::OneOf(..) | Op::Compare(..) => 0,
        Op::Unpack { .. } => 1,
        Op::Builtin { builtin, .. } if let Cost::Constant(operations) = builtin.definition().cost => operations,
        Op::Lookup { table, key: 1, .. } if names.rules.is_input(names.plan.table(*table).relation) => 4,
        Op::Not(body) => with_stack(|| cost(names, body)),
        _ => CHEAP_OPERATIONS + 1,
    };
    ops.iter().map(of_one).sum()
}

/// Whether the operations can have several solutions.
fn branches(ops: &[Op]) -> bool {
    ops.iter().any(|op| matches!(op, Op::Lookup { .. } | Op::Items { .. } | Op::Entries { .. }))
}

fn can_fault(body: &FunctionBody) -> bool {
    let is_safe = |op: &Op| matches!(op, Op::Lookup { .. } | Op::Unpack { .. } | Op::Construct { .. } | Op::Equal(..));
    !body.ops.iter().all(is_safe)
}

/// What rules call. It runs the definition at `path` if that is cheap, and otherwise goes through the engine's memo.
pub(super) fn caller(names: &Names, id: FunctionId, path: &str) -> String {
    let (function, bodies) = (names.rules.function(id), names.plan.functions[id.0 as usize].iter().flatten());
    let arguments = listed((0..function.parameters.len()).map(|at| format!("a{at}")));
    let mut parameters: String = (0..function.parameters.len()).map(|at| format!(", a{at}: Value")).collect();
    let call = if function.is_input {
        parameters += ", site: u32";
        format!("engine::call(db, {}, [{arguments}], Some(site))", id.0)
    } else if bodies.map(|body| cost(names, &body.ops)).sum::<usize>() <= CHEAP_OPERATIONS {
        format!("{path}(db, &[{arguments}])")
    } else {
        format!("engine::call(db, {}, [{arguments}], None)", id.0)
    };
    let name = names.function(id);
    format!("    #[inline(always)] pub fn {name}(db: &Database{parameters}) -> Option<Value> {{ {call} }}\n")
}

/// The clauses in order, each under the text that it came from.
pub(super) fn definition(names: &Names, id: FunctionId) -> String {
    let (function, name) = (names.rules.function(id), names.function(id));
    // Arguments are named after the parameters in every clause, as the clauses share them.
    let parameters = || function.parameters.iter().enumerate().map(|(at, parameter)| (Var(0), at, &*parameter.name));
    let arguments = Clauses::new(names, parameters()).variables(0, function.parameters.len(), "argument");
    let mut text = format!("\n    pub fn {name}(db: &Database, arguments: &[Value]) -> Option<Value> {{\n");
    text += &format!("        let ([{arguments}], faults_before) = (engine::array(arguments), engine::faults(db));\n");
    for (written, bodies) in function.clauses.iter().zip(&names.plan.functions[id.0 as usize]) {
        let has_one_result = function.result.is_none() || matches!(&bodies[..], [only] if !branches(&only.ops));
        text.extend(written.first().map(|clause| commented(clause.source.text())));
        text.extend((!has_one_result).then_some("        let mut so_far = None;\n"));
        for (clause, body) in written.iter().zip(bodies) {
            let locals =
                body.labels.0.iter().map(|&(at, Var(var))| (Var(var + 1), at, &*clause.variables[var as usize].name));
            let clauses = Clauses::new(names, parameters().chain(locals));
            text += "        ";
            clauses.put_nested(&mut text, &body.ops, "\n            ", |text| {
                let (result, place) = (clauses.operand(body.result), format!("{}, {}", id.0, body.site.0));
                *text += &match has_one_result {
                    true => format!("return Some({result});"),
                    false => format!("if engine::contradicts(db, &mut so_far, {result}, {place}) {{ return None; }}"),
                };
            });
            text += "\n";
        }
        text.extend((!has_one_result).then_some("        if so_far.is_some() { return so_far; }\n"));
        // A clause that met a fault may have been meant to hold, so the later ones do not get their turn.
        if bodies.iter().any(can_fault) {
            text += "        if engine::faults(db) != faults_before { return None; }\n";
        }
    }
    text + "        None\n    }\n"
}
