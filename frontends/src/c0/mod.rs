//! C0, its teaching subsets L1 to L4, and its extension C1.

mod builder;
mod level;
mod lexer;
mod library;
mod literals;
mod loader;
mod parser;
mod token;

use crate::frontend::{Frontend, OnePart, Options};

/// Each extension, with the rules that check it.
pub(crate) const EXTENSIONS: &[(&str, &str)] =
    &[("c0", "c0"), ("l1", "c0"), ("l2", "c0"), ("l3", "c0"), ("l4", "c0"), ("c1", "c1")];

pub(crate) fn start(options: &Options) -> Box<dyn Frontend> {
    OnePart::start(options, loader::load)
}
