//! Source files, places in them, and problems found there.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

const BLOCK_BYTES: usize = 512;

/// The decoded text of a rule file or program.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    /// The byte offset of each line, found when a position is first needed.
    line_starts: OnceLock<Vec<usize>>,
    /// The number of characters before each block of `BLOCK_BYTES` bytes. A generated file may be one long line, and
    /// without this table each column in it would be counted from the start of the file.
    block_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// A file called `name` in messages.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<SourceFile> {
        let (name, text) = (name.into(), text.into());
        Arc::new(SourceFile { name, text, line_starts: OnceLock::new(), block_starts: OnceLock::new() })
    }

    /// The path or name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text. It may start with a byte-order mark, kept so that offsets match the file on disk.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and the column in characters, both from 1, of a byte offset.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let first = self.text.len() - crate::base::tokens::without_bom(&self.text).len();
            std::iter::once(first).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset).max(1);
        (line, self.characters_in(starts[line - 1]..offset) + 1)
    }

    fn characters_in(&self, range: Range<usize>) -> usize {
        if range.len() <= BLOCK_BYTES || range.end > self.text.len() {
            return self.text.get(range).map_or(0, |text| text.chars().count());
        }
        let bytes = self.text.as_bytes();
        // In UTF-8, each character has exactly one byte that is not a continuation byte. Counting those works even
        // where a block starts in the middle of a character.
        let count = |bytes: &[u8]| bytes.iter().filter(|&&byte| !matches!(byte, 0x80..0xc0)).count();
        let starts = self.block_starts.get_or_init(|| {
            let mut starts = vec![0];
            bytes.chunks(BLOCK_BYTES).for_each(|block| starts.push(starts[starts.len() - 1] + count(block)));
            starts
        });
        let before = |at: usize| starts[at / BLOCK_BYTES] + count(&bytes[at - at % BLOCK_BYTES..at]);
        before(range.end) - before(range.start)
    }
}

/// A range of bytes in a file.
#[derive(Clone, Debug)]
pub struct Location {
    /// The file.
    pub file: Arc<SourceFile>,
    /// Byte offsets into its text.
    pub range: Range<usize>,
}

impl Location {
    /// The text at this location.
    pub fn text(&self) -> &str {
        self.file.text().get(self.range.clone()).unwrap_or_default()
    }
}

/// A piece of a program on one line, shortened if it is long.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 48;
    let mut follows_space = false;
    let mut characters = text.trim().chars().filter_map(|character| {
        let is_repeated = std::mem::replace(&mut follows_space, character.is_whitespace()) && follows_space;
        (!is_repeated).then_some(if follows_space { ' ' } else { character })
    });
    let mut quote: String = characters.by_ref().take(LONGEST).collect();
    quote.extend(characters.next().map(|_| '…'));
    quote
}

/// Whether a diagnostic stands in the way of acceptance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// A mistake in a rule file.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Whether the rules can still run.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong. Absent if the mistake is in no file, as when the caller drops a rule that does not exist.
    pub location: Option<Location>,
    /// Other places that bear on it.
    pub related: Vec<(Location, String)>,
    /// How to mend it.
    pub help: Option<String>,
}
