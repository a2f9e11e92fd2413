//! Reports, derivations and rules, as text, LaTeX and HTML for people and as JSON and SARIF for programs.

pub(crate) mod derivation;
mod formula;
pub(crate) mod html;
pub(crate) mod json;
mod latex;
pub(crate) mod sarif;
mod snippet;
mod text;
pub(crate) mod typeset;

pub(crate) use text::{Style, counted, facts, file_and_line, position};

/// Text that is safe to send to a terminal: control characters other than the line feed become visible.
pub(crate) fn printable(text: &str) -> String {
    if text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    annotate_snippets::normalize_untrusted_str(&without_c1_controls(text))
}

/// annotate-snippets lets these through. Their stand-in has the same length in UTF-8, so offsets stay right.
fn without_c1_controls(text: &str) -> String {
    text.replace(|character| matches!(character, '\u{80}'..='\u{9f}'), "¿")
}
