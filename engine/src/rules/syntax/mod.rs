//! From rule files to syntax trees: lexing, parsing, and gathering the files that a rule set is made of.

pub(crate) mod ast;
mod brackets;
mod expressions;
mod items;
mod lexer;
mod loader;
mod parser;
mod premises;
mod problems;

pub use loader::RuleFiles;
pub(crate) use loader::{Program, load};
pub(crate) use parser::parse;
pub(crate) use problems::{Draft, Problems, counted};
