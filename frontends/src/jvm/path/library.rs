//! The classes that all inputs of a run share: those of the class path and of the JDK. Nothing is opened until needed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::jdk::Jdk;
use super::{Archive, Found, Source};

pub(in crate::jvm) struct Library {
    /// What the manifest of the jar being checked names.
    manifest: ClassPath,
    shared: Arc<Shared>,
}

struct Shared {
    class_path: ClassPath,
    jdk: OnceLock<Jdk>,
}

impl Library {
    pub fn new(class_path: &[PathBuf], max_class_size: u64) -> Library {
        let expanded = class_path.iter().flat_map(|path| match path.parent() {
            Some(folder) if path.ends_with("*") => jars_in(&Path::new(".").join(folder)),
            _ => vec![path.clone()],
        });
        let shared = Shared { class_path: ClassPath::new(expanded.collect(), max_class_size), jdk: OnceLock::new() };
        Library { manifest: ClassPath::new(Vec::new(), max_class_size), shared: Arc::new(shared) }
    }

    /// This library, and then what the manifest of the jar at `path` adds to the class path.
    pub fn for_jar(&self, path: &Path, jar: &Archive) -> Library {
        Library {
            manifest: ClassPath::new(named_by(path, jar), self.max_class_size()),
            shared: Arc::clone(&self.shared),
        }
    }

    pub fn max_class_size(&self) -> u64 {
        self.manifest.max_class_size
    }

    fn jdk(&self) -> &Jdk {
        self.shared.jdk.get_or_init(Jdk::locate)
    }

    pub fn find(&self, name: &str) -> Found {
        let found = self.shared.class_path.find(name).transpose().or_else(|| self.jdk().find(name).transpose());
        found.or_else(|| self.manifest.find(name).transpose()).transpose()
    }

    /// What the user can do about a missing class.
    pub fn advice(&self) -> String {
        let mut advice = "name its jar or folder with --classpath".to_owned();
        if let Some((path, _)) = self.shared.class_path.paths.iter().find(|(path, _)| !path.exists()) {
            advice += &format!(" ({} is on the class path, but does not exist)", path.display());
        }
        if matches!(self.jdk(), Jdk::Absent) {
            advice += ", or set JAVA_HOME if it belongs to the JDK, as none was found";
        }
        advice
    }
}

type Opened = Result<Vec<Source>, String>;

/// Jars and folders, in the order searched.
pub(super) struct ClassPath {
    paths: Vec<(PathBuf, OnceLock<Opened>)>,
    max_class_size: u64,
}

impl ClassPath {
    pub fn new(paths: Vec<PathBuf>, max_class_size: u64) -> ClassPath {
        ClassPath { paths: paths.into_iter().map(|path| (path, OnceLock::new())).collect(), max_class_size }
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

fn named_by(path: &Path, jar: &Archive) -> Vec<PathBuf> {
    jar.class_path().into_iter().map(|relative| path.parent().unwrap_or(path).join(relative)).collect()
}

/// The jars and jmods directly in a folder, in order of name.
pub(super) fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar") || end == "jmod"));
    paths.sort();
    paths
}
