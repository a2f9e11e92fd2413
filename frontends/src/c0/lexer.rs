//! Text to tokens: blanks, nested comments, annotations and directives.

use std::ops::Range;

use rulecheck_engine::tokens::{Token, TokenKind, name_character, without_bom};

use super::level::Level;
use super::literals::{self, Malformed};
use super::token::Kind;

/// Why the lexer gave up.
pub(super) struct LexError {
    pub range: Range<usize>,
    pub message: String,
}

/// The tokens of `text`. If there is an error, they stop there with [`Kind::Invalid`].
pub(super) fn lex(text: &str, level: Level) -> (Vec<Token<Kind>>, Option<LexError>) {
    let at = text.len() - without_bom(text).len();
    let mut lexer = Lexer { text, at, level, mode: Mode::Code, tokens: Vec::with_capacity(text.len() / 3) };
    let error = lexer.run().err();
    let (mut tokens, end) = (lexer.tokens, text.len() as u32);
    if let Some(LexError { range, .. }) = &error {
        tokens.push(Token { kind: Kind::Invalid, start: lexer.at as u32, end: range.end.max(lexer.at) as u32 });
    }
    tokens.push(Token { kind: Kind::End, start: end, end });
    (tokens, error)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Code,
    LineAnnotation,
    BlockAnnotation { start: usize },
}

struct Lexer<'t> {
    text: &'t str,
    at: usize,
    level: Level,
    mode: Mode,
    tokens: Vec<Token<Kind>>,
}

const NO_FINAL_NEWLINE: &str = "the last line of the file needs a line break at its end";

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
}

impl Lexer<'_> {
    fn run(&mut self) -> Result<(), LexError> {
        while self.at < self.text.len() {
            self.step()?;
        }
        match self.mode {
            Mode::Code => Ok(()),
            Mode::LineAnnotation => Err(self.error((0, NO_FINAL_NEWLINE))),
            Mode::BlockAnnotation { start } => Err(LexError {
                range: start..start + 3,
                message: "this annotation is never closed with `@*/`".to_owned(),
            }),
        }
    }

    /// Takes one token, blank or comment.
    #[inline]
    fn step(&mut self) -> Result<(), LexError> {
        let rest = &self.text.as_bytes()[self.at..];
        match rest {
            [b'\n', ..] if self.mode == Mode::LineAnnotation => self.switch(Mode::Code, Kind::AnnotationEnd, 1),
            [byte, ..] if is_blank(*byte) => self.skip(1),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let length = word_length(rest);
                self.push(Kind::of_word(&rest[..length]), length)
            }
            [b'0'..=b'9', ..] => self.literal(Kind::Number, literals::number(self.rest()).map(|(length, _)| length)),
            [b'\'', ..] => self.literal(Kind::CharLiteral, literals::character(self.rest())),
            [b'"', ..] => self.strings(),
            [b'/', b'/' | b'*', b'@', ..] if self.level >= Level::C0 => self.open_annotation(rest[1] == b'/'),
            [b'/', b'/', ..] => self.skip(self.rest_of_line()?),
            [b'/', b'*', ..] => self.block_comment(),
            [b'@', b'*', b'/', ..] if matches!(self.mode, Mode::BlockAnnotation { .. }) => {
                self.switch(Mode::Code, Kind::AnnotationEnd, 3)
            }
            [b'@', ..] if self.mode != Mode::Code => self.skip(1),
            [b'@', ..] => Err(self.error((1, "`@` belongs in an annotation, which starts with `//@` or `/*@`"))),
            [b'#', ..] if self.mode == Mode::Code => self.directive(),
            [b'\\', word @ ..] => match &word[..word_length(word)] {
                b"result" => self.push(Kind::Result, 7),
                b"length" => self.push(Kind::Length, 7),
                b"hastag" => self.push(Kind::HasTag, 7),
                other => Err(self.error((other.len() + 1, "`\\` can only start `\\result`, `\\length` or `\\hastag`"))),
            },
            _ => match Kind::of_mark(rest) {
                Some((kind, length)) => self.push(kind, length),
                None => Err(self.stray_character()),
            },
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn error(&self, (length, message): Malformed) -> LexError {
        LexError { range: self.at..self.at + length, message: message.to_owned() }
    }

    fn stray_character(&self) -> LexError {
        let stray = self.rest().chars().next().unwrap_or_default();
        let message = format!("{} cannot stand here", name_character(stray));
        LexError { range: self.at..self.at + stray.len_utf8(), message }
    }

    #[inline]
    fn skip(&mut self, length: usize) -> Result<(), LexError> {
        self.at += length;
        Ok(())
    }

    #[inline]
    fn push(&mut self, kind: Kind, length: usize) -> Result<(), LexError> {
        if kind.first_level() > self.level {
            return Err(self.above_level(kind, length));
        }
        self.tokens.push(Token { kind, start: self.at as u32, end: (self.at + length) as u32 });
        self.skip(length)
    }

    #[cold]
    fn above_level(&self, kind: Kind, length: usize) -> LexError {
        let what = match kind {
            Kind::CharLiteral | Kind::StringLiteral | Kind::Directive => kind.describe().to_owned(),
            _ => format!("`{}`", &self.rest()[..length]),
        };
        let message = format!("{what} cannot be used in {:?}: it needs {:?}", self.level, kind.first_level());
        LexError { range: self.at..self.at + length, message }
    }

    fn literal(&mut self, kind: Kind, length: Result<usize, Malformed>) -> Result<(), LexError> {
        self.push(kind, length.map_err(|malformed| self.error(malformed))?)
    }

    /// Strings with only blanks between them are one token.
    fn strings(&mut self) -> Result<(), LexError> {
        let ends_annotation = |byte: u8| byte == b'\n' && self.mode == Mode::LineAnnotation;
        let mut length = 0;
        loop {
            let gap = self.rest().bytes().skip(length).take_while(|&byte| is_blank(byte) && !ends_annotation(byte));
            let start = length + gap.count();
            if !self.rest()[start..].starts_with('"') {
                return self.push(Kind::StringLiteral, length);
            }
            match literals::string(&self.rest()[start..]) {
                Ok(piece) => length = start + piece,
                Err(malformed) => {
                    self.at += start;
                    return Err(self.error(malformed));
                }
            }
        }
    }

    fn switch(&mut self, mode: Mode, kind: Kind, length: usize) -> Result<(), LexError> {
        self.mode = mode;
        self.push(kind, length)
    }

    fn open_annotation(&mut self, is_line: bool) -> Result<(), LexError> {
        if self.mode != Mode::Code {
            return Err(self.error((3, "an annotation cannot start inside another")));
        }
        let mode = if is_line { Mode::LineAnnotation } else { Mode::BlockAnnotation { start: self.at } };
        self.switch(mode, Kind::AnnotationStart, 3)
    }

    /// The number of bytes before the next line break, which must exist.
    fn rest_of_line(&self) -> Result<usize, LexError> {
        self.rest().find('\n').ok_or_else(|| self.error((self.rest().len(), NO_FINAL_NEWLINE)))
    }

    /// A directive goes on past each line break that has a backslash right before it.
    fn directive(&mut self) -> Result<(), LexError> {
        let rest = self.rest();
        let end = rest.match_indices('\n').map(|(at, _)| at).find(|&at| !rest[..at].ends_with('\\'));
        self.push(Kind::Directive, end.ok_or_else(|| self.error((rest.len(), NO_FINAL_NEWLINE)))?)
    }

    fn block_comment(&mut self) -> Result<(), LexError> {
        let (rest, mut length, mut depth) = (self.rest().as_bytes(), 2, 1_usize);
        while depth > 0 {
            (length, depth) = match &rest[length..] {
                [b'*', b'/', ..] => (length + 2, depth - 1),
                [b'/', b'*', ..] => (length + 2, depth + 1),
                [b'\n', ..] if self.mode == Mode::LineAnnotation => {
                    return Err(self.error((2, "a comment inside a `//@` annotation must end on the same line")));
                }
                [] => return Err(self.error((2, "this comment is never closed; each `/*` needs a `*/` of its own"))),
                _ => (length + 1, depth),
            };
        }
        self.skip(length)
    }
}
