//! Where the nodes of a batch of classes are.

use std::sync::Arc;

use rulecheck_engine::{Node, NodeText};

use super::class::code::decode;
use super::class::{Class, listing};
use super::source_map::{Site, SourceMap};
use crate::base::frontend::{CodePlace, Place, Places};

/// A class to check, and the text that it was assembled from, if any.
pub(super) struct Origin {
    pub class: Arc<Class>,
    pub source: Option<SourceMap>,
}

impl Origin {
    pub fn place_of_class(&self) -> Place {
        let code = CodePlace { class: self.class.name.clone(), ..CodePlace::default() };
        Place { text: self.source.as_ref().map(SourceMap::class), code: Some(code) }
    }

    /// A site in the method at this position in the class.
    pub fn place(&self, method: usize, site: Site) -> Place {
        let (class, member) = (&*self.class, &self.class.methods[method]);
        let mut place =
            CodePlace { class: class.name.clone(), method: Some(class.title(member)), ..CodePlace::default() };
        if let Some(code) = &member.code {
            (place.offset, place.instruction) = match site {
                Site::Method => (Some(0), None),
                Site::Handler(index) => {
                    let handler = code.handlers[usize::from(index)];
                    (Some(handler.target.into()), Some(listing::handler(&class.pool, handler)))
                }
                Site::Instruction(offset) => {
                    let decoded = decode(class.instructions(code), offset.into()).ok();
                    (
                        Some(offset.into()),
                        decoded.map(|(instruction, _)| listing::instruction(&class.pool, instruction)),
                    )
                }
            };
            let line = place.offset.and_then(|offset| class.source_line(code, offset));
            place.source_line = line.map(|(file, line)| (file.into_owned(), line));
        }
        Place { text: self.source.as_ref().map(|source| source.site(method, site)), code: Some(place) }
    }
}

struct MethodNodes {
    first: usize,
    class: usize,
    method: usize,
}

#[derive(Default)]
pub(super) struct ClassPlaces {
    classes: Vec<Origin>,
    methods: Vec<MethodNodes>,
    /// By node.
    sites: Vec<Site>,
}

impl ClassPlaces {
    /// Takes the sites of the next nodes, which are all in one method.
    pub fn add_method(&mut self, class: usize, method: usize, sites: &mut Vec<Site>) {
        self.methods.push(MethodNodes { first: self.sites.len(), class, method });
        self.sites.append(sites);
    }

    /// Supplies the classes that the methods were numbered by.
    pub fn of(self, classes: Vec<Origin>) -> Self {
        ClassPlaces { classes, ..self }
    }
}

impl NodeText for ClassPlaces {
    fn quote(&self, node: Node) -> String {
        let Place { text, code } = self.place(node);
        let CodePlace { instruction, method, .. } = code.unwrap_or_default();
        match (instruction, text) {
            (Some(_), Some(text)) => text.text().split_whitespace().collect::<Vec<_>>().join(" "),
            (instruction, _) => instruction.or(method).unwrap_or_default(),
        }
    }
}

impl Places for ClassPlaces {
    fn place(&self, node: Node) -> Place {
        let Some(&site) = self.sites.get(node.index()) else { return Place::default() };
        let nodes = &self.methods[self.methods.partition_point(|method| method.first <= node.index()) - 1];
        self.classes[nodes.class].place(nodes.method, site)
    }

    fn title(&self, node: Node) -> Option<String> {
        let CodePlace { method, offset, .. } = self.place(node).code?;
        match self.sites[node.index()] {
            Site::Method => method,
            _ => offset.map(|offset| format!("offset {offset}")),
        }
    }
}
