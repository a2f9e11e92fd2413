//! What every later stage works with.
//!
//! | module | job |
//! |---|---|
//! | `value`, `terms` | Represent every value as one word, and store the symbols and terms that such words refer to. |
//! | `schema` | Declares the types and relations of a rule set. |
//! | `facts` | Holds the input facts that a front end makes of a program. |
//! | `source` | Source files, places in them, and the mistakes found in rule files. |
//! | `tokens` | The token stream that all nom parsers read, whether of rule files or of programs. |
//! | `precedence` | Says how tightly an operator binds. |
//! | `spelling` | Finds the names that a misspelt one is near. |
//! | `stack` | Lets recursion go deeper than the thread's stack. |

mod facts;
mod precedence;
mod schema;
mod source;
mod spelling;
mod stack;
mod terms;
pub mod tokens;
mod value;

pub(crate) use precedence::*;
pub use {facts::*, schema::*, source::*, spelling::*, stack::*, terms::*, value::*};
