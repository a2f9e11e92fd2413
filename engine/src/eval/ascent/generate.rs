//! Writes a plan as a Rust module. The rules come first, then the functions, and last what connects them to the engine.

use super::clauses::listed;
use super::functions::{caller, definition};
use super::{names::Names, program::Program, tuples::MAX_ARITY};
use crate::plan::Plan;
use crate::rules::{FunctionId, Rules};

/// Tells a reader of the export how it is laid out.
const PRELUDE: &str = include_str!("prelude.txt");

/// Modules are compiled side by side, so each stratum has its own, and functions share one in groups of this size.
const FUNCTIONS_PER_MODULE: usize = 40;

pub(crate) fn generate(rules: &Rules, plan: &Plan) -> Result<String, String> {
    if let Some(wide) = plan.tables.iter().find(|table| table.arity > MAX_ARITY) {
        let (name, arity) = (rules.name(wide.relation), wide.arity);
        let limit = format!("compiled rules can have at most {MAX_ARITY}");
        return Err(format!("`{name}` needs a table of {arity} columns, but {limit}"));
    }
    let names = Names::new(rules, plan);
    let (mut programs, mut storage, mut callers) = (Vec::new(), String::new(), String::new());
    let mut strata = vec!["None".to_owned(); plan.strata.len()];
    for (index, stratum) in plan.strata.iter().enumerate().filter(|(_, stratum)| !stratum.rules.is_empty()) {
        let mut program = Program::new(&names, index);
        programs.push((stratum.rules[0].clause, program.rules()));
        storage += &program.storage();
        strata[index] = format!("Some({}::run)", program.module);
    }
    // Strata are in order of use, but a reader expects the order of the file.
    programs.sort_unstable();
    let mut items: String = programs.into_iter().map(|(_, program)| program).collect();

    let (ids, mut functions) = (Vec::from_iter((0..plan.functions.len() as u32).map(FunctionId)), Vec::new());
    for (group, ids) in ids.chunks(FUNCTIONS_PER_MODULE).enumerate() {
        let definitions: String = ids.iter().map(|&id| definition(&names, id)).collect();
        items += &format!("\nmod functions_{group} {{\n    use super::*;\n{definitions}}}\n");
        for &id in ids {
            let path = format!("functions_{group}::{}", names.function(id));
            callers += &caller(&names, id, &path);
            functions.push(path);
        }
    }
    let mut merges = Vec::new();
    for relation in rules.relation_ids().filter(|&relation| rules.relation(relation).join.is_some()) {
        items += &lattice(&names.relation(plan.relation(relation).facts, "", ""), relation.0);
        merges.push(format!("({0}, merge_{0})", relation.0));
    }
    let lists: String = [strata, functions, merges].map(|list| format!("    &[{}],\n", listed(list))).concat();
    let (constants, fingerprint) = (names.definitions(), plan.fingerprint(rules));
    Ok(format!(
        "{PRELUDE}{items}\nmod call {{\n    use super::*;\n{callers}}}\n\nmod storage {{{storage}}}\n{constants}\n\
         pub static COMPILED: rulecheck_engine::Compiled = engine::compiled(\n    {fingerprint:#x},\n{lists});\n"
    ))
}

/// Merges the offers to a join relation, which come in order of value, by an ascent lattice.
fn lattice(name: &str, relation: u32) -> String {
    format!(
        "
fn merge_{relation}(db: &Database, offers: Offers) -> Offers {{
    fn run<'a>(join: &'a dyn Fn(Value, Value) -> Value, offers: Offers) -> Offers {{
        let merged = ascent::ascent_run! {{
            struct Merge<'a>;
            lattice {name}(u32, Joined<'a>);
            {name}(*key, Joined {{ value: *offer, join }}) <-- for (key, offer) in &offers;
        }};
        merged.{name}.iter().map(|(key, joined)| (*key, joined.value)).collect()
    }}
    run(&engine::join_of(db, {relation}), offers)
}}
"
    )
}
