//! Cb, a teaching language with integers, pointers, structs and function pointers.

mod expressions;
mod items;
mod lexer;
mod parser;
mod statements;
mod types;

use crate::descent;
use crate::frontend::{Frontend, OnePart, Options};

pub(crate) fn start(options: &Options) -> Box<dyn Frontend> {
    OnePart::start(options, descent::read::<parser::Cb>)
}
