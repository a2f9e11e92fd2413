//! Lets the nodes that rules build be quoted and placed as parsed ones are.

use rustc_hash::FxHashSet;

use crate::base::{Node, NodeText, RelationId, Value, quote};
use crate::eval::Database;
use crate::rules::notation::Printer;

/// A front end's nodes, and the built ones.
pub(crate) struct AllNodes<'a> {
    pub database: &'a Database<'a>,
    pub parsed: &'a dyn NodeText,
}

impl NodeText for AllNodes<'_> {
    fn quote(&self, node: Node) -> String {
        match node.is_built() {
            true => {
                quote(&Printer::new(self.database.shared.rules, &self.database.terms.borrow(), self).value(node.into()))
            }
            false => self.parsed.quote(node),
        }
    }

    /// A built node stands in for a piece of the program, so whatever it is compared with may well be a part of it.
    fn encloses(&self, outer: Node, inner: Node) -> bool {
        outer.is_built() || inner.is_built() || self.parsed.encloses(outer, inner)
    }

    fn names_meant(&self, node: Node) -> &[String] {
        if node.is_built() { &[] } else { self.parsed.names_meant(node) }
    }

    fn form(&self, node: Node) -> Option<(RelationId, Vec<Value>)> {
        self.database.shared.form_of(node)
    }
}

/// The first parsed node among these values. Failing that, the first that a built one among them was made of.
pub(crate) fn first_parsed(database: &Database, values: &[Value]) -> Option<Node> {
    let (terms, mut seen) = (database.terms.borrow(), FxHashSet::default());
    let mut pending = Vec::from_iter(values.iter().rev().copied().filter(|value| value.as_node().is_some()));
    let inside = std::iter::from_fn(|| {
        let value = pending.pop()?;
        pending
            .extend(terms.destruct(value).filter(|_| seen.insert(value)).into_iter().flat_map(|it| it.1.iter().rev()));
        Some(value)
    });
    values.iter().copied().chain(inside).find_map(Value::as_parsed_node)
}
