//! Syntax trees that another tool has dumped as JSON.
//!
//! serde_json gives no positions and limits nesting to 128, so only its strings and numbers are used. `//` comments are
//! allowed, so that a test can say what it expects.

use std::sync::Arc;

use rulecheck_engine::Schema;
use rulecheck_engine::tokens::without_bom;
use serde_json::Number;

use crate::base::frontend::{Input, OnePart, Program, ReadError};
use crate::base::language::Language;
use crate::base::options::Options;
use crate::base::tree::items::{Kind, Notation, Tree};

pub(crate) const LANGUAGE: Language = Language {
    name: "json",
    extensions: &[("json", "")],
    options: &[],
    views: &[],
    start: |options| OnePart::start(options, read),
};

#[derive(Clone, Copy, PartialEq)]
enum Next {
    Value,
    ValueOrClose,
    Key,
    KeyOrClose,
    Colon,
    CommaOrClose,
}

/// Several values may follow each other, as in JSON Lines.
fn read<'s>(input: &Input, schema: &'s Schema, options: &Options) -> Result<Program<'s>, ReadError> {
    let mut tree = Tree::new(input, options);
    let file = Arc::clone(&tree.file);
    let (text, mut rest, mut next) = (file.text(), without_bom(file.text()).trim_start(), Next::Value);
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let word_length = || rest.find(|c: char| c.is_whitespace() || "{}[]:,\"/".contains(c)).unwrap_or(rest.len());
        let mut end = at + 1;
        next = match (next, first) {
            (_, '/') if rest.starts_with("//") => {
                end = at + rest.find('\n').unwrap_or(rest.len());
                next
            }
            (Next::Value | Next::ValueOrClose, '[') => tree.open(Kind::List, at).map(|()| Next::ValueOrClose)?,
            (Next::Value | Next::ValueOrClose, '{') => tree.open(Kind::Object, at).map(|()| Next::KeyOrClose)?,
            (Next::ValueOrClose | Next::KeyOrClose | Next::CommaOrClose, ']' | '}') => {
                tree.close(at).map(|()| Next::CommaOrClose)?
            }
            (Next::Key | Next::KeyOrClose | Next::Value | Next::ValueOrClose, '"') => {
                end = tree.add_string(at)?;
                if matches!(next, Next::Key | Next::KeyOrClose) { Next::Colon } else { Next::CommaOrClose }
            }
            (Next::Value | Next::ValueOrClose, _) if is_literal(&rest[..word_length()]) => {
                end = at + word_length();
                tree.add(Kind::Word, at..end);
                Next::CommaOrClose
            }
            (Next::Colon, ':') => Next::Value,
            (Next::CommaOrClose, ',') if tree.closer() == Some("}") => Next::Key,
            (Next::CommaOrClose, ',') => Next::Value,
            _ => {
                let found = at..at + word_length().max(first.len_utf8());
                let expected = match next {
                    Next::Value | Next::ValueOrClose => "a JSON value".to_owned(),
                    Next::Key | Next::KeyOrClose => "a key in double quotes".to_owned(),
                    Next::Colon => "`:`".to_owned(),
                    Next::CommaOrClose => format!("`,` or `{}`", tree.closer().unwrap_or_default()),
                };
                let shown: String = text[found.clone()].chars().take(40).collect();
                return Err(tree.error(found, format!("expected {expected}, found `{shown}`")));
            }
        };
        if tree.closer().is_none() {
            next = Next::Value;
        }
        rest = text[end..].trim_start();
    }
    tree.finish(Notation::Json, schema)
}

fn is_literal(word: &str) -> bool {
    matches!(word, "true" | "false" | "null") || word.parse::<Number>().is_ok()
}
