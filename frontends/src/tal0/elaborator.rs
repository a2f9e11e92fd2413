//! Answers the input functions of `grammar.dl`, which keep the aliases and refuse what a grammar cannot.

use rulecheck_engine::{Facts, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::{LARGE_REGISTER, SECOND_MACHINE, TYPE_EXISTS, UNKNOWN_TYPE};
use crate::base::by_grammar::Elaborator;

/// The type that each name stands for.
#[derive(Default)]
pub(super) struct Aliases(FxHashMap<Value, Value>);

impl Elaborator for Aliases {
    fn answer(&mut self, function: &str, arguments: &[Value], facts: &mut Facts) -> Result<Value, String> {
        let (terms, first) = (facts.terms(), arguments[0]);
        let form = |node: Value| facts.form_of(node.as_node()?);
        match function {
            "tal0_number" => {
                let number = terms.text(first).get(1..).and_then(|digits| digits.parse().ok());
                number.map(|number| facts.terms_mut().number(number)).ok_or(LARGE_REGISTER)
            }
            "tal0_define" => self.0.insert(first, arguments[1]).map_or(Ok(Value::EMPTY_LIST), |_| Err(TYPE_EXISTS)),
            "tal0_aliased" => self.0.get(&first).copied().ok_or(UNKNOWN_TYPE),
            "tal0_contents" => {
                each_once(terms.items(first).filter_map(|it| form(it)?.1.first().copied())).map(|()| first)
            }
            "tal0_registers" => {
                let entries =
                    terms.items(first).filter_map(|entry| terms.destruct(entry)).map(|(_, it)| (it[0], it[1]));
                let (mut entries, top) = (Vec::from_iter(entries), Value::atom(facts.constructor("Top")));
                each_once(entries.iter().map(|entry| entry.0)).map(|()| {
                    entries.retain(|entry| entry.1 != top);
                    facts.terms_mut().map(&entries)
                })
            }
            _ => {
                let (machine, items) = (facts.relation("machine"), terms.items(first).flat_map(|it| terms.items(it)));
                let (machines, labels): (Vec<_>, Vec<_>) =
                    items.partition(|&it| form(it).is_some_and(|it| it.0 == machine));
                let wanted = if function == "tal0_machines" { &machines } else { &labels };
                if machines.len() > 1 { Err(SECOND_MACHINE) } else { Ok(facts.terms_mut().list(wanted)) }
            }
        }
        .map_err(str::to_owned)
    }
}

fn each_once(mut registers: impl Iterator<Item = Value>) -> Result<(), &'static str> {
    let mut seen = FxHashSet::default();
    if registers.all(|register| seen.insert(register)) { Ok(()) } else { Err("a register is listed twice here") }
}
