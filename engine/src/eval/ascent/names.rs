//! Rust names for the tables, functions and constants of a plan.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::base::value::{Constructor, Tag, Value};
use crate::plan::{Plan, Role, TableId};
use crate::rules::notation::Printer;
use crate::rules::{FunctionId, Rules};

const LONGEST_NAME: usize = 24;

pub(super) struct Names<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
    /// For each function, whether it is called directly and not memoised.
    pub is_light: Vec<bool>,
    /// The type and value of each constant named so far.
    constants: RefCell<BTreeMap<String, (&'static str, String)>>,
}

fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.collect::<Vec<_>>().join("_").chars().take(LONGEST_NAME).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("n{name}") }
}

impl<'a> Names<'a> {
    pub fn new(rules: &'a Rules, plan: &'a Plan) -> Self {
        Names { rules, plan, is_light: super::functions::light(rules, plan), constants: RefCell::default() }
    }

    /// Every name ends in a number, so none is a keyword and no two are the same.
    pub fn table(&self, id: TableId) -> String {
        let spec = self.plan.table(id);
        let role = match spec.role {
            Role::Facts => "",
            Role::Asks => "_asked",
            Role::Waiting => "_waiting",
            Role::Waiters => "_waiters",
            Role::Held => "_held",
            Role::Offers => "_offered",
            Role::History => "_so_far",
        };
        format!("{}{role}_{}", identifier(self.rules.name(spec.relation)).to_lowercase(), id.0)
    }

    pub fn function_body(&self, id: FunctionId) -> String {
        format!("{}_{}", identifier(&self.rules.function(id).name).to_lowercase(), id.0)
    }

    fn define(&self, text: &str, suffix: String, ty: &'static str, value: String) -> String {
        let name = format!("{}_{suffix}", identifier(text).to_uppercase());
        self.constants.borrow_mut().insert(name.clone(), (ty, value));
        name
    }

    pub fn function(&self, id: FunctionId) -> String {
        self.define(&self.rules.function(id).name, format!("F{}", id.0), "FunctionId", format!("function({})", id.0))
    }

    fn constructor_text(&self, constructor: Constructor) -> &str {
        let built_in = match constructor {
            Constructor::EMPTY_LIST | Constructor::EMPTY_MAP => "empty",
            Constructor::CONS => "cons",
            Constructor::NIL => "nil",
            _ => "record",
        };
        self.rules.schema.declaration(constructor).map_or(built_in, |declared| &declared.name)
    }

    pub fn constructor(&self, constructor: Constructor) -> String {
        self.define(self.constructor_text(constructor), format!("C{}", constructor.0), "u32", constructor.0.to_string())
    }

    pub fn value(&self, value: Value) -> String {
        let text = match value.is(Tag::Atom) {
            true => self.constructor_text(Constructor(value.payload())).to_owned(),
            false => Printer::of_constants(self.rules).value(value),
        };
        self.define(&text, value.0.to_string(), "Value", format!("constant({})", value.0))
    }

    pub fn definitions(&self) -> String {
        self.constants.borrow().iter().map(|(name, (ty, value))| format!("const {name}: {ty} = {value};\n")).collect()
    }
}
