//! Reads a program's files in order: its header, whatever `#use` names, then the file itself.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rulecheck_engine::tokens::{DEFAULT_MAX_NESTING, with_stack};
use rulecheck_engine::{Schema, SourceFile};
use rustc_hash::FxHashSet;

use super::builder::{Builder, Origin};
use super::level::{Level, is_header};
use super::source::{Source, Use};
use super::token::Kind;
use super::{lexer, library, parser};
use crate::base::frontend::{Files, Input, Program, ReadError, ReadErrorKind, cause};
use crate::base::options::Options;

pub(super) fn load<'s>(input: &Input, schema: &'s Schema, options: &Options) -> Result<Program<'s>, ReadError> {
    let (file, level) = (decode(input.path, input.bytes), Level::of(input.path).unwrap_or(Level::C0));
    let mut loader = Loader {
        files: input.files,
        max_nesting: options.max_nesting,
        builder: Builder::new(schema, Arc::clone(&file)),
        libraries: Vec::new(),
        finished: FxHashSet::default(),
        open: Vec::new(),
    };
    let main = Source { file, number: 0, level, origin: Origin::MainFile, is_header: false, is_built_in: false };
    loader.built_in("<implicit>", "int main();\n", Origin::UsedFile)?;
    loader.implicit_header(&main, input.path)?;
    loader.read(&main, input.path)?;
    Ok(loader.builder.finish())
}

struct Loader<'f, 's> {
    files: &'f dyn Files,
    max_nesting: usize,
    builder: Builder<'s>,
    libraries: Vec<&'static str>,
    /// The identities of the files that have been read to their end.
    finished: FxHashSet<PathBuf>,
    /// The identities and names of the files that wait for a use, outermost first.
    open: Vec<(PathBuf, Arc<SourceFile>)>,
}

impl Loader<'_, '_> {
    fn read(&mut self, source: &Source, path: &Path) -> Result<(), ReadError> {
        let text = source.file.text();
        let (tokens, lex_error) = lexer::lex(text, source.level);
        let directives = tokens.iter().take_while(|token| token.kind == Kind::Directive).count();
        for token in &tokens[..directives] {
            let range = token.start as usize..token.end as usize;
            if let Some(used) = Use::of(&text[range.clone()]) {
                with_stack(|| self.follow(&used, source, path, range))?;
            }
        }
        let max_nesting = if source.is_built_in { DEFAULT_MAX_NESTING } else { self.max_nesting };
        parser::parse(&mut self.builder, source, &tokens[directives..], lex_error, max_nesting)
    }

    fn follow(&mut self, used: &Use, user: &Source, path: &Path, range: Range<usize>) -> Result<(), ReadError> {
        let refuse = |kind, message| ReadError::at(kind, &user.file, range.clone(), message);
        match *used {
            Use::Malformed => {
                let message = "write `#use <library>` or `#use \"file\"` with nothing after it, not even a comment";
                Err(refuse(ReadErrorKind::Syntax, message.to_owned()))
            }
            Use::Library(name) => self.library(name).unwrap_or_else(|| {
                let message = format!("there is no library <{name}>; the libraries are {}", library::names());
                Err(refuse(ReadErrorKind::Syntax, message))
            }),
            Use::File(name) => {
                let target = path.parent().unwrap_or(Path::new("")).join(name);
                let key = identity(&target);
                if self.finished.contains(&key) {
                    return Ok(());
                }
                self.open.push((identity(path), Arc::clone(&user.file)));
                if let Some(first) = self.open.iter().position(|(open, _)| *open == key) {
                    let names: Vec<_> = self.open[first..].iter().map(|(_, file)| file.name()).collect();
                    let message = format!("`#use` goes in a cycle: {} uses {}", names.join(" uses "), names[0]);
                    return Err(refuse(ReadErrorKind::Syntax, message));
                }
                let bytes = self.files.read(&target).map_err(|error| match error.kind() {
                    ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory => {
                        refuse(ReadErrorKind::Syntax, format!("there is no file `{}` to use", target.display()))
                    }
                    _ => refuse(
                        ReadErrorKind::Unchecked,
                        format!("cannot read `{}`: {}", target.display(), cause(&error)),
                    ),
                })?;
                let origin = if user.origin == Origin::Library { Origin::Library } else { Origin::UsedFile };
                self.other_file(&target, &bytes, Level::of(&target).unwrap_or(user.level), origin)?;
                self.open.pop();
                self.finished.insert(key);
                Ok(())
            }
        }
    }

    /// Reads the header beside an L3 or L4 program or, if there is none, the level's library.
    fn implicit_header(&mut self, main: &Source, path: &Path) -> Result<(), ReadError> {
        let Some(library) = main.level.implicit_library() else { return Ok(()) };
        let header = path.with_extension("h0");
        match self.files.read(&header) {
            Ok(bytes) => self.other_file(&header, &bytes, Level::C0, Origin::Library),
            Err(error) if error.kind() == ErrorKind::NotFound => self.library(library).unwrap_or(Ok(())),
            Err(error) => {
                let message = format!("cannot read the header `{}`: {}", header.display(), cause(&error));
                Err(ReadError::at(ReadErrorKind::Unchecked, &main.file, 0..0, message))
            }
        }
    }

    fn other_file(&mut self, path: &Path, bytes: &[u8], level: Level, origin: Origin) -> Result<(), ReadError> {
        let file = decode(path, bytes);
        let number = self.builder.spans.add_file(Arc::clone(&file));
        self.read(&Source { file, number, level, origin, is_header: is_header(path), is_built_in: false }, path)
    }

    /// Reads a library unless it has been read. `None` if there is no such library.
    fn library(&mut self, name: &str) -> Option<Result<(), ReadError>> {
        let (name, text) = library::header(name)?;
        if self.libraries.contains(&name) {
            return Some(Ok(()));
        }
        self.libraries.push(name);
        Some(self.built_in(&format!("<{name}>"), text, Origin::Library))
    }

    fn built_in(&mut self, name: &str, text: &str, origin: Origin) -> Result<(), ReadError> {
        let file = SourceFile::new(name, text);
        let number = self.builder.spans.add_file(Arc::clone(&file));
        let source = Source { file, number, level: Level::C0, origin, is_header: true, is_built_in: true };
        self.read(&source, Path::new(name))
    }
}

/// In C0 a lone CR is a blank, and does not end a `//` comment. It ends lines only in a file that has no LF.
fn decode(path: &Path, bytes: &[u8]) -> Arc<SourceFile> {
    let text = crate::base::encoding::characters(bytes);
    SourceFile::new(path.display().to_string(), if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// The same for all spellings of a path, as far as can be told without asking the disk.
fn identity(path: &Path) -> PathBuf {
    let mut identity = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if component != Component::ParentDir || !identity.pop() {
            identity.push(component);
        }
    }
    identity
}
