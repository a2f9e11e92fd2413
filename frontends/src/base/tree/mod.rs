//! What S-expressions and JSON share: a tree of text, read as the rule file's own declarations say.

mod forms;
pub(crate) mod items;
mod shapes;
