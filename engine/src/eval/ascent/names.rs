//! Rust names for what a plan refers to. They are the rule file's own names wherever Rust and ascent allow.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Constructor, Value};
use crate::plan::{Plan, Role, TableId, TableSpec};
use crate::rules::{FunctionId, Rules};

const LONGEST_NAME: usize = 40;

/// Rust's keywords, and the names that ascent or the generated code use for themselves.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield \
    agg any_rel_empty include_source lattice relation scc_iters scc_times update_indices_duration update_time_nanos \
    db faults_before so_far never round values";

/// The names that are taken in one Rust scope.
#[derive(Default)]
pub(super) struct Scope(FxHashSet<String>);

impl Scope {
    /// A new identifier that is as close to `text` as can be: `while` gives `while_`, and a second `t` gives `t_2`.
    pub fn fresh(&mut self, text: &str) -> String {
        let text = text.replace('\'', " prime");
        let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        // ascent names the indexes of `r` as `r_indices_0` and so on.
        let mut name = Vec::from_iter(words).join("_").replace("_indices", "_indexes");
        name.truncate(LONGEST_NAME);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'n');
        }
        let first =
            if RESERVED.split_whitespace().any(|word| word == name) { format!("{name}_") } else { name.clone() };
        // After a few tries it counts on from the size of the scope, so that thousands of one name are not quadratic.
        let numbered = (2..10).chain(self.0.len()..).map(|number| format!("{name}_{number}"));
        std::iter::once(first).chain(numbered).find(|name| self.0.insert(name.clone())).unwrap_or(name)
    }
}

pub(super) struct Names<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
    /// For each table, the rule or relation that it is named after, with its role.
    titles: Vec<String>,
    modules: RefCell<BTreeMap<&'static str, Module>>,
}

/// A group of names in the generated code, most often those of one Rust module.
#[derive(Default)]
struct Module {
    scope: Scope,
    /// The name that each thing has been given, by a key that identifies it.
    names: FxHashMap<String, String>,
    /// The source of its constants, in order of name.
    constants: BTreeSet<String>,
}

impl<'a> Names<'a> {
    pub fn new(rules: &'a Rules, plan: &'a Plan) -> Self {
        let suffix = |role| match role {
            Role::Facts => "",
            Role::Goals => "_goal",
            Role::Offers => "_offer",
            Role::History => "_so_far",
            Role::Waiting | Role::Deferred | Role::Waiters => "_step",
        };
        let title = |spec: &TableSpec| rules.name(spec.relation).to_owned() + suffix(spec.role);
        let mut titles: Vec<String> = plan.tables.iter().map(title).collect();
        // The tables between the parts of a rule are its steps, numbered in the order in which they are first read.
        let (mut seen, mut steps) = (FxHashSet::default(), FxHashMap::<String, usize>::default());
        for rule in plan.strata.iter().flat_map(|stratum| &stratum.rules) {
            let table = rule.source.table();
            if plan.table(table).is_step() && seen.insert(table) {
                let stem = rules.clauses[rule.clause].name.as_ref().unwrap_or(&titles[table.0 as usize]).clone();
                let number = steps.entry(stem.clone()).and_modify(|number| *number += 1).or_insert(1);
                titles[table.0 as usize] = format!("{stem}_{number}");
            }
        }
        let names = Names { rules, plan, titles, modules: RefCell::default() };
        // Where two names clash, the one that the user wrote wins.
        plan.relations.iter().for_each(|tables| _ = names.relation(tables.facts, "", ""));
        names
    }

    /// The name in `module` of the thing that `key` identifies, which is made from `text` when it is first asked for.
    pub fn name(&self, module: &'static str, key: String, text: &str) -> String {
        let mut modules = self.modules.borrow_mut();
        let Module { scope, names, .. } = modules.entry(module).or_default();
        names.entry(key).or_insert_with(|| scope.fresh(text)).clone()
    }

    /// An ascent relation on a table. Those on one table differ in their `suffix`, or else in their `variant`.
    pub fn relation(&self, table: TableId, suffix: &str, variant: &str) -> String {
        let title = self.titles[table.0 as usize].clone() + suffix;
        self.name("relation", format!("{}{suffix} {variant}", table.0), &title)
    }

    pub fn function(&self, id: FunctionId) -> String {
        self.name("call", id.0.to_string(), &self.rules.function(id).name)
    }

    /// The path of a constant, such as `term::Int`, which is defined at the end of the module.
    fn constant(&self, module: &'static str, text: &str, ty: &str, value: String) -> String {
        let name = self.name(module, value.clone(), text);
        let definition = format!("    pub const {name}: {ty} = {value};\n");
        self.modules.borrow_mut().entry(module).or_default().constants.insert(definition);
        format!("{module}::{name}")
    }

    pub fn function_id(&self, id: FunctionId) -> String {
        self.constant("function", &self.rules.function(id).name, "u32", id.0.to_string())
    }

    pub fn table_id(&self, id: TableId) -> String {
        self.constant("tables", &self.titles[id.0 as usize], "u32", id.0.to_string())
    }

    fn constructor_text(&self, constructor: Constructor) -> &str {
        let built_in = match constructor {
            Constructor::EMPTY_LIST => "empty_list",
            Constructor::EMPTY_MAP => "empty_map",
            Constructor::CONS => "cons",
            Constructor::NIL => "nil",
            _ if let Some(form) = constructor.form() => self.rules.name(form),
            _ => "record",
        };
        self.rules.schema.declaration(constructor).map_or(built_in, |declared| &declared.name)
    }

    pub fn constructor(&self, constructor: Constructor) -> String {
        self.constant("constructor", self.constructor_text(constructor), "u32", constructor.0.to_string())
    }

    /// A term is named after its outermost parts, so `$Ptr($Int)` is `term::Ptr_Int`.
    pub fn value(&self, value: Value) -> String {
        let terms = &self.rules.schema.constants;
        let word = |value| match (terms.as_number(value), terms.destruct(value)) {
            (Some(number), _) => number.to_string().replace('-', "minus "),
            (None, Some((constructor, _))) => self.constructor_text(constructor).to_owned(),
            (None, None) => terms.text(value).to_owned(),
        };
        let parts = std::iter::successors(Some(value), |&term| terms.destruct(term)?.1.first().copied());
        let text = Vec::from_iter(parts.take(3).map(word)).join(" ");
        self.constant("term", &text, "super::Value", format!("super::engine::constant({})", value.0))
    }

    /// The modules that define the constants named so far.
    pub fn definitions(self) -> String {
        let modules = self.modules.into_inner().into_iter().filter(|(_, module)| !module.constants.is_empty());
        modules.map(|(name, module)| format!("\nmod {name} {{\n{}}}\n", String::from_iter(module.constants))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Scope;

    #[test]
    fn a_name_is_kept_unless_rust_or_ascent_forbids_it() {
        let mut scope = Scope::default();
        let names =
            ["guard", "while", "round", "BINOP-EQ", "12", "_x", "Γ", "r_indices_0"].map(|text| scope.fresh(text));
        assert_eq!(names, ["guard", "while_", "round_", "BINOP_EQ", "n12", "x", "n", "r_indexes_0"]);
    }

    #[test]
    fn primes_are_spelt_out() {
        let mut scope = Scope::default();
        let names = ["t", "t'", "t''", "t_prime"].map(|text| scope.fresh(text));
        assert_eq!(names, ["t", "t_prime", "t_prime_prime", "t_prime_2"]);
    }

    #[test]
    fn no_name_is_given_twice() {
        let mut scope = Scope::default();
        assert_eq!(["t_2", "t", "t", "T-1", "T_1"].map(|text| scope.fresh(text)), ["t_2", "t", "t_3", "T_1", "T_1_2"]);
        let many = std::collections::BTreeSet::from_iter((0..5000).map(|_| scope.fresh("t")));
        assert_eq!(many.len(), 5000);
    }
}
