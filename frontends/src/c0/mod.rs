//! C0, its teaching subsets L1 to L4, and its extension C1.

mod builder;
mod level;
mod lexer;
mod library;
mod literals;
mod loader;
mod parser;
mod source;
mod token;

use crate::base::frontend::OnePart;
use crate::base::language::Language;

pub(crate) const LANGUAGE: Language = Language {
    name: "c0",
    extensions: &[("c0", "c0"), ("l1", "c0"), ("l2", "c0"), ("l3", "c0"), ("l4", "c0"), ("c1", "c1")],
    options: &[],
    views: &[],
    start: |options| OnePart::start(options, loader::load),
};
