//! C0, its teaching subsets L1 to L4, and its extension C1.

mod builder;
mod level;
mod lexer;
mod library;
mod literals;
mod loader;
mod parser;
mod token;

use rulecheck_engine::Schema;

use crate::frontend::{Frontend, Input, Options, Part, ReadError};

/// Each extension, with the rules that check it.
pub(crate) const EXTENSIONS: &[(&str, &str)] =
    &[("c0", "c0"), ("l1", "c0"), ("l2", "c0"), ("l3", "c0"), ("l4", "c0"), ("c1", "c1")];

struct C0;

pub(crate) fn start(_: &Options) -> Box<dyn Frontend> {
    Box::new(C0)
}

impl Frontend for C0 {
    fn open<'a>(&'a self, input: &'a Input<'a>, schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError> {
        Ok(vec![Box::new(move || loader::load(input, schema))])
    }
}
