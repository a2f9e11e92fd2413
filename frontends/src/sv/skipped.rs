//! What is not sized, and the note that counts it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::syntax::skip::Skip;
use super::syntax::sources::{Sources, Span};

impl Skip {
    /// What one is called, and what several are.
    fn nouns(self) -> (&'static str, &'static str, &'static str) {
        let expression = |with| ("expression", "expressions", with);
        match self {
            Skip::Class => ("class", "classes", ""),
            Skip::Assertion => ("assertion", "assertions", ""),
            Skip::Covergroup => ("covergroup", "covergroups", ""),
            Skip::Construct => ("other construct", "other constructs", ", such as `specify` or `bind`"),
            Skip::Real => expression(" with real numbers"),
            Skip::String => expression(" with strings"),
            Skip::Object => expression(" with objects, events or methods"),
            Skip::Unpacked => expression(" with whole unpacked arrays or structs"),
            Skip::Pattern => expression(" with patterns"),
            Skip::Stream => expression(" with streams or `$`"),
            Skip::Hierarchical => expression(" with names from elsewhere in the hierarchy"),
            Skip::SystemFunction => expression(" with unknown system functions"),
            Skip::Connection => ("instance", "instances", " whose ports are unknown"),
            Skip::Missing => ("item", "items", " in need of a missing package or parameter value"),
            Skip::Unevaluated => ("item", "items", " in need of a constant that could not be evaluated"),
        }
    }
}

/// The places that were skipped. One in a generate loop counts once.
#[derive(Default)]
pub struct Skipped {
    seen: FxHashSet<Span>,
    kinds: BTreeMap<Skip, (usize, Span)>,
}

impl Skipped {
    pub fn add(&mut self, skip: Skip, span: Span) {
        if self.seen.insert(span) {
            let (count, first) = self.kinds.entry(skip).or_insert((0, span));
            *count += 1;
            *first = if span.start < first.start { span } else { *first };
        }
    }

    pub fn note(&self, sources: &Sources) -> Option<String> {
        let describe = |(skip, &(count, first)): (&Skip, &(usize, Span))| {
            let ((one, several, tail), place) = (skip.nouns(), sources.describe(first));
            if count == 1 {
                format!("1 {one}{tail} ({place})")
            } else {
                format!("{count} {several}{tail} (from {place})")
            }
        };
        let kinds: Vec<String> = self.kinds.iter().map(describe).collect();
        (!kinds.is_empty()).then(|| format!("skipped, and not sized: {}", kinds.join("; ")))
    }
}
