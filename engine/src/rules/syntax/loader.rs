//! Gathers the files of a rule set into one program, applying `.extends` and `.drop`.
//!
//! A file and all that it includes make one *layer*. What it extends, and its front end's schema, are layers beneath it
//! and are added first. A layer may drop inherited rules, and a rule in it replaces the inherited rules of the same
//! name. This is how a variant of a type system changes one rule and keeps the rest.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Field, FileId, FunctionDecl, Item, Mentions, Name, Rule, Signature, Span, Transfer, TypeDecl};
use super::dotted;
use super::hiding::Hidden;
use super::language::Language;
use super::parser::parse;
use super::problems::Problems;
use super::productions::SyntaxItem;
use crate::base::tokens::DEFAULT_MAX_NESTING;
use crate::base::{Severity, SourceFile};

/// Finds the files that a rule file names. Two files with the same name are taken to be one, and read once.
pub trait RuleFiles {
    /// The file of `.include "path"` in `from`, or why it cannot be read.
    fn include(&self, from: &SourceFile, path: &str) -> Result<Arc<SourceFile>, String>;
    /// The shipped set or file of `.extends "name_or_path"` in `from`, or why it cannot be read.
    fn extends(&self, from: &SourceFile, name_or_path: &str) -> Result<Arc<SourceFile>, String>;
    /// The schema of the front end with this name, if there is one.
    fn schema(&self, frontend: &str) -> Option<Arc<SourceFile>>;
    /// The grammar of that front end's language, if it has one.
    fn grammar(&self, _frontend: &str) -> Option<Arc<SourceFile>> {
        None
    }
    /// How deep the syntax of a file may nest.
    fn max_nesting(&self, _file: &SourceFile) -> usize {
        DEFAULT_MAX_NESTING
    }
}

/// A cycle of includes normally ends because a file is read only once. This limit ends one in which the same file is
/// reached under a new name each time.
const MAX_FILE_DEPTH: usize = 32;
const MAX_FILES: usize = 4096;
/// The front end that has no parser but the one that is made of the rule set's grammar.
const GRAMMAR: &str = "grammar";

/// The items of all files, inherited ones first.
#[derive(Default)]
pub(crate) struct Program {
    pub frontend: Option<Name>,
    /// The front end's schema, and then any grammar of it.
    pub frontend_files: Vec<FileId>,
    pub language: Language,
    /// The places of the names of the relations that have no `.decl`.
    pub implied: FxHashSet<Span>,
    pub types: Vec<TypeDecl>,
    pub relations: Vec<Signature>,
    pub functions: Vec<FunctionDecl>,
    pub transfers: Vec<Transfer>,
    pub rules: Vec<Rule>,
    /// The rules that were replaced or dropped, each with the layer that did so.
    pub retired: Vec<(Rule, u32)>,
    /// The layer of each file, and the place of each `.since`.
    pub layers: FxHashMap<FileId, u32>,
    pub sinces: Vec<Span>,
    /// The layer of the entry file.
    pub top_layer: u32,
    /// Whether anything was dropped. That leaves helpers unused and names dangling on purpose, so some lints are off.
    pub has_drops: bool,
    /// Whether the last of `relations` is the built-in `root`.
    pub has_root: bool,
}

struct Loader<'a> {
    files: &'a dyn RuleFiles,
    problems: &'a mut Problems,
    program: Program,
    hidden: &'a Hidden,
    /// The names of the files being read, outermost first.
    open: Vec<String>,
}

/// Reads `entry` and all that it names, and then drops the rules that the caller names in `drops`.
pub(crate) fn load(
    entry: Arc<SourceFile>,
    files: &dyn RuleFiles,
    drops: &[String],
    problems: &mut Problems,
) -> Program {
    let program = load_hiding(&Hidden::default(), Arc::clone(&entry), files, drops, problems);
    let mut hidden = Hidden::default();
    for (name, layer) in program.clashes() {
        for (file, _) in program.layers.iter().filter(|(_, lower)| **lower < layer) {
            hidden.entry(problems.files()[file.0 as usize].name().to_owned()).or_default().insert(name.to_owned());
        }
    }
    if hidden.is_empty() {
        return program;
    }
    *problems = Problems::default();
    load_hiding(&hidden, entry, files, drops, problems)
}

fn load_hiding(
    hidden: &Hidden,
    entry: Arc<SourceFile>,
    files: &dyn RuleFiles,
    drops: &[String],
    problems: &mut Problems,
) -> Program {
    let mut loader = Loader { files, problems, program: Program::default(), hidden, open: Vec::new() };
    loader.add_layer([entry]);
    if loader.problems.error_count() == 0 {
        // All are looked up before any is dropped, so that a name may be given twice.
        drops.iter().for_each(|name| loader.require_droppable(name, None));
        drops.iter().for_each(|name| loader.program.drop(name));
        loader.require_grammar();
    }
    if loader.problems.error_count() == 0 {
        loader.program.declare_syntax(loader.problems);
        loader.refuse_dotted_calls();
        loader.program.declare_root();
    }
    loader.program
}

impl Loader<'_> {
    /// Adds these files and what they include, on top of what they extend.
    fn add_layer(&mut self, files: impl IntoIterator<Item = Arc<SourceFile>>) {
        let (mut items, first) = (Vec::new(), self.problems.files().len() as u32);
        files.into_iter().for_each(|file| self.read(file, &mut items));
        let (mut rules, mut drops, mut syntax) = (Vec::new(), Vec::new(), Vec::new());
        let program = &mut self.program;
        program.top_layer += 1;
        // The files of the layers beneath have been read in between, and have their numbers already.
        for file in first..self.problems.files().len() as u32 {
            program.layers.entry(FileId(file)).or_insert(program.top_layer);
        }
        for item in items {
            match item {
                Item::Type(declaration) => program.types.push(TypeDecl { layer: program.top_layer, ..declaration }),
                Item::Relations(signatures) => program.relations.extend(signatures),
                Item::Function(declaration) => program.functions.push(declaration),
                Item::Transfers(transfers) => program.transfers.extend(transfers),
                Item::Rule(rule) => rules.push(Rule { layer: program.top_layer, ..*rule }),
                Item::Drop(names) => drops.extend(names),
                Item::Since(span) => program.sinces.push(span),
                Item::Syntax(item) => syntax.push(item),
                Item::Include(_) | Item::Frontend(_) | Item::Extends(_) | Item::Ignored => {}
            }
        }
        for name in &drops {
            let is_named = |rule: &Rule| rule.name() == Some(&name.text);
            // A `.drop` is aimed at inherited rules. If none has the name, it removes this layer's own, such as one
            // from an included file. After an error, the rule may be in a part that was not read, so its absence is not
            // reported.
            if rules.iter().any(is_named) && !self.program.rules.iter().any(is_named) {
                rules.retain(|rule| !is_named(rule));
            } else if self.problems.error_count() == 0 {
                self.require_droppable(&name.text, Some(name));
            }
        }
        drops.iter().for_each(|name| self.program.drop(&name.text));
        let Program { language, frontend_files, .. } = &mut self.program;
        let mut changes = syntax.iter().map(SyntaxItem::span).filter(|span| !frontend_files.contains(&span.file));
        language.first_change = language.first_change.or(changes.next());
        language.add_layer(syntax, self.problems);
        let replaced = self.program.replaced_by(&rules);
        self.program.retire(|rule| rule.name().is_some_and(|name| replaced.contains(name)));
        self.program.rules.extend(rules);
    }

    /// Parses a file and adds its items to `items`, with those of each included file in place of the `.include`.
    fn read(&mut self, file: Arc<SourceFile>, items: &mut Vec<Item>) {
        if u32::try_from(file.text().len()).is_err() {
            self.problems.report(Severity::Error, None, format!("{} is over 4 GiB, which is the limit", file.name()));
            return;
        }
        let id = self.problems.add_file(Arc::clone(&file));
        self.open.push(file.name().to_owned());
        let is_schema = self.program.frontend_files.contains(&id);
        let max_nesting = if is_schema { DEFAULT_MAX_NESTING } else { self.files.max_nesting(&file) };
        for item in parse(file.text(), id, max_nesting, self.hidden.get(file.name()), self.problems) {
            match item {
                Item::Include(path) => {
                    if let Some(included) = self.unread(&path, self.files.include(&file, &path.text)) {
                        self.read(included, items);
                    }
                }
                Item::Extends(name) => self.extend(&file, &name),
                Item::Frontend(name) => self.set_frontend(name),
                other => items.push(other),
            }
        }
        self.open.pop();
    }

    fn extend(&mut self, from: &SourceFile, name: &Name) {
        let found = self.files.extends(from, &name.text);
        if found.as_ref().is_ok_and(|base| self.open.iter().any(|open| open == base.name())) {
            self.problems.error(name.span, format!("`{}` extends itself", name.text));
        } else if let Some(base) = self.unread(name, found) {
            self.add_layer([base]);
        }
    }

    /// The file that `name` led to, unless it has been read already or cannot be.
    fn unread(&mut self, name: &Name, found: Result<Arc<SourceFile>, String>) -> Option<Arc<SourceFile>> {
        let reason = match found {
            Ok(file) if self.problems.files().iter().any(|known| known.name() == file.name()) => return None,
            Ok(_) if self.open.len() >= MAX_FILE_DEPTH => format!("files are nested more than {MAX_FILE_DEPTH} deep"),
            Ok(_) if self.problems.files().len() >= MAX_FILES => format!("a rule set has at most {MAX_FILES} files"),
            Ok(file) => return Some(file),
            Err(reason) => reason,
        };
        self.problems.error(name.span, reason);
        None
    }

    fn set_frontend(&mut self, name: Name) {
        match (&self.program.frontend, self.files.schema(&name.text)) {
            (Some(earlier), _) if earlier.text == name.text => {}
            (Some(earlier), _) => {
                self.problems
                    .error(name.span, format!("these rules already have the front end `{}`", earlier.text))
                    .related(earlier.span, "chosen here");
            }
            (None, Some(schema)) => {
                let files = Vec::from_iter([schema].into_iter().chain(self.files.grammar(&name.text)));
                self.program.frontend_files =
                    (self.problems.files().len() as u32..).map(FileId).take(files.len()).collect();
                self.program.frontend = Some(name);
                self.add_layer(files);
            }
            (None, None) => {
                self.problems.error(name.span, format!("there is no front end `{}`", name.text)).help(
                    "for a language of your own, write `.frontend grammar`, `.frontend sexp` or `.frontend json`",
                );
            }
        }
    }

    /// Reports syntax that no front end would read programs by, and a front end that lacks the syntax to read them by.
    fn require_grammar(&mut self) {
        let Program { frontend, frontend_files, language, .. } = &self.program;
        match (frontend, language.first_change) {
            (Some(name), _) if name.text == GRAMMAR && language.start.is_none() => {
                let first = language.sorts.first().map_or("Exp", |sort| &sort.name.text);
                self.problems
                    .error(name.span, "this grammar does not say what a whole file is")
                    .help(format!("name the sort of a file, as in `.start {first}`"));
            }
            (Some(name), Some(change)) if name.text != GRAMMAR && frontend_files.len() == 1 => {
                self.problems
                    .error(change, format!("the syntax of the front end `{}` cannot be changed", name.text))
                    .related(name.span, "chosen here")
                    .help("for a language with a syntax of its own, write `.frontend grammar`");
            }
            (None, Some(change)) => {
                self.problems
                    .error(change, "these rules have a grammar, but no front end")
                    .help("add `.frontend grammar`");
            }
            _ => {}
        }
    }

    /// `x = geo.size(1).` parses as the end of one rule and a fact of `size`. If there is no `size`, it was a call.
    fn refuse_dotted_calls(&mut self) {
        let mut declared = None;
        for Name { text, span } in self.program.rules.iter().map(|rule| &rule.heads[0].name) {
            let names = || FxHashSet::from_iter(self.program.signatures().map(|signature| &signature.name.text));
            if let Some(name) = dotted::ending_in(self.problems.files()[span.file.0 as usize].text(), *span)
                && !declared.get_or_insert_with(names).contains(text)
            {
                dotted::refuse(name, self.problems);
            }
        }
    }

    fn require_droppable(&mut self, name: &str, written: Option<&Name>) {
        let declared = self.program.signatures().map(|signature| signature.name.text.as_str());
        let known = self.program.rules.iter().filter_map(Rule::name).chain(declared).map(str::to_owned);
        let known = known.chain(self.program.language.droppable());
        if !known.clone().any(|known| known == name) {
            let location = written.map(|written| self.problems.locate(written.span));
            let message = format!("there is no rule, relation or function `{name}` to drop");
            self.problems.report(Severity::Error, location, message).suggest(name, known);
        }
    }
}

impl Program {
    /// The declarations of all relations, and then of all functions.
    pub fn signatures(&self) -> impl Iterator<Item = &Signature> + Clone {
        self.relations.iter().chain(self.functions.iter().map(|function| &function.signature))
    }

    /// Declares `root(e: Node)` where it is first used, unless the name is taken.
    fn declare_root(&mut self) {
        let first_use = |rule| Mentions::of_rule(rule).atoms.into_iter().find(|name| name.text == "root").cloned();
        let is_free = self.frontend.is_some() && self.signatures().all(|signature| signature.name.text != "root");
        let Some(name) = self.rules.iter().take_while(|_| is_free).find_map(first_use) else { return };
        self.implied.insert(name.span);
        self.relations.push(Signature {
            start: name.span,
            annotations: Vec::new(),
            fields: vec![Field::node(name.span)],
            name,
        });
        self.has_root = true;
    }

    /// Removes the rules with this name or, if there are none, the clauses of this relation or function, or else
    /// the productions of this form or constructor.
    fn drop(&mut self, name: &str) {
        self.has_drops = true;
        let before = self.rules.len();
        self.retire(|rule| rule.name() == Some(name));
        if self.rules.len() == before {
            self.retire(|rule| rule.heads.iter().all(|head| head.name.text == name));
            self.rules.iter_mut().for_each(|rule| rule.heads.retain(|head| head.name.text != name));
        }
        if self.rules.len() == before {
            self.language.drop(name);
        }
    }

    fn retire(&mut self, is_removed: impl Fn(&Rule) -> bool) {
        let removed = self.rules.extract_if(.., |rule| is_removed(rule));
        self.retired.extend(removed.map(|rule| (rule, self.top_layer)));
    }
}
