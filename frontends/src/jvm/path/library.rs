//! The classes that all inputs of a run share: those of the class path and of the JDK. Nothing is opened until needed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::archive::{Archive, Found};
use super::class_path::{ClassPath, jars_in, named_by};
use super::jdk::Jdk;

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
        if let Some(path) = self.shared.class_path.first_missing() {
            advice += &format!(" ({} is on the class path, but does not exist)", path.display());
        }
        if matches!(self.jdk(), Jdk::Absent) {
            advice += ", or set JAVA_HOME if it belongs to the JDK, as none was found";
        }
        advice
    }
}
