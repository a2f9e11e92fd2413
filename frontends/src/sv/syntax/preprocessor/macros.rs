//! Text macros: their definitions, their arguments, and the substitution of one into the other.

use crate::sv::syntax::lexer::{Lexeme, is_word_part, lexeme};

#[derive(Debug, Default)]
pub struct Macro {
    /// Each parameter with its default, if the macro takes arguments.
    pub parameters: Option<Vec<(String, Option<String>)>>,
    pub body: String,
}

/// The next piece of a text that need not be made of tokens yet.
pub fn piece(text: &str) -> (Option<Lexeme>, usize) {
    match lexeme(text) {
        // These are passed one character at a time, because expansion must look inside them. In `8'hN` the digits may
        // be a macro's argument, and an escaped name may contain a backtick.
        Ok((Lexeme::Based | Lexeme::Escaped, _)) => (None, 1),
        Ok((Lexeme::Comment, _)) if text.starts_with('(') => (None, 1),
        Ok((lexeme, length)) => (Some(lexeme), length),
        Err(_) if text.starts_with("`\\`\"") => (None, 4),
        Err(_) if text.starts_with("``") || text.starts_with("`\"") => (None, 2),
        Err(_) if text.starts_with("/*") => (None, text.len()),
        Err(_) => (None, text.chars().next().map_or(0, char::len_utf8)),
    }
}

/// The text up to the first line end without a backslash, with no comments, and the length read.
pub fn logical_line(text: &str) -> (String, usize) {
    let (mut line, mut rest, mut is_quoted) = (String::new(), text, false);
    while !rest.is_empty() && !rest.starts_with('\n') {
        if let Some(next) = rest.strip_prefix("\\\n").or_else(|| rest.strip_prefix("\\\r\n")) {
            line.push('\n');
            rest = next;
            continue;
        }
        let (kind, mut length) = if is_quoted && rest.starts_with('/') { (None, 1) } else { piece(rest) };
        match kind {
            Some(Lexeme::Space) => {
                length = 1;
                line.push(' ');
            }
            Some(Lexeme::LineComment) if rest[..length].trim_end_matches('\r').ends_with('\\') => {
                length = rest[..length].trim_end_matches('\r').len() - 1;
            }
            Some(Lexeme::LineComment | Lexeme::Comment) => line.push(' '),
            _ => {
                is_quoted ^= &rest[..length] == "`\"";
                line.push_str(&rest[..length]);
            }
        }
        rest = &rest[length..];
    }
    (line, text.len() - rest.len())
}

/// The items of `(a, b)` at the start of `text`, and the length read. `None` if the list is not closed.
pub fn arguments(text: &str) -> Option<(Vec<String>, usize)> {
    let (mut all, mut current, mut depth, mut rest) = (Vec::new(), String::new(), 0_usize, text.strip_prefix('(')?);
    while !rest.is_empty() {
        let (kind, length) = piece(rest);
        let (text_of_piece, after) = rest.split_at(length);
        rest = after;
        match text_of_piece {
            "," | ")" if depth == 0 => {
                all.push(trimmed(&std::mem::take(&mut current)));
                if text_of_piece == ")" {
                    return Some((all, text.len() - rest.len()));
                }
                continue;
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        current.push_str(if matches!(kind, Some(Lexeme::LineComment | Lexeme::Comment)) { " " } else { text_of_piece });
    }
    None
}

/// Without blanks around it, but for the one that ends an escaped name.
fn trimmed(text: &str) -> String {
    let ends_escaped = text.split_whitespace().next_back().is_some_and(|last| last.starts_with('\\'));
    format!("{}{}", text.trim(), if ends_escaped { " " } else { "" })
}

impl Macro {
    /// Reads what follows the name in a `` `define ``.
    pub fn parse(line: &str) -> Option<Macro> {
        if !line.starts_with('(') {
            return Some(Macro { parameters: None, body: trimmed(line) });
        }
        let (list, length) = arguments(line)?;
        let parameter = |text: &String| match text.split_once('=') {
            Some((name, default)) => (name.trim().to_owned(), Some(default.trim().to_owned())),
            None => (text.clone(), None),
        };
        let parameters = list.iter().filter(|text| !text.is_empty()).map(parameter).collect();
        Some(Macro { parameters: Some(parameters), body: trimmed(&line[length..]) })
    }

    /// The body with these arguments put in. It stops growing once it is longer than `limit`.
    pub fn expand(&self, given: &[String], limit: usize) -> Result<String, String> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        if given.len() > parameters.len() && given != [""] {
            return Err(format!("is given {} arguments, but takes {}", given.len(), parameters.len()));
        }
        let mut values = Vec::new();
        for (position, (name, default)) in parameters.iter().enumerate() {
            let argument = given.get(position);
            let value = argument.filter(|text| !text.is_empty()).or(default.as_ref()).or(argument);
            values.push((name.as_str(), value.ok_or_else(|| format!("needs an argument for `{name}`"))?.as_str()));
        }
        let value_of = |word: &str| values.iter().find(|(name, _)| *name == word).map(|(_, value)| *value);
        let (mut text, mut rest) = (String::new(), self.body.as_str());
        while !rest.is_empty() && text.len() <= limit {
            let (kind, length) = piece(rest);
            match &rest[..length] {
                "``" => {}
                "`\"" => text.push('"'),
                "`\\`\"" => text.push_str("\\\""),
                word if kind == Some(Lexeme::Word) => text.push_str(value_of(word).unwrap_or(word)),
                name if kind == Some(Lexeme::Directive) => {
                    text.push('`');
                    text.push_str(value_of(&name[1..]).unwrap_or(&name[1..]));
                }
                other => text.push_str(other),
            }
            rest = &rest[length..];
        }
        Ok(text)
    }
}

/// The name at the start of `text`, which may be empty.
pub fn leading_name(text: &str) -> &str {
    &text[..text.find(|character| !is_word_part(character)).unwrap_or(text.len())]
}
