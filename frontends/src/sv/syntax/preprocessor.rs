//! Text to tokens, through macros, conditionals and included files.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rulecheck_engine::SourceFile;
use rulecheck_engine::parsing::{Token, name_character, without_bom};
use rustc_hash::FxHashMap;

use super::Reader;
use super::lexer::{Lexeme, STRAY, lexeme};
use super::macros::{Macro, arguments, leading_name, logical_line, piece};
use super::sources::Span;
use super::token::{Dialect, Kind};
use crate::encoding::decode;
use crate::frontend::{ReadError, ReadErrorKind};

/// How deep macros and included files may nest.
const MAX_DEPTH: usize = 200;
/// How much text they may add. Each use counts as at least [`SMALLEST_USE`] bytes.
const MAX_ADDED_BYTES: usize = 32 << 20;
const SMALLEST_USE: usize = 32;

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

struct Conditional {
    place: Span,
    is_active: bool,
    /// Whether no later branch can be taken.
    is_settled: bool,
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
        let macros = reader.options.defines.iter().map(define).collect();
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
    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.is_active)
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
            "ifdef" | "ifndef" => {
                let (holds, is_reached) = (self.condition(place)? == (name == "ifdef"), self.is_active());
                let conditional =
                    Conditional { place, is_active: is_reached && holds, is_settled: !is_reached || holds };
                self.conditionals.push(conditional);
            }
            "elsif" | "else" | "endif" => {
                let holds = name != "elsif" || self.condition(place)?;
                let Some(Conditional { place: opened, is_settled, .. }) = self.conditionals.pop() else {
                    return Err(self.mistake(place, format!("this `{name} has no `ifdef before it")));
                };
                let next =
                    Conditional { place: opened, is_active: holds && !is_settled, is_settled: holds || is_settled };
                self.conditionals.extend((name != "endif").then_some(next));
            }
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

    /// A macro's name, or a formula of names with `!`, `&&` and `||` in parentheses.
    fn condition(&mut self, directive: Span) -> Done<bool> {
        // For each open parenthesis: whether it is negated, any finished alternative holds, and the current one does.
        let (mut open, mut is_negated) = (Vec::<(bool, bool, bool)>::new(), false);
        loop {
            if self.takes("!") {
                is_negated = !is_negated;
            } else if self.takes("(") {
                open.push((std::mem::take(&mut is_negated), false, true));
            } else {
                let name = self.name(directive)?;
                let mut holds = self.macros.contains_key(name) != std::mem::take(&mut is_negated);
                loop {
                    let Some((negated, any, all)) = open.pop() else { return Ok(holds) };
                    if self.takes(")") {
                        holds = (any || (all && holds)) != negated;
                        continue;
                    } else if self.takes("&&") {
                        open.push((negated, any, all && holds));
                    } else if self.takes("||") {
                        open.push((negated, any || (all && holds), true));
                    } else {
                        return Err(self.mistake(directive, "expected `&&`, `||` or `)` in this condition"));
                    }
                    break;
                }
            }
        }
    }

    fn takes(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        let is_next = self.rest().starts_with(mark);
        self.frame.position += if is_next { mark.len() } else { 0 };
        is_next
    }

    fn use_macro(&mut self, name: &'a str, start: usize) -> Done {
        let (text, place) = self.expansion(name, start)?;
        self.enter(Frame { text, position: 0, origin: Origin::Macro(place), name }, place)
    }

    /// Reads the arguments of a macro, and returns its text and the place of its use.
    fn expansion(&mut self, name: &str, start: usize) -> Done<(&'a str, Span)> {
        let mut place = self.span_from(start);
        let Some(definition) = self.macros.get(name).cloned() else {
            return Err(self.mistake(place, format!("the macro `{name}` is not defined; define it or pass -D {name}")));
        };
        let mut given = Vec::new();
        if definition.parameters.is_some() {
            self.skip_blanks();
            // A macro may end in the name of another, whose arguments follow the first.
            while self.rest().is_empty()
                && let (Origin::Macro(_), Some(_)) = (self.frame.origin, self.outer.last())
                && let Some(outer) = self.outer.pop()
            {
                self.frame = outer;
                self.skip_blanks();
            }
            let missing = || self.mistake(place, format!("the macro `{name}` needs its arguments in `(` and `)`"));
            let (list, length) = arguments(self.rest()).ok_or_else(missing)?;
            self.frame.position += length;
            (given, place.end) = (list, self.span_from(0).end);
        }
        let text = definition.expand(&given, MAX_ADDED_BYTES);
        let text = text.map_err(|why| self.mistake(place, format!("the macro `{name}` {why}")))?;
        self.charge(text.len(), place)?;
        Ok((self.reader.arena.alloc_str(&text), place))
    }

    fn include(&mut self, start: usize) -> Done {
        self.skip_blanks();
        let mut written = self.rest();
        if let Some(after) = written.strip_prefix('`') {
            let name = leading_name(after);
            self.frame.position += 1 + name.len();
            let (text, place) = self.expansion(name, start)?;
            let text = self.reader.arena.alloc_str(&format!("`include {text}"));
            return self.enter(Frame { text, position: 0, origin: Origin::Macro(place), name }, place);
        }
        written = written.lines().next().unwrap_or_default();
        let quoted = written.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let Some((name, _)) = quoted.or_else(|| written.strip_prefix('<')?.split_once('>')) else {
            return Err(self.mistake(self.span_from(start), "expected a file name in quotes after `include"));
        };
        self.frame.position += name.len() + 2;
        let place = self.span_from(start);
        let including = Path::new(self.reader.sources.file_of(place).0.name()).parent().map(Path::to_owned);
        let folders = including.into_iter().chain(self.reader.options.include_paths.iter().cloned());
        for path in folders.map(|folder| folder.join(name)).chain([PathBuf::from(name)]) {
            if let Some((text, first)) = self.load(&path, place)? {
                self.charge(text.len(), place)?;
                return self.enter(Frame::of_file(text, first, name), place);
            }
        }
        let message = format!("cannot find the included file `{name}`; name its folder with -I");
        Err(self.reader.sources.error(ReadErrorKind::Unchecked, place, message))
    }

    /// The text and first offset of a file, if it exists.
    fn load(&mut self, path: &Path, place: Span) -> Done<Option<(&'a str, u32)>> {
        use std::io::ErrorKind::{NotADirectory, NotFound};
        if !self.included.contains_key(path) {
            let file: Arc<SourceFile> = match self.reader.files.read(path) {
                Ok(bytes) => decode(path, &bytes),
                Err(error) if matches!(error.kind(), NotFound | NotADirectory) => return Ok(None),
                Err(error) => {
                    let message = format!("cannot read `{}`: {error}", path.display());
                    return Err(self.reader.sources.error(ReadErrorKind::Unchecked, place, message));
                }
            };
            let entry = (&*self.reader.arena.alloc_str(file.text()), self.reader.sources.add(&file));
            self.included.insert(path.to_owned(), entry);
        }
        Ok(self.included.get(path).copied())
    }

    fn charge(&mut self, bytes: usize, place: Span) -> Done {
        self.added_bytes += bytes.max(SMALLEST_USE);
        if self.added_bytes <= MAX_ADDED_BYTES {
            return Ok(());
        }
        let message = format!("macros and includes add more than {} MiB, which is the limit", MAX_ADDED_BYTES >> 20);
        Err(self.reader.sources.error(ReadErrorKind::Unchecked, place, message))
    }

    /// Reads `frame` next. Recursion shows as depth, since a guard or an argument can make a repeated name harmless.
    fn enter(&mut self, frame: Frame<'a>, place: Span) -> Done {
        if self.outer.len() < MAX_DEPTH {
            self.outer.push(std::mem::replace(&mut self.frame, frame));
            return Ok(());
        }
        let limit = format!("macros and includes nest more than {MAX_DEPTH} deep, which is the limit");
        Err(match (self.outer.iter().any(|outer| outer.name == frame.name), frame.origin) {
            (true, Origin::Macro(_)) => {
                self.mistake(place, format!("the macro `{}` is recursive: {limit}", frame.name))
            }
            (true, Origin::File(_)) => self.mistake(place, format!("`{}` includes itself: {limit}", frame.name)),
            (false, _) => self.reader.sources.error(ReadErrorKind::Unchecked, place, limit),
        })
    }
}

impl<'a> Frame<'a> {
    fn of_file(text: &'a str, first: u32, name: &'a str) -> Self {
        Frame { text, position: text.len() - without_bom(text).len(), origin: Origin::File(first), name }
    }
}
