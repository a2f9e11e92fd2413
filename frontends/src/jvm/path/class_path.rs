//! A list of jars and folders, each opened when a search first reaches it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::archive::{Archive, Found};
use super::source::Source;

type Opened = Result<Vec<Source>, String>;

/// Jars and folders, in the order searched.
pub(super) struct ClassPath {
    paths: Vec<(PathBuf, OnceLock<Opened>)>,
    pub max_class_size: u64,
}

impl ClassPath {
    pub fn new(paths: Vec<PathBuf>, max_class_size: u64) -> ClassPath {
        ClassPath { paths: paths.into_iter().map(|path| (path, OnceLock::new())).collect(), max_class_size }
    }

    /// The first of its paths that does not exist.
    pub fn first_missing(&self) -> Option<&Path> {
        self.paths.iter().map(|(path, _)| path.as_path()).find(|path| !path.exists())
    }

    pub fn find(&self, name: &str) -> Found {
        for (path, opened) in &self.paths {
            for source in opened.get_or_init(|| open(path, self.max_class_size)).as_ref().map_err(String::clone)? {
                if let Some(class) = source.find(name)? {
                    return Ok(Some(class));
                }
            }
        }
        Ok(None)
    }
}

/// A folder, or a jar and all that its manifest leads to. As in Java, a path that does not exist is passed over.
fn open(path: &Path, max_class_size: u64) -> Opened {
    let (mut sources, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![Path::new(".").join(path)]);
    while let Some(path) = waiting.pop() {
        if !path.canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        if path.is_dir() {
            sources.push(Source::Folder { path, package: String::new() });
        } else if path.is_file() {
            let archive = match Archive::open_zip(&path, max_class_size) {
                Ok(archive) => Arc::new(archive),
                Err(cause) if sources.is_empty() => return Err(cause),
                Err(_) => continue,
            };
            waiting.extend(named_by(&path, &archive).into_iter().rev());
            sources.extend(
                archive.roots().into_iter().map(|root| Source::Archive { archive: Arc::clone(&archive), root }),
            );
        }
    }
    Ok(sources)
}

pub(super) fn named_by(path: &Path, jar: &Archive) -> Vec<PathBuf> {
    jar.class_path().into_iter().map(|relative| path.parent().unwrap_or(path).join(relative)).collect()
}

/// The jars and jmods directly in a folder, in order of name.
pub(super) fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar") || end == "jmod"));
    paths.sort();
    paths
}
