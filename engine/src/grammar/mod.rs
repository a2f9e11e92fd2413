//! A language's syntax as data, and the parser and printer that are made of it.
//!
//! | module | job |
//! |---|---|
//! | `definition` | The grammar as its rule file gives it: tokens, sorts and productions. |
//! | `recipe` | Says how a production makes its value of its parts. |
//! | `lexer` | Splits text into tokens, by one automaton for them all. |
//! | `bnf` | Spells out lists and optional parts, which leaves plain rules. |
//! | `states` | Finds the LR(1) states of those rules. |
//! | `tables` | Makes the tables of those states, and settles their conflicts by precedence. |
//! | `automata` | Makes the lexer and the tables, or says what is wrong with the grammar. |
//! | `parser` | Reads a program into facts. |
//! | `recovery`, `expected` | Find the syntax errors of a program, and word each. |
//! | `unparser`, `spacing` | Print a tree so that the parser would read it back. |

mod automata;
mod bnf;
mod definition;
mod expected;
mod lexer;
mod parser;
mod recipe;
mod recovery;
mod spacing;
mod states;
mod tables;
mod token_set;
mod unparser;

pub(crate) use automata::{Clash, Defect};
pub use definition::Grammar;
pub(crate) use definition::{Comment, Part, Pattern, Production, Repeat, Sort, Symbol, Title, Token};
pub use parser::{Mistake, Reader};
pub(crate) use recipe::Recipe;
pub(crate) use spacing::is_glued;
pub(crate) use unparser::{Piece, Shape, Unparsed, Word};
