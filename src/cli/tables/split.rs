//! Cuts the text of a facts file into rows and cells. It needs no store of terms, so it runs on all cores.

use std::borrow::Cow;
use std::ops::Range;

use rulecheck_engine::tokens::without_bom;
use rulecheck_engine::{Column, Type, Value};
use rulecheck_frontends::counted;

use crate::cli::tables::cell::{TextError, number};
use crate::cli::tables::layout::Layout;

const CHUNK_BYTES: usize = 1 << 17;

/// Some whole lines, split into cells.
#[derive(Default)]
pub(super) struct Chunk {
    pub rows: usize,
    pub values: Vec<Value>,
    /// The index in `values` and the bytes of each cell that is not a small number.
    pub unread: Vec<(usize, Range<usize>)>,
    /// What ended the chunk early.
    pub error: Option<TextError>,
}

pub(super) struct Splitter<'a> {
    pub text: &'a str,
    pub columns: &'a [Column],
    pub layout: &'a Layout,
}

impl Splitter<'_> {
    fn next_line(&self, from: usize) -> usize {
        let rest = self.text.as_bytes().get(from..).unwrap_or_default();
        rest.iter().position(|&byte| byte == b'\n').map_or(self.text.len(), |at| from + at + 1)
    }

    pub fn chunks(&self) -> Vec<Range<usize>> {
        let mut start = self.text.len() - without_bom(self.text).len();
        if self.layout.has_headers {
            start = self.next_line(start);
        }
        let mut chunks = Vec::new();
        while start < self.text.len() {
            // A quoted cell may span lines, so such a file cannot be cut at any of them.
            let end = if self.layout.is_quoted { self.text.len() } else { self.next_line(start + CHUNK_BYTES) };
            chunks.push(start..end);
            start = end;
        }
        chunks
    }

    pub fn split(&self, Range { mut start, end }: Range<usize>) -> Chunk {
        let (mut chunk, mut cells) = (Chunk::default(), Vec::new());
        while start < end && chunk.error.is_none() {
            cells.clear();
            match self.cells(start, &mut cells).and_then(|next| self.add_row(&cells, &mut chunk).map(|()| next)) {
                Ok(next) => start = next,
                Err(error) => chunk.error = Some(error),
            }
        }
        chunk
    }

    /// Finds the cells of the row that starts at `at`, and returns where the next row starts.
    fn cells(&self, mut at: usize, cells: &mut Vec<Range<usize>>) -> Result<usize, TextError> {
        let (bytes, delimiter) = (self.text.as_bytes(), self.layout.delimiter.as_bytes());
        let is_delimiter =
            |at: usize| bytes[at] == delimiter[0] && (delimiter.len() == 1 || bytes[at..].starts_with(delimiter));
        loop {
            let start = at;
            if self.layout.is_quoted && bytes.get(at) == Some(&b'"') {
                while bytes.get(at) == Some(&b'"') {
                    let length = self.text[at + 1..].find('"');
                    at += 2 + length.ok_or_else(|| (start..start + 1, "this value has no closing `\"`".to_owned()))?;
                }
            } else if delimiter != b"\t" && self.holds_term(cells.len()) {
                at = self.end_of_brackets(at, is_delimiter);
            }
            while at < bytes.len() && bytes[at] != b'\n' && !is_delimiter(at) {
                at += 1;
            }
            if bytes.get(at).is_none_or(|&byte| byte == b'\n') {
                cells.push(start..at - usize::from(bytes[start..at].ends_with(b"\r")));
                return Ok(at + 1);
            }
            cells.push(start..at);
            at += delimiter.len();
        }
    }

    fn holds_term(&self, cell: usize) -> bool {
        let index = self.layout.cells.as_ref().map_or(Some(cell), |cells| cells.iter().position(|&it| it == cell));
        let column = index.and_then(|index| self.columns.get(index));
        column.is_some_and(|column| !matches!(column.ty, Type::Number | Type::Symbol | Type::Node))
    }

    /// A term has commas and spaces of its own, which are no delimiters.
    fn end_of_brackets(&self, mut at: usize, is_delimiter: impl Fn(usize) -> bool) -> usize {
        let (bytes, mut depth, mut is_in_string) = (self.text.as_bytes(), 0, false);
        while bytes.get(at).is_some_and(|&byte| byte != b'\n') && (depth > 0 || !is_delimiter(at)) {
            match bytes[at] {
                b'\\' if is_in_string && matches!(bytes.get(at + 1), Some(b'"' | b'\\')) => at += 1,
                b'"' => is_in_string = !is_in_string,
                b'[' | b'(' | b'{' if !is_in_string => depth += 1,
                b']' | b')' | b'}' if !is_in_string => depth -= 1,
                _ => {}
            }
            at += 1;
        }
        at
    }

    fn add_row(&self, cells: &[Range<usize>], chunk: &mut Chunk) -> Result<(), TextError> {
        let (arity, end) = (self.columns.len(), cells[cells.len() - 1].end);
        let is_blank = cells.len() == 1 && self.text[cells[0].clone()].bytes().all(|byte| byte == b' ');
        if is_blank && !matches!(self.columns, [Column { ty: Type::Symbol, .. }]) {
            return Ok(());
        }
        let is_surplus = |cell: &&Range<usize>| !cell.is_empty() && (arity > 0 || &self.text[(*cell).clone()] != "()");
        let miscounted = |needed: usize| format!("this row has {}, but needs {needed}", counted(cells.len(), "value"));
        if let Some(surplus) = cells.iter().skip(arity).find(is_surplus).filter(|_| self.layout.cells.is_none()) {
            return Err((surplus.start..end, miscounted(arity)));
        }
        for (index, column) in self.columns.iter().enumerate() {
            let position = self.layout.cells.as_ref().map_or(index, |cells| cells[index]);
            let cell =
                cells.get(position).ok_or_else(|| (end..end, miscounted(arity.max(position.saturating_add(1)))))?;
            let small = || Value::small(number(&self.text[cell.clone()])?);
            let value = if column.ty == Type::Number { small() } else { None };
            if value.is_none() {
                chunk.unread.push((chunk.values.len(), cell.clone()));
            }
            chunk.values.push(value.unwrap_or_default());
        }
        chunk.rows += 1;
        Ok(())
    }

    /// The text of a cell without its quotes. If it had none, this also gives its offset in the file, so that an error
    /// can point inside it.
    pub fn unquoted(&self, range: Range<usize>) -> (Cow<'_, str>, Option<usize>) {
        let cell = &self.text[range.clone()];
        match cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).filter(|_| self.layout.is_quoted) {
            Some(inside) => (inside.replace("\"\"", "\"").into(), None),
            None => (cell.into(), Some(range.start)),
        }
    }
}
