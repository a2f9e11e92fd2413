//! TAL-0, a typed assembly language with integers, labels and jumps.

mod code;
mod items;
mod lexer;
mod parser;
mod types;

use rulecheck_engine::Schema;
use rulecheck_engine::parsing::{Nesting, Tokens};

use crate::frontend::{Frontend, Input, Options, Part, Program, ReadError};
use crate::text::decode;
use parser::Parser;

struct Tal0;

pub(crate) fn start(_: &Options) -> Box<dyn Frontend> {
    Box::new(Tal0)
}

impl Frontend for Tal0 {
    fn open<'a>(&'a self, input: &'a Input<'a>, schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError> {
        Ok(vec![Box::new(move || read(input, schema))])
    }
}

fn read<'a>(input: &Input, schema: &'a Schema) -> Result<Program<'a>, ReadError> {
    let file = decode(input.path, input.bytes);
    let tokens = lexer::tokens(&file)?;
    let nesting = Nesting::default();
    let mut parser = Parser::new(&file, schema, &nesting);
    let (_, root) = parser.program(Tokens::new(&tokens)).map_err(|failure| ReadError::from_parser(&file, failure))?;
    parser.facts.add_root(root);
    Ok(Program::new(parser.facts, parser.spans))
}
