//! TAL-0, a typed assembly language with integers, labels and jumps.

mod code;
mod items;
mod lexer;
mod parser;
mod types;

use rulecheck_engine::Schema;
use rulecheck_engine::parsing::{Nesting, Tokens};

use crate::encoding::decode;
use crate::frontend::{Frontend, Input, OnePart, Options, Program, ReadError};
use parser::Parser;

pub(crate) fn start(_: &Options) -> Box<dyn Frontend> {
    Box::new(OnePart(read))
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
