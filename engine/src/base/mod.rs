//! What every later stage works with: values and the store of terms, source files, the facts that a front end makes and
//! the schema that they follow, and the token stream that all nom parsers read.

mod facts;
mod schema;
mod source;
mod stack;
mod terms;
pub mod tokens;
mod value;

pub use {facts::*, schema::*, source::*, stack::*, terms::*, value::*};
