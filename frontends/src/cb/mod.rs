//! Cb, a teaching language with integers, pointers, structs and function pointers.

mod elaborator;
mod expressions;
mod items;
mod lexer;
mod parser;
mod statements;
mod types;

use crate::base::descent;
use crate::base::frontend::OnePart;
use crate::base::language::Language;

pub(crate) const LANGUAGE: Language = Language {
    name: "cb",
    extensions: &[("cb", "cb")],
    options: &[],
    views: &[],
    start: |options| OnePart::start(options, descent::read::<parser::Cb>),
};
