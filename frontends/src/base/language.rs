//! All that rulecheck knows of a language.

use crate::base::frontend::Frontend;
use crate::base::options::{LanguageOption, Options};
use crate::base::view::View;

/// A language that programs can be written in.
pub struct Language {
    /// Its name after `.frontend`, which is also the name of its folder.
    pub name: &'static str,
    /// Its file extensions in lower case, each with the shipped rule set that checks such files by default, or `""`.
    pub extensions: &'static [(&'static str, &'static str)],
    /// The options that its front end reads. Each becomes a flag and a key of rulecheck.toml.
    pub options: &'static [LanguageOption],
    /// The commands that are for this language alone.
    pub views: &'static [View],
    /// Makes the front end, once for a whole run.
    pub start: fn(&Options) -> Box<dyn Frontend>,
}
