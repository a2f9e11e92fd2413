//! What the engine's unit tests share.

mod hidden_parts;
mod recognition;
mod round_trip;

use std::sync::Arc;

use crate::base::{Node, NodeText, Problem, SourceFile};
use crate::rules::syntax::RuleFiles;
use crate::rules::{Rules, check};

struct NoFiles;

impl RuleFiles for NoFiles {
    fn include(&self, _: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        Err(format!("no {path}"))
    }

    fn extends(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        self.include(from, path)
    }

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        (frontend == "grammar").then(|| SourceFile::new(frontend, ""))
    }
}

/// Quotes the node numbered 7 as `#7`.
pub struct Numbered;

impl NodeText for Numbered {
    fn quote(&self, node: Node) -> String {
        format!("#{}", node.index())
    }
}

/// The checked rules of a file with this text, or its mistakes.
pub fn try_rules(text: &str) -> Result<Rules, Vec<Problem>> {
    check::load(SourceFile::new("test.dl", text), &NoFiles, &[]).map(|(rules, _)| rules)
}

pub fn rules(text: &str) -> Rules {
    try_rules(text).unwrap_or_else(|problems| panic!("{:?}", Vec::from_iter(problems.iter().map(|it| &it.message))))
}
