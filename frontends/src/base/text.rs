//! The spans of nodes in text files, and the wording that messages share.

use std::ops::Range;
use std::sync::Arc;

pub use rulecheck_engine::quote;
use rulecheck_engine::{Location, Node, NodeText, SourceFile};
use rustc_hash::FxHashMap;

use crate::base::frontend::{Place, Places};

/// The spans of the nodes of a program in one or more text files.
#[derive(Debug)]
pub(crate) struct Spans {
    files: Vec<Arc<SourceFile>>,
    spans: Vec<(u32, Range<u32>)>,
    titles: FxHashMap<Node, String>,
    /// By the file and offset of a name that could not be bound, the names that it may stand for.
    pub names_meant: FxHashMap<(u32, u32), Vec<String>>,
}

impl Spans {
    /// No spans yet. `file` is file 0.
    pub fn new(file: Arc<SourceFile>) -> Self {
        Spans { files: vec![file], spans: Vec::new(), titles: FxHashMap::default(), names_meant: FxHashMap::default() }
    }

    /// Adds an included file and returns its number.
    pub fn add_file(&mut self, file: Arc<SourceFile>) -> u32 {
        self.files.push(file);
        self.files.len() as u32 - 1
    }

    /// Records the bytes of a node in the file with this number.
    #[inline]
    pub fn set(&mut self, node: Node, file: u32, range: Range<u32>) {
        if node.index() >= self.spans.len() {
            self.spans.resize(node.index() + 1, (0, 0..0));
        }
        self.spans[node.index()] = (file, range);
    }

    /// Names a node, such as a function, for chains of rules. An empty title shows the rule alone.
    pub fn set_title(&mut self, node: Node, title: &str) {
        self.titles.insert(node, title.to_owned());
    }

    /// Where a node is.
    pub fn location(&self, node: Node) -> Option<Location> {
        let (file, range) = self.spans.get(node.index())?;
        Some(Location {
            file: Arc::clone(&self.files[*file as usize]),
            range: range.start as usize..range.end as usize,
        })
    }
}

impl NodeText for Spans {
    fn quote(&self, node: Node) -> String {
        self.location(node).map(|location| quote(location.text())).unwrap_or_default()
    }

    fn names_meant(&self, node: Node) -> &[String] {
        let meant = self.spans.get(node.index()).and_then(|(file, range)| self.names_meant.get(&(*file, range.start)));
        meant.map_or(&[], Vec::as_slice)
    }

    fn encloses(&self, outer: Node, inner: Node) -> bool {
        // A node with no text is the whole program, or something that the program leaves unsaid.
        let span = |node: Node| self.spans.get(node.index()).filter(|(_, range)| !range.is_empty());
        span(outer).zip(span(inner)).is_none_or(|((file, outer), (other, inner))| {
            file == other && outer.start <= inner.start && inner.end <= outer.end
        })
    }
}

/// As in "1 file" and "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Places for Spans {
    fn place(&self, node: Node) -> Place {
        Place { text: self.location(node), code: None }
    }

    fn title(&self, node: Node) -> Option<String> {
        self.titles.get(&node).cloned()
    }
}
