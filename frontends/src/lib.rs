//! The front ends of rulecheck. Each turns one language's text or bytes into facts, as its schema describes them.
//! They parse and elaborate; they never judge.
//!
//! A language is a folder with a `schema.dl` and a module that defines `LANGUAGE`, which gives its extensions, options
//! and views. It uses `base` and no other language, and only this file names it.
//!
//! This crate is a part of `rulecheck`, which is the one to use. Its items are public for rulecheck's own crates, and
//! may change in any release.

#[cfg(feature = "parsers")]
mod base;
#[cfg(feature = "parsers")]
mod c0;
#[cfg(feature = "parsers")]
mod cb;
#[cfg(feature = "parsers")]
mod grammar;
#[cfg(feature = "parsers")]
mod json;
#[cfg(feature = "parsers")]
mod jvm;
#[cfg(feature = "parsers")]
mod sexp;
#[cfg(feature = "parsers")]
mod sv;
#[cfg(feature = "parsers")]
mod tal0;

#[cfg(feature = "parsers")]
#[doc(hidden)]
pub use base::{encoding::*, frontend::*, language::*, missing::*, options::*, text::*, view::*};

/// Lists the schemas apart from the languages, because the build of the shipped rules has no feature `parsers`.
/// It leaves the `mod` lines to be written out, as rustfmt does not find the modules that a macro declares.
macro_rules! register {
    ($($name:ident),*) => {
        /// Every language, in the order in which messages and `--help` list their extensions and options.
        #[cfg(feature = "parsers")]
        #[doc(hidden)]
        pub const LANGUAGES: &[Language] = &[$($name::LANGUAGE),*];

        const SCHEMAS: &[(&str, &str)] =
            &[$((stringify!($name), include_str!(concat!(stringify!($name), "/schema.dl")))),*];
    };
}

register!(jvm, cb, tal0, c0, sexp, json, sv, grammar);

/// The text of the schema that `.frontend NAME` brings in.
#[doc(hidden)]
pub fn schema(frontend: &str) -> Option<&'static str> {
    SCHEMAS.iter().find(|(name, _)| *name == frontend).map(|(_, text)| *text)
}

/// The text of that front end's grammar, if it has one besides its parser. Variants can add to such a grammar.
#[doc(hidden)]
pub fn grammar(frontend: &str) -> Option<&'static str> {
    match frontend {
        "cb" => Some(include_str!("cb/grammar.dl")),
        "tal0" => Some(include_str!("tal0/grammar.dl")),
        _ => None,
    }
}

#[cfg(all(test, feature = "parsers"))]
mod tests {
    use super::*;

    #[test]
    fn each_language_is_named_after_its_folder() {
        assert!(LANGUAGES.iter().map(|language| language.name).eq(SCHEMAS.iter().map(|(folder, _)| *folder)));
    }

    #[test]
    fn no_two_options_share_a_key() {
        let keys: Vec<_> = LANGUAGES.iter().flat_map(|language| language.options).map(|option| option.key).collect();
        assert!(keys.iter().enumerate().all(|(index, key)| !keys[..index].contains(key)), "{keys:?}");
    }
}
