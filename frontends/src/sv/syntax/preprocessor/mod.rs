//! Text to tokens, through macros, conditionals and included files.

mod conditionals;
mod expansion;
mod macros;

use std::path::PathBuf;
use std::rc::Rc;

use rulecheck_engine::SourceFile;
use rulecheck_engine::tokens::{Token, name_character, without_bom};
use rustc_hash::FxHashMap;

use super::Reader;
use super::lexer::{Lexeme, STRAY, lexeme};
use super::sources::Span;
use super::token::{Dialect, Kind};
use crate::base::frontend::{ReadError, ReadErrorKind};
use crate::sv::options::DEFINES;
use conditionals::Conditional;
use macros::{Macro, leading_name, logical_line, piece};

/// Where a text that is being read came from.
#[derive(Clone, Copy)]
enum Origin {
    /// A file that starts at this offset.
    File(u32),
    /// The use of a macro, which is the place of all its tokens.
    Macro(Span),
}

struct Frame<'a> {
    text: &'a str,
    position: usize,
    origin: Origin,
    /// The macro's name or the file's path.
    name: &'a str,
}

pub(super) struct Preprocessor<'r, 'a> {
    reader: &'r mut Reader<'a>,
    dialect: Dialect,
    frame: Frame<'a>,
    outer: Vec<Frame<'a>>,
    conditionals: Vec<Conditional>,
    macros: FxHashMap<&'a str, Rc<Macro>>,
    included: FxHashMap<PathBuf, (&'a str, u32)>,
    added_bytes: usize,
    tokens: Vec<Token<Kind>>,
}

type Done<T = ()> = Result<T, ReadError>;

impl<'r, 'a> Preprocessor<'r, 'a> {
    /// The tokens of `file`, which starts at the offset `start`.
    pub fn run(reader: &'r mut Reader<'a>, file: &SourceFile, start: u32, dialect: Dialect) -> Done<Vec<Token<Kind>>> {
        let define = |(name, body): &'a (String, String)| {
            (name.as_str(), Rc::new(Macro { parameters: None, body: body.clone() }))
        };
        let macros = reader.options.assignments(&DEFINES).iter().map(define).collect();
        let frame = Frame::of_file(reader.arena.alloc_str(file.text()), start, reader.arena.alloc_str(file.name()));
        let (outer, conditionals, tokens, included) = Default::default();
        let mut this =
            Preprocessor { reader, dialect, frame, outer, conditionals, macros, included, added_bytes: 0, tokens };
        loop {
            while !this.rest().is_empty() {
                this.step()?;
            }
            let Some(outer) = this.outer.pop() else { break };
            this.frame = outer;
        }
        if let Some(open) = this.conditionals.last() {
            return Err(this.mistake(open.place, "this conditional is never closed: expected `endif"));
        }
        this.push(Kind::EndOfFile, this.span_from(this.frame.position));
        Ok(this.tokens)
    }

    #[inline]
    fn rest(&self) -> &'a str {
        &self.frame.text[self.frame.position..]
    }

    #[inline]
    fn span_from(&self, start: usize) -> Span {
        match self.frame.origin {
            Origin::File(first) => Span { start: first + start as u32, end: first + self.frame.position as u32 },
            Origin::Macro(span) => span,
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, span: Span) {
        self.tokens.push(Token { kind, start: span.start, end: span.end });
    }

    fn mistake(&self, span: Span, message: impl Into<String>) -> ReadError {
        self.reader.sources.error(ReadErrorKind::Syntax, span, message)
    }

    #[inline]
    fn step(&mut self) -> Done {
        let (start, rest) = (self.frame.position, self.rest());
        if !self.is_active() {
            let (kind, length) = piece(rest);
            self.frame.position += length;
            return if kind == Some(Lexeme::Directive) { self.directive(&rest[1..length], start) } else { Ok(()) };
        }
        let (lexeme, length) = lexeme(rest).map_err(|why| {
            let first = rest.chars().next().unwrap_or_default();
            self.frame.position += first.len_utf8();
            let why = if why == STRAY { format!("{} {why}", name_character(first)) } else { why.to_owned() };
            self.mistake(self.span_from(start), why)
        })?;
        self.frame.position += length;
        let (text, words) = (&rest[..length], &mut self.reader.words);
        let kind = match lexeme {
            Lexeme::Space | Lexeme::LineComment | Lexeme::Comment => return Ok(()),
            Lexeme::Directive => return self.directive(&text[1..], start),
            Lexeme::Mark(kind) => kind,
            Lexeme::Word => words.classify(text, self.dialect),
            Lexeme::Escaped => Kind::Name(words.intern(&text[1..])),
            Lexeme::System => Kind::System(words.intern(text)),
            Lexeme::Number => Kind::Number(words.intern(text)),
            Lexeme::Based => Kind::Based(words.intern(text)),
            Lexeme::Real => Kind::Real(words.intern(text)),
            Lexeme::Text => {
                let quotes = if text.starts_with("\"\"\"") { 3 } else { 1 };
                Kind::Text(words.intern(&text[quotes..length - quotes]))
            }
        };
        self.push(kind, self.span_from(start));
        Ok(())
    }

    fn directive(&mut self, name: &'a str, start: usize) -> Done {
        let place = self.span_from(start);
        match name {
            "ifdef" | "ifndef" => self.open_conditional(name == "ifdef", place)?,
            "elsif" | "else" | "endif" => self.next_branch(name, place)?,
            "define" if !self.is_active() => drop(self.line()),
            _ if !self.is_active() => {}
            "define" => {
                let name = self.name(place)?;
                let definition = Macro::parse(&self.line());
                let definition = definition.ok_or_else(|| self.mistake(place, "the parameters need a closing `)`"))?;
                self.macros.insert(name, Rc::new(definition));
            }
            "undef" => {
                let name = self.name(place)?;
                self.macros.remove(name);
            }
            "undefineall" => self.macros.clear(),
            "include" => return self.include(start),
            "default_nettype" => {
                let kind = if self.name(place)? == "none" { Kind::ImplicitNetsOff } else { Kind::ImplicitNetsOn };
                self.push(kind, place);
            }
            "resetall" => self.push(Kind::ImplicitNetsOn, place),
            "begin_keywords" => {
                self.dialect = if self.line().contains("1364") { Dialect::Verilog } else { Dialect::SystemVerilog };
            }
            "end_keywords" => self.dialect = Dialect::SystemVerilog,
            "timescale" => self.timescale(),
            "pragma" | "line" | "unconnected_drive" | "default_decay_time" | "default_trireg_strength" => {
                self.line();
            }
            "celldefine" | "endcelldefine" | "nounconnected_drive" | "protect" | "endprotect" => {}
            "delay_mode_distributed" | "delay_mode_path" | "delay_mode_unit" | "delay_mode_zero" => {}
            "__FILE__" | "__LINE__" => {
                let (file, range) = self.reader.sources.file_of(place);
                let kind = match name {
                    "__FILE__" => Kind::Text(self.reader.words.intern(file.name())),
                    _ => Kind::Number(self.reader.words.intern(&file.line_and_column(range.start).0.to_string())),
                };
                self.push(kind, place);
            }
            _ => return self.use_macro(name, start),
        }
        Ok(())
    }

    fn skip_blanks(&mut self) {
        self.frame.position = self.frame.text.len() - self.rest().trim_start().len();
    }

    fn line(&mut self) -> String {
        let (line, length) = logical_line(self.rest());
        self.frame.position += length;
        line
    }

    /// Passes over `1ns / 1ps`, after which the line may go on.
    fn timescale(&mut self) {
        let is_part = |character: char| character.is_ascii_digit() || " \t".contains(character);
        for _ in 0..2 {
            let unit = self.rest().trim_start_matches(is_part);
            if unit.starts_with('`') {
                self.line();
                return;
            }
            let rest = unit[leading_name(unit).len()..].trim_start_matches([' ', '\t']);
            let precision = rest.strip_prefix('/').filter(|after| !after.starts_with(['/', '*']));
            self.frame.position = self.frame.text.len() - precision.unwrap_or(rest).len();
            if precision.is_none() {
                return;
            }
        }
    }

    fn name(&mut self, directive: Span) -> Done<&'a str> {
        self.skip_blanks();
        let name = leading_name(self.rest());
        self.frame.position += name.len();
        if name.is_empty() { Err(self.mistake(directive, "expected a name after this directive")) } else { Ok(name) }
    }
}

impl<'a> Frame<'a> {
    fn of_file(text: &'a str, first: u32, name: &'a str) -> Self {
        Frame { text, position: text.len() - without_bom(text).len(), origin: Origin::File(first), name }
    }
}
