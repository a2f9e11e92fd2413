//! A place in a program, as `--at` gives it.

use std::str::FromStr;

use rulecheck_engine::Node;
use rulecheck_frontends::Places;

#[derive(Clone, Debug)]
pub(crate) enum Position {
    Text {
        line: usize,
        column: usize,
    },
    /// A function or method, and perhaps an offset in its code.
    Named(String, Option<usize>),
}

impl Position {
    /// The size of a node that is at this position in `file`, by which the innermost such node can be chosen. A node
    /// that matches by name has size 0.
    pub(super) fn size_of(&self, node: Node, places: &dyn Places, file: &str) -> Option<usize> {
        let place = places.place(node);
        match self {
            Position::Text { line, column } => {
                let text = place.text.filter(|text| text.file.name() == file)?;
                let [start, end] = [text.range.start, text.range.end].map(|offset| text.file.line_and_column(offset));
                (start..end).contains(&(*line, *column)).then_some(text.range.len())
            }
            Position::Named(name, offset) => {
                let Some(code) = place.code else {
                    return (offset.is_none() && places.title(node)? == *name).then_some(0);
                };
                let method = code.method?;
                let is_named = method == *name || method.split('(').next() == Some(name);
                (is_named && offset.is_none_or(|_| code.instruction.is_some() && code.offset == *offset)).then_some(0)
            }
        }
    }
}

impl FromStr for Position {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Position, Self::Err> {
        const EXPECTED: &str = "expected LINE:COLUMN, both from 1, or NAME, or NAME@OFFSET";
        if text.is_empty() || text.starts_with(|first: char| first.is_ascii_digit()) {
            let number = |digits: &str| digits.parse().ok().filter(|&number| number > 0).ok_or(EXPECTED);
            let (line, column) = text.split_once(':').ok_or(EXPECTED)?;
            return Ok(Position::Text { line: number(line)?, column: number(column)? });
        }
        match text.rsplit_once('@') {
            Some((name, offset)) => Ok(Position::Named(name.to_owned(), Some(offset.parse().or(Err(EXPECTED))?))),
            None => Ok(Position::Named(text.to_owned(), None)),
        }
    }
}
