//! Says which neighbours in a production are printed with no space between them, as people write `f(x, y)` and `-x`.

/// Whether the symbol at `at` touches the one before it. Each symbol is given as its text, if it is a literal.
pub(crate) fn is_glued(symbols: &[Option<&str>], at: usize) -> bool {
    let is_mark = |text: &str| !text.contains(|it: char| it.is_ascii_alphanumeric() || "{}|".contains(it));
    match (symbols[at - 1], symbols[at]) {
        (Some("(" | "[" | "⟨"), _) | (_, Some(")" | "]" | "⟩" | "," | ";" | ".")) | (Some("{"), Some("}")) => true,
        // A call or an index.
        (None, Some("(" | "[")) => true,
        // The dot of `e.field`, and not that of `∀a. t`.
        (Some("."), _) => symbols[0].is_none(),
        // `-x`, but not the `-> e` or `= e` that ends a longer phrase.
        (Some(prefix), None) => at == 1 && is_mark(prefix) && !prefix.ends_with(['>', '=', ':']),
        (None, Some(postfix)) => symbols.len() == 2 && is_mark(postfix),
        _ => false,
    }
}
