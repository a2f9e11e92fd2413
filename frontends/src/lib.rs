//! The front ends of rulecheck. Each turns one language's text or bytes into facts, as its schema describes them.
//! They parse and elaborate; they never judge.
//!
//! This crate is a part of `rulecheck`, which is the one to use. Its items are public for rulecheck's own crates, and
//! may change in any release.

mod schemas;

#[doc(hidden)]
pub use schemas::schema;

#[cfg(feature = "parsers")]
mod c0;
#[cfg(feature = "parsers")]
mod cb;
#[cfg(feature = "parsers")]
mod descent;
#[cfg(feature = "parsers")]
mod encoding;
#[cfg(feature = "parsers")]
mod frontend;
#[cfg(feature = "parsers")]
mod json;
#[cfg(feature = "parsers")]
mod jvm;
#[cfg(feature = "parsers")]
mod names;
#[cfg(feature = "parsers")]
mod registry;
#[cfg(feature = "parsers")]
mod sexp;
#[cfg(feature = "parsers")]
mod sv;
#[cfg(feature = "parsers")]
mod tal0;
#[cfg(feature = "parsers")]
mod text;
#[cfg(feature = "parsers")]
mod tree;

#[cfg(feature = "parsers")]
#[doc(hidden)]
pub use {encoding::*, frontend::*, registry::*, text::*};
