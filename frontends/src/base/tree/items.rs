//! The words, strings, lists and objects of a text, as a tree that a parser fills.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rulecheck_engine::SourceFile;
use rulecheck_engine::tokens::too_deep;

use crate::base::encoding::decode;
use crate::base::frontend::{Input, ReadError, ReadErrorKind};
use crate::base::options::Options;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Sexp,
    Json,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A name or a number.
    Word,
    String,
    List,
    /// Its children are keys and values in turn.
    Object,
}

struct Item {
    kind: Kind,
    range: Range<u32>,
    /// The index after its last descendant.
    end: u32,
}

/// Items in the order in which they start, so that nothing about a deep tree needs recursion.
pub(crate) struct Tree {
    pub file: Arc<SourceFile>,
    items: Vec<Item>,
    open: Vec<usize>,
    max_nesting: usize,
}

impl Tree {
    /// An empty tree, for a parser to fill.
    pub fn new(input: &Input, options: &Options) -> Tree {
        let file = decode(input.path, input.bytes);
        Tree { file, items: Vec::new(), open: Vec::new(), max_nesting: options.max_nesting }
    }

    /// The innermost list or object that is still open.
    pub(super) fn unclosed(&self) -> Option<usize> {
        self.open.last().copied()
    }

    pub fn add(&mut self, kind: Kind, range: Range<usize>) {
        self.items.push(Item { kind, range: range.start as u32..range.end as u32, end: self.items.len() as u32 + 1 });
    }

    /// Starts a list or object at the bracket at this offset.
    pub fn open(&mut self, kind: Kind, at: usize) -> Result<(), ReadError> {
        if self.open.len() >= self.max_nesting {
            return Err(ReadError::at(ReadErrorKind::Unchecked, &self.file, at..at + 1, too_deep(self.max_nesting)));
        }
        self.open.push(self.items.len());
        self.add(kind, at..at + 1);
        Ok(())
    }

    /// Ends the innermost list or object at the bracket at this offset, which must be of its kind.
    pub fn close(&mut self, at: usize) -> Result<(), ReadError> {
        let found = &self.file.text()[at..=at];
        let Some((index, wanted)) = self.closer().and_then(|wanted| Some((self.open.pop()?, wanted))) else {
            return Err(self.error(at..at + 1, format!("this `{}` closes nothing", &self.file.text()[at..=at])));
        };
        if found != wanted {
            return Err(self.error(at..at + 1, format!("expected `{wanted}`, found `{found}`")));
        }
        (self.items[index].range.end, self.items[index].end) = (at as u32 + 1, self.items.len() as u32);
        Ok(())
    }

    /// The bracket that would close the innermost open list or object.
    pub fn closer(&self) -> Option<&'static str> {
        self.open.last().map(|&index| match self.text(index) {
            "(" => ")",
            "[" => "]",
            _ => "}",
        })
    }

    /// Adds the string that starts at this offset, and returns where it ends.
    pub fn add_string(&mut self, start: usize) -> Result<usize, ReadError> {
        let (bytes, mut at) = (self.file.text().as_bytes(), start + 1);
        while bytes.get(at) != Some(&b'"') {
            match bytes.get(at) {
                None | Some(b'\n') => {
                    return Err(self.error(start..start + 1, "this string has no closing `\"` on its line".into()));
                }
                Some(b'\\') => at += 2,
                Some(_) => at += 1,
            }
        }
        self.add(Kind::String, start..at + 1);
        Ok(at + 1)
    }

    pub fn error(&self, range: Range<usize>, message: String) -> ReadError {
        ReadError::at(ReadErrorKind::Syntax, &self.file, range, message)
    }

    pub(super) fn kind(&self, index: usize) -> Kind {
        self.items[index].kind
    }

    /// The item's offsets in the text, as `Spans` stores them.
    pub(super) fn span(&self, index: usize) -> Range<u32> {
        self.items[index].range.clone()
    }

    pub(super) fn range(&self, index: usize) -> Range<usize> {
        let Range { start, end } = self.span(index);
        start as usize..end as usize
    }

    pub(super) fn text(&self, index: usize) -> &str {
        &self.file.text()[self.range(index)]
    }

    /// The text of a word, or what a string stands for. Absent too if the string has a bad escape.
    pub(super) fn scalar(&self, index: usize) -> Option<Cow<'_, str>> {
        let text = self.text(index);
        match self.kind(index) {
            Kind::Word => Some(text.into()),
            Kind::String if text.contains('\\') => serde_json::from_str::<String>(text).ok().map(Cow::Owned),
            Kind::String => Some(text[1..text.len() - 1].into()),
            Kind::List | Kind::Object => None,
        }
    }

    pub(super) fn siblings(&self, Range { start, end }: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        let next = move |&index: &usize| Some(self.items[index].end as usize).filter(|&next| next < end);
        std::iter::successors((start < end).then_some(start), next)
    }

    pub(super) fn top_level(&self) -> impl Iterator<Item = usize> + Clone {
        self.siblings(0..self.items.len())
    }

    pub(super) fn children(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        self.siblings(index + 1..self.items[index].end as usize)
    }

    /// The keys and values of an object.
    pub(super) fn entries(&self, object: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.children(object).step_by(2).map(|key| (key, key + 1))
    }

    /// The value of a key. Of two, the later wins, as in other readers of JSON.
    pub(super) fn get(&self, object: usize, key: &str) -> Option<usize> {
        self.entries(object)
            .filter(|&(known, _)| self.scalar(known).as_deref() == Some(key))
            .last()
            .map(|(_, value)| value)
    }
}
