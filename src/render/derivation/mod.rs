//! Derivations, in each format. None of them recurses over a tree.

mod html;
mod json;
mod labels;
mod latex;
mod text;

pub(crate) use {html::html, json::json, latex::latex, text::text};
