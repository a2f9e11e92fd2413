//! Nodes that have no source text, and are known only by their numbers.

use rulecheck_engine::{Node, NodeText};
use rulecheck_frontends::{Place, Places};

pub(crate) struct Numbered;

impl NodeText for Numbered {
    fn quote(&self, node: Node) -> String {
        format!("#{}", node.index())
    }
}

impl Places for Numbered {
    fn place(&self, _: Node) -> Place {
        Place::default()
    }

    fn title(&self, node: Node) -> Option<String> {
        Some(self.quote(node))
    }
}
