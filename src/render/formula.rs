//! Layout of formulas that all formats share.

use rulecheck_engine::{Formula, Role};

/// The formula in lines of at most `width` characters, as far as it has spaces in its notation to break at.
pub(super) fn wrapped(formula: &Formula, width: usize) -> Vec<Formula> {
    let (mut lines, mut line) = (Vec::new(), Formula::default());
    for phrase in phrases(formula, |text| text.ends_with(", ") || text.ends_with(". ")) {
        let pieces = if phrase.width() > width { phrases(&phrase, |text| text.ends_with(' ')) } else { vec![phrase] };
        for piece in pieces {
            if line.width() + piece.width() > width && !line.0.is_empty() {
                lines.push(std::mem::take(&mut line));
            }
            line.0.extend(piece.0);
        }
    }
    lines.push(line);
    lines
}

/// The formula, cut after each word of notation that `ends`.
fn phrases(formula: &Formula, ends: fn(&str) -> bool) -> Vec<Formula> {
    let (mut phrases, mut phrase) = (Vec::new(), Formula::default());
    for (role, text) in &formula.0 {
        if *role != Role::Notation {
            phrase.0.push((*role, text.clone()));
            continue;
        }
        for word in text.split_inclusive(' ') {
            phrase.0.push((*role, word.to_owned()));
            phrases.extend(ends(word).then(|| std::mem::take(&mut phrase)));
        }
    }
    phrases.extend((!phrase.0.is_empty()).then_some(phrase));
    phrases
}

/// The items in rows of at most `width`, with `gap` between two in a row.
pub(super) fn rows<T>(items: &[T], width_of: impl Fn(&T) -> usize, gap: usize, width: usize) -> Vec<&[T]> {
    let mut used = items.first().map_or(0, &width_of);
    let fits = |_: &T, next: &T| {
        let stays = used + gap + width_of(next) <= width;
        used = width_of(next) + if stays { used + gap } else { 0 };
        stays
    };
    items.chunk_by(fits).collect()
}

/// The formulas as one, with `separator` between them.
pub(super) fn joined(formulas: &[Formula], separator: &str) -> Formula {
    let parts: Vec<_> = formulas.iter().map(|formula| formula.0.as_slice()).collect();
    Formula(parts.join(&(Role::Notation, separator.to_owned())))
}

/// The name of a role in JSON, and its class in HTML.
pub(super) fn role_name(role: Role) -> &'static str {
    match role {
        Role::Notation => "notation",
        Role::Variable => "variable",
        Role::Name => "name",
        Role::Symbol => "symbol",
        Role::Program => "program",
        Role::Context => "context",
    }
}

/// A comment with each stretch between backquotes passed through `code`, and the rest through `prose`.
pub(super) fn with_code(text: &str, prose: impl Fn(&str) -> String, code: impl Fn(&str) -> String) -> String {
    text.split('`').enumerate().map(|(at, text)| if at % 2 == 0 { prose(text) } else { code(text) }).collect()
}
