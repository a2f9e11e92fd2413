//! The list of languages.

use crate::frontend::{Frontend, Options};

/// A language that programs can be written in.
pub struct Language {
    /// Its name after `.frontend`.
    pub name: &'static str,
    /// Its file extensions in lower case, each with the shipped rule set that checks such files by default.
    pub extensions: &'static [(&'static str, &'static str)],
    /// Makes the front end, once for a whole run.
    pub start: fn(&Options) -> Box<dyn Frontend>,
}

/// Every language.
#[rustfmt::skip]
pub const LANGUAGES: &[Language] = &[
    Language { name: "jvm", extensions: crate::jvm::EXTENSIONS, start: crate::jvm::start },
    Language { name: "cb", extensions: &[("cb", "cb")], start: crate::cb::start },
    Language { name: "tal0", extensions: &[("tal", "tal0")], start: crate::tal0::start },
    Language { name: "c0", extensions: crate::c0::EXTENSIONS, start: crate::c0::start },
    Language { name: "sexp", extensions: &[("sexp", "")], start: crate::sexp::start },
    Language { name: "json", extensions: &[("json", "")], start: crate::json::start },
    Language { name: "sv", extensions: &[("sv", "sv"), ("v", "sv")], start: crate::sv::start },
];
