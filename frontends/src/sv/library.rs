//! Finds the file, among those of `--lib`, that declares a package or module.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rulecheck_engine::SourceFile;
use rustc_hash::FxHashMap;

use super::syntax::lexer::{Lexeme, lexeme};
use crate::base::encoding::decode;
use crate::base::frontend::{Files, ReadError, ReadErrorKind, cause};

/// Links can make a folder contain itself.
const MAX_FOLDER_DEPTH: usize = 16;
const MAX_ENTRIES: usize = 200_000;

type Index = FxHashMap<String, Arc<SourceFile>>;

/// The files are scanned once for a whole run, and parsed only by the programs that use them.
pub struct Library {
    paths: Vec<PathBuf>,
    index: OnceLock<Result<Index, String>>,
}

impl Library {
    pub fn new(paths: &[PathBuf]) -> Self {
        Library { paths: paths.to_vec(), index: OnceLock::new() }
    }

    pub fn open(&self, files: &dyn Files) -> Result<(), ReadError> {
        let failure = |message: &String| ReadError::new(ReadErrorKind::Unchecked, message.clone(), Default::default());
        self.index.get_or_init(|| self.scan(files)).as_ref().map(drop).map_err(failure)
    }

    /// The first file that declares `name`.
    pub fn find(&self, name: &str) -> Option<&Arc<SourceFile>> {
        self.index.get()?.as_ref().ok()?.get(name)
    }

    fn scan(&self, files: &dyn Files) -> Result<Index, String> {
        let mut index = Index::default();
        let mut waiting: Vec<(PathBuf, usize)> = self.paths.iter().rev().map(|path| (path.clone(), 0)).collect();
        for _ in 0..MAX_ENTRIES {
            let Some((path, depth)) = waiting.pop() else { return Ok(index) };
            if let Ok(entries) = files.list(&path) {
                let wanted = entries.into_iter().rev().filter(|entry| depth < MAX_FOLDER_DEPTH && !is_hidden(entry));
                waiting.extend(wanted.map(|entry| (entry, depth + 1)));
            } else if depth == 0 || is_source(&path) {
                let bytes = files.read(&path);
                let bytes = bytes
                    .map_err(|error| format!("cannot read the library `{}`: {}", path.display(), cause(&error)))?;
                let file = decode(&path, &bytes);
                for name in declared_names(file.text()) {
                    index.entry(name.to_owned()).or_insert_with(|| Arc::clone(&file));
                }
            }
        }
        Err(format!("the libraries hold more than {MAX_ENTRIES} files and folders, which is the limit"))
    }
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sv") || ending.eq_ignore_ascii_case("v"))
}

fn declared_names(mut text: &str) -> Vec<&str> {
    let (mut names, mut is_name_next) = (Vec::new(), false);
    while let Some(first) = text.chars().next() {
        let (kind, length) = lexeme(text).unwrap_or((Lexeme::Space, first.len_utf8()));
        match (kind, &text[..length]) {
            (Lexeme::Space | Lexeme::Comment | Lexeme::LineComment, _) | (_, "automatic" | "static") => {}
            (Lexeme::Word, name) if is_name_next => {
                names.push(name);
                is_name_next = false;
            }
            (_, word) => is_name_next = matches!(word, "package" | "module" | "interface"),
        }
        text = &text[length..];
    }
    names
}
