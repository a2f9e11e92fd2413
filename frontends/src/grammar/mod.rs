//! A language whose syntax its rule file gives.

use crate::base::by_grammar;
use crate::base::frontend::OnePart;
use crate::base::language::Language;

pub(crate) const LANGUAGE: Language = Language {
    name: "grammar",
    extensions: &[],
    options: &[],
    views: &[],
    start: |options| OnePart::start(options, by_grammar::read::<()>),
};
