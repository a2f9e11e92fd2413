//! S-expressions, for languages that have no parser of their own.

use std::sync::Arc;

use rulecheck_engine::Schema;
use rulecheck_engine::tokens::without_bom;

use crate::base::frontend::{Input, OnePart, Program, ReadError};
use crate::base::language::Language;
use crate::base::options::Options;
use crate::base::tree::items::{Kind, Notation, Tree};

pub(crate) const LANGUAGE: Language = Language {
    name: "sexp",
    extensions: &[("sexp", "")],
    options: &[],
    views: &[],
    start: |options| OnePart::start(options, read),
};

fn read<'s>(input: &Input, schema: &'s Schema, options: &Options) -> Result<Program<'s>, ReadError> {
    let mut tree = Tree::new(input, options);
    let file = Arc::clone(&tree.file);
    let (text, mut rest) = (file.text(), without_bom(file.text()).trim_start());
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let until = |is_end: fn(char) -> bool| at + rest.find(is_end).unwrap_or(rest.len());
        let end = match first {
            ';' => until(|next| next == '\n'),
            '(' | '[' => tree.open(Kind::List, at).map(|()| at + 1)?,
            ')' | ']' => tree.close(at).map(|()| at + 1)?,
            '"' => tree.add_string(at)?,
            _ => {
                let end = until(|next| next.is_whitespace() || matches!(next, '(' | ')' | '[' | ']' | '"' | ';'));
                tree.add(Kind::Word, at..end);
                end
            }
        };
        rest = text[end..].trim_start();
    }
    tree.finish(Notation::Sexp, schema)
}
