//! SystemVerilog and Verilog.
//!
//! `syntax` preprocesses and parses a file. `elaborate` binds its names, evaluates its constants, unrolls its generate
//! blocks and states each expression as facts. What has no width in the rules' sense is counted in `skipped`.

mod elaborate;
mod library;
mod options;
mod skipped;
mod syntax;
mod widths;

use bumpalo::Bump;
use rulecheck_engine::Schema;

use crate::base::encoding::decode;
use crate::base::frontend::{Frontend, Input, Part, Program, ReadError};
use crate::base::language::Language;
use crate::base::options::Options;
use library::Library;
use options::{DEFINES, INCLUDE_PATHS, LIBRARIES, PARAMETERS};
use syntax::Reader;
use syntax::sources::Sources;
use syntax::token::Words;

pub(crate) const LANGUAGE: Language = Language {
    name: "sv",
    extensions: &[("sv", "sv"), ("v", "sv")],
    options: &[INCLUDE_PATHS, DEFINES, PARAMETERS, LIBRARIES],
    views: &[widths::VIEW],
    start,
};

struct SystemVerilog {
    options: Options,
    library: Library,
}

fn start(options: &Options) -> Box<dyn Frontend> {
    Box::new(SystemVerilog { options: options.clone(), library: Library::new(options.paths(&LIBRARIES)) })
}

impl Frontend for SystemVerilog {
    fn open<'a>(&'a self, input: &'a Input<'a>, schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError> {
        Ok(vec![Box::new(move || self.read(input, schema))])
    }
}

impl SystemVerilog {
    fn read<'s>(&self, input: &Input, schema: &'s Schema) -> Result<Program<'s>, ReadError> {
        self.library.open(input.files)?;
        let (file, arena) = (decode(input.path, input.bytes), Bump::new());
        let (words, sources) = (Words::new(&arena), Sources::new(&file));
        let mut reader = Reader { arena: &arena, options: &self.options, files: input.files, words, sources };
        let items = reader.items(&file, 0)?;
        elaborate::program(reader, &self.library, items, schema)
    }
}
