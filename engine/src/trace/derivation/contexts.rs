//! Short names for long contexts, such as Γ₂ for Γ₁[x ↦ int].

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::{Terms, Value};
use crate::rules::notation::formula::{Formula, Role, subscript};
use crate::rules::notation::{Item, Printer};

/// A context of more characters than this gets a name.
const LONGEST: usize = 20;
/// A context is defined from the first one, or from one of this many before it.
const RECENT: usize = 6;

pub(super) struct Contexts<'a> {
    printer: Printer<'a>,
    terms: &'a Terms,
    /// Every context met, with its name if it is long.
    names: RefCell<FxHashMap<Value, Option<String>>>,
    /// For each notation, the contexts named with it, in order.
    named: RefCell<Vec<(String, Vec<Value>)>>,
}

impl<'a> Contexts<'a> {
    pub fn new(printer: Printer<'a>, terms: &'a Terms) -> Self {
        Contexts { printer, terms, names: RefCell::default(), named: RefCell::default() }
    }

    pub fn name(&self, context: Value, notation: Option<&str>) -> Option<String> {
        let christen = || {
            let has_many = self.terms.is_map(context) && self.terms.length(context) > LONGEST;
            if !has_many && self.printer.value(context).chars().count() <= LONGEST {
                return None;
            }
            let (notation, mut named) = (notation.unwrap_or("Γ"), self.named.borrow_mut());
            let family = named.iter().position(|(known, _)| known == notation).unwrap_or_else(|| {
                named.push((notation.to_owned(), Vec::new()));
                named.len() - 1
            });
            named[family].1.push(context);
            Some(format!("{notation}{}", subscript(&named[family].1.len().to_string())))
        };
        self.names.borrow_mut().entry(context).or_insert_with(christen).clone()
    }

    /// Each name and what it stands for.
    pub fn definitions(&self) -> Vec<(Formula, Formula)> {
        let (names, mut definitions) = (self.names.borrow(), Vec::new());
        let name = |context: &Value| names[context].clone().unwrap_or_default();
        for (_, family) in self.named.borrow().iter() {
            for (position, context) in family.iter().enumerate() {
                let recent = family[..position].iter().rev().take(RECENT).chain(family[..position].first());
                let changes = recent.filter_map(|base| Some((base, self.changes(*base, *context)?)));
                let definition =
                    self.printer.formula(|printer| match changes.min_by_key(|(_, changes)| changes.len()) {
                        Some((base, changes)) => {
                            printer.push_as(Role::Context, &name(base));
                            put_entries(printer, ["[", "]"], &changes);
                        }
                        None if self.terms.is_map(*context) => {
                            put_entries(printer, ["{", "}"], &self.terms.sorted_entries(*context));
                        }
                        None => printer.put(Item::Value(*context)),
                    });
                definitions.push((Formula(vec![(Role::Context, name(context))]), definition));
            }
        }
        definitions
    }

    /// The entries that make `base` into `context`, if that is shorter than to give them all.
    fn changes(&self, base: Value, context: Value) -> Option<Vec<(Value, Value)>> {
        let terms = self.terms;
        if !terms.is_map(base) || !terms.is_map(context) || terms.length(base) > terms.length(context) {
            return None;
        }
        let mut entries = terms.entries(context);
        let (count, mut added) = (entries.len(), 0);
        entries.retain(|&(key, value)| {
            let held = terms.get(base, key);
            added += usize::from(held.is_none());
            held != Some(value)
        });
        entries.sort_unstable_by(|a, b| terms.compare(a.0, b.0));
        (terms.length(base) + added == count && entries.len() < count).then_some(entries)
    }
}

fn put_entries(printer: &mut Printer, [open, close]: [&str; 2], entries: &[(Value, Value)]) {
    for (position, &(key, value)) in entries.iter().enumerate() {
        printer.push(if position == 0 { open } else { ", " });
        printer.put(Item::Value(key));
        printer.push(" ↦ ");
        printer.put(Item::Value(value));
    }
    printer.push(close);
}
