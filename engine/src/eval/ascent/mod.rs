//! Rules compiled to ascent: the generator, and what its programs need when they run.
//!
//! Each stratum becomes one ascent program, in which each rule of the plan is one ascent rule. Its relations hold no
//! rows. They are views of the tables that the interpreter also uses, so a program can be run again when more is asked
//! of it, and explanations read the same database after either executor.
//!
//! | module | job |
//! |---|---|
//! | `generate`, `program`, `functions` | Write the whole module, one stratum's ascent program, and one function. |
//! | `clauses`, `names` | Write the body of a rule, and choose Rust names that follow the rule file's. |
//! | `storage`, `rows`, `tuples` | Implement ascent's interface for custom relations on the engine's tables. |
//! | `support` | Everything that generated code refers to. |

mod clauses;
mod functions;
mod generate;
mod names;
mod program;
mod rows;
mod storage;
#[doc(hidden)]
pub mod support;
mod tuples;

pub(crate) use generate::generate;
