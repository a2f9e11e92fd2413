//! Characters that a reader cannot see, or takes for others.

/// A character as a message names it. Its code is given, as it may be invisible or look like another.
pub fn name_character(character: char) -> String {
    let (code, is_visible) = (u32::from(character), !character.escape_debug().to_string().starts_with("\\u"));
    match character {
        _ if character.is_ascii_graphic() => format!("the character `{character}`"),
        '\u{a0}' | '\u{202f}' => format!("the no-break space U+{code:04X}"),
        _ if is_visible && !character.is_control() => format!("the character `{character}` (U+{code:04X})"),
        _ => format!("the invisible character U+{code:04X}"),
    }
}

/// What to add to a message that quotes `text`, if a character in it is easily taken for another or overlooked.
pub fn note_odd_character(text: &str) -> String {
    let is_odd = |c: &char| !(c.is_ascii_graphic() || c.is_ascii_whitespace() || c.is_alphanumeric());
    text.chars().take(40).find(is_odd).map(|odd| format!(", which has {}", name_character(odd))).unwrap_or_default()
}

/// The text after its byte-order mark, if it has one.
pub fn without_bom(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}
