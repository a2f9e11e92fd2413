//! A rule set as inference rules.

mod html;
mod latex;
mod layout;
mod text;

pub(crate) use html::{fragment, html};
pub(crate) use latex::latex;
pub(crate) use text::{markdown, text};
