//! Runs nom parsers over binary data, and says at which offset one fails.

use std::ops::Range;

use nom::Parser;

use crate::base::frontend::{CodePlace, Place, ReadError, ReadErrorKind};

/// Why some bytes cannot be read.
#[derive(Clone, Debug)]
pub(super) struct Malformed {
    pub offset: usize,
    pub message: String,
    /// Whether they may be well formed, but are too many.
    pub is_limit: bool,
}

impl Malformed {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Malformed { offset, message: message.into(), is_limit: false }
    }

    /// An entry of an archive that expands to more than `limit` bytes.
    pub fn too_large(offset: usize, limit: u64) -> Self {
        let message = format!("this entry is larger than the limit of {limit} bytes (--max-class-size raises it)");
        Malformed { offset, message, is_limit: true }
    }
}

pub(super) struct Reader<'a> {
    rest: &'a [u8],
    end: usize,
    /// What the bytes are, for messages.
    whole: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Reader::within(bytes, 0..bytes.len(), "the class file")
    }

    /// Reads a range of `bytes`. Offsets still count from the start of `bytes`.
    pub fn within(bytes: &'a [u8], range: Range<usize>, whole: &'static str) -> Self {
        Reader { end: range.end, rest: bytes.get(range).unwrap_or_default(), whole }
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Runs a parser that can fail only for want of bytes.
    #[inline]
    pub fn read<T>(
        &mut self,
        what: &str,
        mut parser: impl Parser<&'a [u8], Output = T, Error = ()>,
    ) -> Result<T, Malformed> {
        let (rest, value) = parser.parse(self.rest).map_err(|_| self.cut_short(what))?;
        self.rest = rest;
        Ok(value)
    }

    /// Most of a class file is single bytes and words, and nom's parsers of those are not inlined.
    #[inline(always)]
    pub fn byte(&mut self, what: &str) -> Result<u8, Malformed> {
        self.array(what).map(u8::from_be_bytes)
    }

    #[inline(always)]
    pub fn word(&mut self, what: &str) -> Result<u16, Malformed> {
        self.array(what).map(u16::from_be_bytes)
    }

    /// Reads a length of four bytes, and then that many bytes.
    #[inline(always)]
    pub fn sized(&mut self, what: &str) -> Result<&'a [u8], Malformed> {
        let split = |(length, rest): (&[u8; 4], &'a [u8])| rest.split_at_checked(u32::from_be_bytes(*length) as usize);
        let (bytes, rest) = self.rest.split_first_chunk().and_then(split).ok_or_else(|| self.cut_short(what))?;
        self.rest = rest;
        Ok(bytes)
    }

    #[inline(always)]
    fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N], Malformed> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(|| self.cut_short(what))?;
        self.rest = rest;
        Ok(*bytes)
    }

    #[cold]
    fn cut_short(&self, what: &str) -> Malformed {
        Malformed::new(self.offset(), format!("{} ends in the middle of {what}", self.whole))
    }

    pub fn finish(self) -> Result<(), Malformed> {
        if self.is_empty() {
            return Ok(());
        }
        Err(Malformed::new(self.offset(), format!("{} should end here, but goes on to byte {}", self.whole, self.end)))
    }
}

/// The error for a file or archive entry that cannot be read.
pub(super) fn unreadable(file: &str, Malformed { offset, message, is_limit }: Malformed) -> ReadError {
    let code = CodePlace { class: file.to_owned(), offset: Some(offset), ..CodePlace::default() };
    let kind = if is_limit { ReadErrorKind::Unchecked } else { ReadErrorKind::Syntax };
    ReadError::new(kind, message, Place { text: None, code: Some(code) })
}
