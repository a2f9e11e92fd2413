//! Writes each `.function` as a Rust function, which ascent rules call as a side condition.

use super::clauses::{Clauses, registers};
use super::names::Names;
use crate::base::stack::with_stack;
use crate::plan::{FunctionBody, Op, Plan};
use crate::rules::{Builtin, FunctionId, Rules};

/// A function of at most this many operations is quicker to run again than to look up.
const LIGHT_OPERATIONS: usize = 8;

/// For each function, whether it does little: no loop, no recursion, and nothing built.
pub(super) fn light(rules: &Rules, plan: &Plan) -> Vec<bool> {
    fn weight(op: &Op, plan: &Plan, rules: &Rules) -> usize {
        match op {
            Op::Equal(..) | Op::OneOf(..) | Op::Compare(..) => 0,
            Op::Unpack { .. } | Op::Builtin { builtin: Builtin::Add | Builtin::Subtract | Builtin::Length, .. } => 1,
            Op::Builtin { builtin: Builtin::Min | Builtin::Max, .. } => 1,
            Op::Builtin { builtin: Builtin::Get, .. } => 4,
            Op::Lookup { table, key, .. }
                if *key == 1 && rules.schema.relations[plan.table(*table).relation.index()].is_input =>
            {
                4
            }
            Op::Not(body) => with_stack(|| body.iter().map(|op| weight(op, plan, rules)).sum()),
            _ => LIGHT_OPERATIONS + 1,
        }
    }
    let total = |clauses: &Vec<Vec<FunctionBody>>| {
        clauses.iter().flatten().flat_map(|body| &body.ops).map(|op| weight(op, plan, rules)).sum::<usize>()
    };
    let functions = rules.functions.iter().zip(&plan.functions);
    functions.map(|(declared, clauses)| !declared.is_input && total(clauses) <= LIGHT_OPERATIONS).collect()
}

/// Whether the operations can have several solutions.
fn branches(ops: &[Op]) -> bool {
    ops.iter().any(|op| matches!(op, Op::Lookup { .. } | Op::Items { .. } | Op::Entries { .. }))
}

fn can_fault(body: &FunctionBody) -> bool {
    let is_safe = |op: &Op| matches!(op, Op::Lookup { .. } | Op::Unpack { .. } | Op::Construct { .. } | Op::Equal(..));
    !body.ops.iter().all(is_safe)
}

pub(super) fn function(names: &Names, id: FunctionId) -> String {
    let (declared, clauses) = (names.rules.function(id), Clauses::new(names));
    let mut lines = vec![format!(
        "let ([{}], faults_before) = (array(arguments), faults(db));",
        registers(0, declared.parameters.len())
    )];
    for alternatives in &names.plan.functions[id.0 as usize] {
        let has_one_result = declared.result.is_none() || matches!(&alternatives[..], [only] if !branches(&only.ops));
        lines.extend((!has_one_result).then(|| "let mut found = None;".to_owned()));
        for body in alternatives {
            let result = clauses.operand(body.result);
            let then = match has_one_result {
                true => format!("return Some({result});"),
                false => format!(
                    "if contradicts(db, &mut found, {result}, {}, {}) {{ return None; }}",
                    names.function(id),
                    body.site.0
                ),
            };
            lines.push(clauses.nested(&body.ops, &then));
        }
        lines.extend((!has_one_result).then(|| "if found.is_some() { return found; }".to_owned()));
        lines.extend(
            alternatives.iter().any(can_fault).then(|| "if faults(db) != faults_before { return None; }".to_owned()),
        );
    }
    let body: String = lines.iter().map(|line| format!("        {line}\n")).collect();
    format!(
        "\n    pub fn {}(db: &Database, arguments: &[Value]) -> Option<Value> {{\n{body}        None\n    }}\n",
        names.function_body(id)
    )
}
