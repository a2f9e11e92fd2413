//! TAL-0, a typed assembly language with integers, labels and jumps.

mod code;
mod items;
mod lexer;
mod parser;
mod types;

use crate::descent;
use crate::frontend::{Frontend, OnePart, Options};

pub(crate) fn start(options: &Options) -> Box<dyn Frontend> {
    OnePart::start(options, descent::read::<parser::Tal0>)
}
