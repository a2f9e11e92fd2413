//! Loading rules.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rulecheck_engine::{Compiled, Location, RuleSet, SourceFile};
use rulecheck_frontends::{LANGUAGES, Language, decode};

use crate::library::diagnostic::Diagnostic;
use crate::library::disk::Disk;
use crate::library::error::Error;
use crate::library::resolver::{Resolver, no_such_set};

/// A rule set that has passed its static checks. Cloning is cheap.
#[derive(Clone)]
pub struct Rules {
    pub(crate) set: Arc<RuleSet>,
    /// Programs that the user's own build made of these rules.
    own_programs: Option<&'static Compiled>,
    entry: Arc<SourceFile>,
    files: Arc<Resolver>,
    drops: Vec<String>,
}

impl Rules {
    /// A rule set that is built in, such as `"cb"`.
    pub fn shipped(name: &str) -> Result<Rules, Error> {
        let files = Resolver::default();
        let entry = files.shipped_set(name).ok_or_else(|| Error::new(no_such_set(name)))?;
        Rules::new(entry, Arc::new(files), Vec::new())
    }

    /// The rules in a file, and in those that it includes or extends.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Rules, Error> {
        Rules::new(Disk::text(path.as_ref()).map_err(Error::new)?, Arc::default(), Vec::new())
    }

    /// The rules in `text`, as if it were the file `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Rules, Error> {
        Rules::new(decode(Path::new(name), text.as_bytes()), Arc::default(), Vec::new())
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
        let files = Resolver::in_memory(texts);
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
    pub(crate) fn find(
        name_or_path: &Path,
        folder: &Path,
        drops: &[String],
        max_nesting: Option<usize>,
    ) -> Result<Rules, Error> {
        let files = Resolver::nesting_up_to(max_nesting);
        let entry = files.set_or_file(name_or_path, folder).map_err(Error::new)?;
        Rules::new(entry, Arc::new(files), drops.to_vec())
    }

    /// These rules with `true` in place of one premise. It fails if others need a variable that only this one binds.
    pub(crate) fn without_premise(&self, premise: &Location) -> Result<Rules, Error> {
        let files = self.files.without(premise);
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

    /// The extensions of the files that these rules check: the front end's, and any that the grammar adds.
    pub(crate) fn extensions(&self) -> impl Iterator<Item = &str> {
        let own = self.set.grammar().into_iter().flat_map(|grammar| grammar.extensions()).map(String::as_str);
        self.language().into_iter().flat_map(|language| language.extensions).map(|(extension, _)| *extension).chain(own)
    }

    pub(crate) fn name(&self) -> &str {
        self.entry.name()
    }

    pub(crate) fn is_shipped(&self) -> bool {
        self.files.shipped_path(&self.entry).is_some()
    }

    fn new(entry: Arc<SourceFile>, files: Arc<Resolver>, drops: Vec<String>) -> Result<Rules, Error> {
        let _span = tracing::info_span!("load", rules = entry.name()).entered();
        let set =
            RuleSet::load(Arc::clone(&entry), &*files, &drops).map_err(|problems| Error::of_problems(&problems))?;
        Ok(Rules { set: Arc::new(set), own_programs: None, entry, files, drops })
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Rules").field("name", &self.name()).field("drops", &self.drops).finish()
    }
}
