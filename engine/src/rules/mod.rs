//! The rule language, from the text of a rule file to checked rules and back to text.
//!
//! | module | job |
//! |---|---|
//! | `builtins` | Defines each operator and built-in function. |
//! | `core` | The checked rules: the small language that every later stage reads. |
//! | `syntax` | Parses rule files, and gathers those that make up a rule set. |
//! | `check` | Resolves names, checks types and modes, lowers conveniences to the core, and finds strata. |
//! | `notation` | Prints values, facts and premises as the rule file says that they are written. |
//! | `typeset`, `outline` | Set the rules out as on paper, and list where their parts stand. |

pub(crate) mod builtins;
pub(crate) mod check;
mod core;
pub(crate) mod notation;
pub(crate) mod outline;
pub(crate) mod syntax;
pub(crate) mod typeset;

pub use self::core::*;
