//! The files of one program, laid end to end so that a place in any of them is two numbers.

use std::ops::Range;
use std::sync::Arc;

use rulecheck_engine::SourceFile;

use crate::base::frontend::{ReadError, ReadErrorKind};
use crate::base::text::Spans;

/// A range of offsets in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl From<Range<u32>> for Span {
    fn from(range: Range<u32>) -> Span {
        Span { start: range.start, end: range.end }
    }
}

pub struct Sources {
    /// Each file with its first offset.
    files: Vec<(u32, Arc<SourceFile>)>,
    /// The places of nodes, in files numbered as here.
    pub spans: Spans,
}

impl Sources {
    /// `file` starts at offset 0.
    pub fn new(file: &Arc<SourceFile>) -> Self {
        Sources { files: vec![(0, Arc::clone(file))], spans: Spans::new(Arc::clone(file)) }
    }

    /// Adds a file and returns its first offset.
    pub fn add(&mut self, file: &Arc<SourceFile>) -> u32 {
        let start = self.files.last().map_or(0, |(start, last)| start + last.text().len() as u32 + 1);
        self.files.push((start, Arc::clone(file)));
        self.spans.add_file(Arc::clone(file));
        start
    }

    /// The number of the file in which a span starts, and its bytes there. One that leaves the file is cut short.
    #[inline]
    pub fn locate(&self, span: Span) -> (u32, Range<u32>) {
        let number = self.files.partition_point(|(start, _)| *start <= span.start) - 1;
        let (first, file) = &self.files[number];
        let (start, length) = (span.start - first, file.text().len() as u32);
        let end = span.end.checked_sub(*first).filter(|end| (start..=length).contains(end));
        (number as u32, start..end.unwrap_or(start))
    }

    pub fn file_of(&self, span: Span) -> (&Arc<SourceFile>, Range<usize>) {
        let (number, range) = self.locate(span);
        (&self.files[number as usize].1, range.start as usize..range.end as usize)
    }

    pub fn error(&self, kind: ReadErrorKind, span: Span, message: impl Into<String>) -> ReadError {
        let (file, range) = self.file_of(span);
        ReadError::at(kind, file, range, message.into())
    }

    /// "line 3", or "defs.svh:3" outside the first file.
    pub fn describe(&self, span: Span) -> String {
        let (file, range) = self.file_of(span);
        let (line, _) = file.line_and_column(range.start);
        if Arc::ptr_eq(file, &self.files[0].1) { format!("line {line}") } else { format!("{}:{line}", file.name()) }
    }
}
