//! What every later stage works with: values and the store of terms, source files, the facts that a front end makes and
//! the schema that they follow, and the token stream that all nom parsers read.

pub(crate) mod facts;
pub(crate) mod schema;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod terms;
pub mod tokens;
pub(crate) mod value;
