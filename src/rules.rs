//! Loading rules: the shipped sets from the binary, and all others from disk.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rulecheck_engine::{Compiled, Location, RuleFiles, RuleSet, SourceFile};
use rulecheck_frontends::{LANGUAGES, Language};

use crate::diagnostic::Diagnostic;
use crate::disk::{Disk, NoFiles, unreadable};
use crate::error::Error;

/// What messages put before the path of a shipped file: its folder in the source tree.
const SHIPPED_FOLDER: &str = "rules/";

/// A rule set that has passed its static checks. Cloning is cheap.
#[derive(Clone)]
pub struct Rules {
    pub(crate) set: Arc<RuleSet>,
    /// Programs that the user's own build made of these rules.
    own_programs: Option<&'static Compiled>,
    entry: Arc<SourceFile>,
    files: Arc<Library>,
    drops: Vec<String>,
}

impl Rules {
    /// A rule set that is built in, such as `"cb"`.
    pub fn shipped(name: &str) -> Result<Rules, Error> {
        let files = Library::default();
        let entry = files.shipped_set(name).ok_or_else(|| Error::new(no_such_set(name)))?;
        Rules::new(entry, Arc::new(files), Vec::new())
    }

    /// The rules in a file, and in those that it includes or extends.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Rules, Error> {
        Rules::new(Disk::text(path.as_ref()).map_err(Error::new)?, Arc::default(), Vec::new())
    }

    /// The rules in `text`, as if it were the file `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Rules, Error> {
        Rules::new(SourceFile::new(name, text), Arc::default(), Vec::new())
    }

    /// These rules without the one of this name.
    pub fn without(&self, rule: &str) -> Result<Rules, Error> {
        self.without_all(&[rule.to_owned()])
    }

    pub(crate) fn without_all(&self, rules: &[String]) -> Result<Rules, Error> {
        Rules::new(Arc::clone(&self.entry), Arc::clone(&self.files), [&self.drops, rules].concat())
    }

    /// The rules in `entry`, which can name the other `texts` and the shipped sets, but nothing on disk.
    pub(crate) fn in_memory(entry: &str, texts: BTreeMap<String, String>) -> Result<Rules, Error> {
        let files = Library { in_memory: Some(texts), ..Library::default() };
        Rules::new(files.disk_file(Path::new(entry)).map_err(Error::new)?, Arc::new(files), Vec::new())
    }

    /// These rules, to be run by the ascent programs that `rulecheck_rules::compile` made of them in a build script.
    pub fn with_compiled(self, programs: &'static Compiled) -> Result<Rules, Error> {
        if !programs.runs(&self.set) {
            return Err(Error::new(format!("these programs were compiled from other rules than {}", self.name())));
        }
        Ok(Rules { own_programs: Some(programs), ..self })
    }

    /// The ascent programs that run these rules, if there are any.
    pub(crate) fn compiled(&self) -> Option<&'static Compiled> {
        self.own_programs.or_else(|| rulecheck_rules::compiled(&self.set))
    }

    /// What is suspect in the rules, such as a variable used only once.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.set.warnings().iter().map(Diagnostic::of_problem).collect()
    }

    /// A shipped set or else a file, without the rules in `drops`. A path is relative to `folder`.
    pub(crate) fn find(name_or_path: &Path, folder: &Path, drops: &[String]) -> Result<Rules, Error> {
        let files = Library::default();
        let entry = files.set_or_file(name_or_path, folder).map_err(Error::new)?;
        Rules::new(entry, Arc::new(files), drops.to_vec())
    }

    /// These rules with `true` in place of one premise. It fails if others need a variable that only this one binds.
    pub(crate) fn without_premise(&self, premise: &Location) -> Result<Rules, Error> {
        let files = Library { removed: Some(premise.clone()), ..Library::default() };
        let shipped = self.files.shipped_path(&self.entry).and_then(|path| files.shipped_file(path));
        let entry = shipped.unwrap_or_else(|| files.edited(Arc::clone(&self.entry)));
        Rules::new(entry, Arc::new(files), self.drops.clone())
    }

    /// The name of the entry file, and what was dropped from it.
    pub(crate) fn title(&self) -> String {
        match &self.drops[..] {
            [] => self.name().to_owned(),
            drops => format!("{} without {}", self.name(), drops.join(", ")),
        }
    }

    /// The language of the front end that the rules name.
    pub(crate) fn language(&self) -> Option<&'static Language> {
        LANGUAGES.iter().find(|language| Some(language.name) == self.set.frontend())
    }

    pub(crate) fn name(&self) -> &str {
        self.entry.name()
    }

    pub(crate) fn is_shipped(&self) -> bool {
        self.files.shipped_path(&self.entry).is_some()
    }

    fn new(entry: Arc<SourceFile>, files: Arc<Library>, drops: Vec<String>) -> Result<Rules, Error> {
        let _span = tracing::info_span!("load", rules = entry.name()).entered();
        let set = RuleSet::load(Arc::clone(&entry), &*files, &drops).map_err(|faults| Error::of_problems(&faults))?;
        Ok(Rules { set: Arc::new(set), own_programs: None, entry, files, drops })
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Rules").field("name", &self.name()).field("drops", &self.drops).finish()
    }
}

/// Finds the files that rules name.
#[derive(Default)]
struct Library {
    /// The shipped files opened so far. A file on disk may have the same name, so they are told apart by identity.
    shipped: Mutex<Vec<Arc<SourceFile>>>,
    /// A premise to leave out of its file.
    removed: Option<Location>,
    /// The files that stand in for the disk, by path.
    in_memory: Option<BTreeMap<String, String>>,
}

impl Library {
    fn edited(&self, file: Arc<SourceFile>) -> Arc<SourceFile> {
        let is_in_file = |premise: &&Location| (premise.file.name(), premise.file.text()) == (file.name(), file.text());
        let Some(premise) = self.removed.as_ref().filter(is_in_file) else { return file };
        let mut text = file.text().to_owned();
        text.replace_range(premise.range.clone(), " true ");
        SourceFile::new(file.name(), text)
    }

    fn disk_file(&self, path: &Path) -> Result<Arc<SourceFile>, String> {
        let Some(texts) = &self.in_memory else { return Ok(self.edited(Disk::text(&shortened(path))?)) };
        let name = without_dots(path).to_string_lossy().replace('\\', "/");
        let text = texts.get(&name).ok_or_else(|| unreadable(path, &NoFiles::refusal()))?;
        Ok(SourceFile::new(name, text))
    }

    fn shipped_file(&self, path: &str) -> Option<Arc<SourceFile>> {
        let file = self.edited(SourceFile::new(format!("{SHIPPED_FOLDER}{path}"), rulecheck_rules::text(path)?));
        self.shipped.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::clone(&file));
        Some(file)
    }

    fn shipped_set(&self, name: &str) -> Option<Arc<SourceFile>> {
        self.shipped_file(&format!("{name}.dl")).or_else(|| self.shipped_file(&format!("variants/{name}.dl")))
    }

    /// The path of a file among the shipped ones, if it is one of them.
    fn shipped_path<'f>(&self, file: &'f SourceFile) -> Option<&'f str> {
        let shipped = self.shipped.lock().unwrap_or_else(PoisonError::into_inner);
        let is_shipped = shipped.iter().any(|known| std::ptr::eq(&**known, file));
        file.name().strip_prefix(SHIPPED_FOLDER).filter(|_| is_shipped)
    }

    fn set_or_file(&self, name_or_path: &Path, folder: &Path) -> Result<Arc<SourceFile>, String> {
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

impl RuleFiles for Library {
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

    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>> {
        Some(SourceFile::new(format!("frontends/src/{frontend}/schema.dl"), rulecheck_frontends::schema(frontend)?))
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
