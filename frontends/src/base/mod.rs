//! What all front ends share: their interface to rulecheck, and the tools that they read text with.

pub(crate) mod by_grammar;
pub(crate) mod descent;
pub(crate) mod encoding;
pub(crate) mod frontend;
pub(crate) mod language;
pub(crate) mod missing;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod text;
pub(crate) mod tree;
pub(crate) mod view;
