//! TAL-0, a typed assembly language with integers, labels and jumps.

mod code;
mod elaborator;
mod items;
mod lexer;
mod parser;
mod step;
mod types;

use crate::base::descent;
use crate::base::frontend::OnePart;
use crate::base::language::Language;

pub(crate) const LANGUAGE: Language = Language {
    name: "tal0",
    extensions: &[("tal", "tal0")],
    options: &[],
    views: &[step::VIEW],
    start: |options| OnePart::start(options, descent::read::<parser::Tal0>),
};
