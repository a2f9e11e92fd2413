//! Finds the files that rules name: the shipped ones in the binary, and all others on disk.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rulecheck_engine::tokens::DEFAULT_MAX_NESTING;
use rulecheck_engine::{Location, RuleFiles, SourceFile};

use crate::library::disk::{Disk, NoFiles, unreadable};

/// What messages put before the path of a shipped file: its folder in the source tree.
const SHIPPED_FOLDER: &str = "rules/";

#[derive(Default)]
pub(super) struct Resolver {
    /// The shipped files opened so far. A file on disk may have the same name, so they are told apart by identity.
    shipped: Mutex<Vec<Arc<SourceFile>>>,
    /// A premise to leave out of its file.
    removed: Option<Location>,
    /// The files that stand in for the disk, by path.
    in_memory: Option<BTreeMap<String, String>>,
    /// The user's limit, which does not apply to the shipped files.
    max_nesting: Option<usize>,
}

impl Resolver {
    pub fn in_memory(texts: BTreeMap<String, String>) -> Self {
        Resolver { in_memory: Some(texts), ..Resolver::default() }
    }

    pub fn nesting_up_to(max_nesting: Option<usize>) -> Self {
        Resolver { max_nesting, ..Resolver::default() }
    }

    /// A resolver whose files have `true` in place of this premise.
    pub fn without(&self, premise: &Location) -> Self {
        Resolver { removed: Some(premise.clone()), max_nesting: self.max_nesting, ..Resolver::default() }
    }

    pub fn edited(&self, file: Arc<SourceFile>) -> Arc<SourceFile> {
        let is_in_file = |premise: &&Location| (premise.file.name(), premise.file.text()) == (file.name(), file.text());
        let Some(premise) = self.removed.as_ref().filter(is_in_file) else { return file };
        let mut text = file.text().to_owned();
        text.replace_range(premise.range.clone(), " true ");
        SourceFile::new(file.name(), text)
    }

    pub fn disk_file(&self, path: &Path) -> Result<Arc<SourceFile>, String> {
        let Some(texts) = &self.in_memory else { return Ok(self.edited(Disk::text(&shortened(path))?)) };
        let name = without_dots(path).to_string_lossy().replace('\\', "/");
        let text = texts.get(&name).ok_or_else(|| unreadable(path, &NoFiles::refusal()))?;
        Ok(SourceFile::new(name, text))
    }

    pub fn shipped_file(&self, path: &str) -> Option<Arc<SourceFile>> {
        let file = self.edited(SourceFile::new(format!("{SHIPPED_FOLDER}{path}"), rulecheck_rules::text(path)?));
        self.shipped.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::clone(&file));
        Some(file)
    }

    pub fn shipped_set(&self, name: &str) -> Option<Arc<SourceFile>> {
        if !is_name(Path::new(name)) {
            return None;
        }
        self.shipped_file(&format!("{name}.dl")).or_else(|| self.shipped_file(&format!("variants/{name}.dl")))
    }

    /// The path of a file among the shipped ones, if it is one of them.
    pub fn shipped_path<'f>(&self, file: &'f SourceFile) -> Option<&'f str> {
        let shipped = self.shipped.lock().unwrap_or_else(PoisonError::into_inner);
        let is_shipped = shipped.iter().any(|known| std::ptr::eq(&**known, file));
        file.name().strip_prefix(SHIPPED_FOLDER).filter(|_| is_shipped)
    }

    pub fn set_or_file(&self, name_or_path: &Path, folder: &Path) -> Result<Arc<SourceFile>, String> {
        if let Some(set) = name_or_path.to_str().and_then(|name| self.shipped_set(name)) {
            return Ok(set);
        }
        let path = folder.join(name_or_path);
        if is_name(name_or_path) && (self.in_memory.is_some() || !path.exists()) {
            return Err(no_such_set(&name_or_path.to_string_lossy()));
        }
        self.disk_file(&path)
    }
}

impl RuleFiles for Resolver {
    fn include(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String> {
        let Some(shipped) = self.shipped_path(from) else {
            return self.disk_file(&folder_of(from.name()).join(path));
        };
        let path = without_dots(&folder_of(shipped).join(path)).to_string_lossy().replace('\\', "/");
        self.shipped_file(&path).ok_or_else(|| format!("there is no built-in file {SHIPPED_FOLDER}{path}"))
    }

    fn extends(&self, from: &SourceFile, name_or_path: &str) -> Result<Arc<SourceFile>, String> {
        match self.shipped_path(from) {
            Some(_) => self.shipped_set(name_or_path).map_or_else(|| self.include(from, name_or_path), Ok),
            None => self.set_or_file(Path::new(name_or_path), folder_of(from.name())),
        }
    }

    fn max_nesting(&self, file: &SourceFile) -> usize {
        self.max_nesting.filter(|_| self.shipped_path(file).is_none()).unwrap_or(DEFAULT_MAX_NESTING)
    }

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(format!("frontends/src/{frontend}/schema.dl"), rulecheck_frontends::schema(frontend)?))
    }

    fn grammar(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(format!("frontends/src/{frontend}/grammar.dl"), rulecheck_frontends::grammar(frontend)?))
    }
}

/// Whether this is written as the name of a set, and not as a path.
pub(crate) fn is_name(name_or_path: &Path) -> bool {
    name_or_path.extension().is_none() && name_or_path.components().count() <= 1
}

pub(crate) fn no_such_set(name: &str) -> String {
    format!("there is no rule set `{name}`; the built-in ones are {}", rulecheck_rules::NAMES.join(", "))
}

fn folder_of(file: &str) -> &Path {
    Path::new(file).parent().unwrap_or(Path::new(""))
}

/// The path without `.` and `..`, so that a file has one name, unless a symbolic link makes that another file.
fn shortened(path: &Path) -> PathBuf {
    let short = without_dots(path);
    if short == path || short.canonicalize().ok() == path.canonicalize().ok() { short } else { path.to_owned() }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => parts.truncate(parts.len() - 1),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}
