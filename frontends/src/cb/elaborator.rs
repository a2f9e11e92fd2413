//! Answers the input functions of `grammar.dl`, which sort declarations into the lists that the schema has.

use rulecheck_engine::{Facts, Value};

use crate::base::by_grammar::Elaborator;

#[derive(Default)]
pub(super) struct Sorter;

impl Elaborator for Sorter {
    fn answer(&mut self, function: &str, arguments: &[Value], facts: &mut Facts) -> Result<Value, String> {
        let (terms, [decl, defined, init]) = (facts.terms(), ["decl", "function", "init"].map(|it| facts.relation(it)));
        let form = |node: Value| facts.form_of(node.as_node()?);
        let is = |node: &Value, wanted| form(*node).is_some_and(|(form, _)| form == wanted);
        // An element of the argument is a list of nodes, or a record of such lists.
        let groups = terms.items(arguments[0]);
        let column = |at: usize| move |group| terms.items(terms.destruct(group).map_or(group, |(_, lists)| lists[at]));
        let nodes: Vec<Value> = match function {
            "cb_globals" => groups.flat_map(column(0)).collect(),
            "cb_externs" => groups.flat_map(column(1)).filter(|item| is(item, decl)).collect(),
            "cb_functions" => groups.flat_map(column(1)).filter(|item| is(item, defined)).collect(),
            "cb_structs" => groups.flat_map(column(1)).filter(|item| !is(item, decl) && !is(item, defined)).collect(),
            "cb_inits" => groups.flat_map(|group| terms.items(group)).filter(|local| is(local, init)).collect(),
            _ => {
                let declaration = |local| form(local).filter(|it| it.0 == init).map_or(local, |(_, fields)| fields[0]);
                groups.flat_map(|group| terms.items(group)).map(declaration).collect()
            }
        };
        Ok(facts.terms_mut().list(&nodes))
    }
}
