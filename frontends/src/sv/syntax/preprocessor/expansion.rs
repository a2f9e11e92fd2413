//! Goes into the text of a macro or of an included file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rulecheck_engine::SourceFile;

use super::macros::{arguments, leading_name};
use super::{Done, Frame, Origin, Preprocessor};
use crate::base::encoding::decode;
use crate::base::frontend::{ReadErrorKind, cause};
use crate::sv::options::INCLUDE_PATHS;
use crate::sv::syntax::sources::Span;

/// How deep macros and included files may nest.
const MAX_DEPTH: usize = 200;
/// How much text they may add. Each use counts as at least [`SMALLEST_USE`] bytes.
const MAX_ADDED_BYTES: usize = 32 << 20;
const SMALLEST_USE: usize = 32;

impl<'a> Preprocessor<'_, 'a> {
    pub(super) fn use_macro(&mut self, name: &'a str, start: usize) -> Done {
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

    pub(super) fn include(&mut self, start: usize) -> Done {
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
        let folders = including.into_iter().chain(self.reader.options.paths(&INCLUDE_PATHS).iter().cloned());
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
                    let message = format!("cannot read `{}`: {}", path.display(), cause(&error));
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
