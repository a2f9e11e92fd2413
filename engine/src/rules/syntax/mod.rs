//! From rule files to syntax trees.
//!
//! | module | job |
//! |---|---|
//! | `lexer`, `brackets` | Split a file into tokens, and match its brackets. |
//! | `parser` | Parses a file item by item, and words its syntax errors. |
//! | `items`, `premises`, `expressions` | The grammar, from directives and rules down to values. |
//! | `grammars` | The same for `.syntax` and the directives that go with it. |
//! | `dotted` | Refuses names such as `geo.city`. |
//! | `ast`, `productions` | The trees that the parser makes. |
//! | `loader` | Follows `.include`, `.extends` and `.frontend`, and merges the files into one program. |
//! | `language`, `implied` | Merge the files' grammars, and write out the declarations that they imply. |
//! | `hiding` | Lets a variant keep a name that its base gained later. |
//! | `problems` | Collects errors and warnings, for this stage and for `check`. |

pub(crate) mod ast;
mod brackets;
mod dotted;
mod expressions;
mod grammars;
mod hiding;
mod implied;
mod items;
mod language;
mod lexer;
mod loader;
mod parser;
mod premises;
mod problems;
pub(crate) mod productions;

pub(crate) use language::Language;
pub use loader::RuleFiles;
pub(crate) use loader::{Program, load};
pub(crate) use parser::parse;
pub(crate) use problems::{Draft, Problems, counted};
