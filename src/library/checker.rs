//! Runs a front end and then the rules on each file.

use std::fmt;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use rulecheck_engine::{Datum, RelationId, Request, RuleSet};
use rulecheck_frontends::{
    Files, Frontend, Input, LANGUAGES, Language, MissingLog, Part, Program, ReadError, Together,
};
use rustc_hash::FxHashSet;
use tracing::info_span;

use crate::library::diagnostic::{Diagnostic, Severity, Span};
use crate::library::disk::{Disk, NoFiles, unreadable};
use crate::library::error::Error;
use crate::library::missing::passed_methods;
use crate::library::report::{Cell, Counts, Relation, Report, Verdict};
use crate::library::rules::Rules;
use crate::library::settings::{Backend, Settings};

/// Checks programs against one rule set. It can be shared between threads.
pub struct Checker {
    pub(crate) rules: Rules,
    pub(crate) language: &'static Language,
    pub(crate) request: Request,
    pub(crate) frontend: Arc<dyn Frontend>,
    settings: Settings,
}

/// The path and contents of each file of one program, in order. There is at least one.
pub(crate) type Sources<'a> = [(&'a Path, &'a [u8])];

/// The same, where some may have been unreadable.
type Attempts<'a> = [(&'a Path, Result<&'a [u8], &'a io::Error>)];

/// How many files have been opened, how many parts they have, and how many of those are done.
#[derive(Default)]
pub(crate) struct Progress {
    pub files: AtomicU64,
    pub parts: AtomicU64,
    pub done: AtomicU64,
}

impl Checker {
    /// Fails if the rules cannot check programs, or the settings ask for something that the rules do not have.
    pub fn new(rules: Rules, settings: &Settings) -> Result<Checker, Error> {
        if rules.set.frontend().is_some() && !rules.set.has_goal() && settings.show.is_empty() {
            let error = Error::new(format!("{} has no goal, so it would accept every program", rules.name()));
            return Err(error.help("put `@[goal]` on the judgement that must hold of each root"));
        }
        Checker::without_goal_check(rules, settings)
    }

    /// A checker whose rules need no goal.
    pub(crate) fn without_goal_check(rules: Rules, settings: &Settings) -> Result<Checker, Error> {
        let Some(language) = rules.language() else {
            let error = Error::new(format!("{} names no front end, so it cannot read programs", rules.name()));
            return Err(error.help("add a line such as `.frontend cb`; plain Datalog runs with `rulecheck run`"));
        };
        let compiled = match settings.backend {
            Some(Backend::Interpreter) => None,
            None if RuleSet::is_observed() => None,
            _ => rules.compiled(),
        };
        if settings.backend == Some(Backend::Ascent) && compiled.is_none() {
            let error = Error::new(format!("ascent cannot run {}: these rules were not compiled in", rules.name()));
            return Err(error.help("only unchanged built-in sets are; use `--backend interpreter`"));
        }
        if compiled.is_some() && RuleSet::is_observed() {
            tracing::warn!("ascent cannot trace or profile rules; use `--backend interpreter`");
        }
        let mut request = Request { compiled, shows_for_people: settings.shows_for_people, ..Request::default() };
        (request.max_facts, request.skip_explanations) = (settings.max_facts, settings.skip_explanations);
        for name in &settings.show {
            let relation = relation_named(&rules, name)?;
            if !request.show.contains(&relation) {
                request.show.push(relation);
            }
        }
        let mut options = settings.frontend_options();
        options.grammar = rules.set.grammar().filter(|_| rules.set.has_own_syntax()).cloned();
        let frontend = (language.start)(&options).into();
        Ok(Checker { rules, language, request, frontend, settings: settings.clone() })
    }

    /// Checkers of two rule sets that are to be compared.
    pub(crate) fn pair([a, b]: [Rules; 2], settings: &Settings) -> Result<[Checker; 2], Error> {
        let [a, b] = [Checker::new(a, settings)?, Checker::new(b, settings)?];
        if a.language.name != b.language.name {
            let reads = |checker: &Checker| format!("{} reads {}", checker.rules.name(), checker.language.name);
            return Err(Error::new(format!("these rules cannot be compared: {}, but {}", reads(&a), reads(&b))));
        }
        Ok([a, b])
    }

    /// This checker with rules that differ only in their clauses. It shares the front end, which may be slow to start.
    pub(crate) fn with_rules(&self, rules: Rules) -> Checker {
        let request = Request { compiled: None, ..self.request.clone() };
        let (frontend, settings) = (Arc::clone(&self.frontend), self.settings.clone());
        Checker { rules, language: self.language, request, frontend, settings }
    }

    /// Checks a file. One that cannot be read is [`Verdict::Unchecked`].
    pub fn check_file(&self, path: impl AsRef<Path>) -> Report {
        let path = path.as_ref();
        self.check(path, self.disk().read(path).as_deref(), &Progress::default())
    }

    /// Checks `text`, as if it were the file `name`.
    pub fn check_text(&self, name: impl AsRef<Path>, text: &str) -> Report {
        self.check_bytes(name, text.as_bytes())
    }

    /// Checks `bytes`, as if they were the file `name`.
    pub fn check_bytes(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Report {
        self.check_sources(&[(name.as_ref(), bytes)], &Progress::default())
    }

    /// Checks these files as one program, in this order. The report is named after the first, and if any cannot be read
    /// it is [`Verdict::Unchecked`]. Fails if there are none, or if the language has no programs of several files.
    pub fn check_together(&self, paths: &[impl AsRef<Path>]) -> Result<Report, Error> {
        self.together()?;
        if paths.is_empty() {
            return Err(Error::new("a program needs at least one file"));
        }
        let contents: Vec<_> = paths.iter().map(|path| self.disk().read(path.as_ref())).collect();
        let files: Vec<_> = paths.iter().zip(&contents).map(|(path, it)| (path.as_ref(), it.as_deref())).collect();
        Ok(self.check_all(&files, &Progress::default()))
    }

    /// The executor that runs the rules.
    pub fn backend(&self) -> Backend {
        if self.request.compiled.is_some() { Backend::Ascent } else { Backend::Interpreter }
    }

    pub(crate) fn disk(&self) -> Disk {
        Disk::new(self.settings.max_file_size)
    }

    /// The front end's way to read programs of several files.
    pub(crate) fn together(&self) -> Result<&dyn Together, Error> {
        self.frontend.together().ok_or_else(|| {
            let error =
                Error::new(format!("the {} front end cannot read several files as one program", self.language.name));
            error.help("give the files without `--together`, and each is checked alone")
        })
    }

    /// The names that a file would declare for others that were checked together with it.
    pub(crate) fn declared(&self, path: &Path, bytes: &[u8]) -> Vec<String> {
        let declared = |together: &dyn Together| together.declared(&Input { path, bytes, files: &self.disk() });
        self.frontend.together().map(declared).unwrap_or_default()
    }

    /// Gives `work` the parts of a program, each ready to be made into facts.
    fn with_parts<T>(&self, sources: &Sources, work: impl FnOnce(Result<Vec<Part>, ReadError>) -> T) -> T {
        let files: &dyn Files = if self.settings.is_sandboxed { &NoFiles } else { &self.disk() };
        let inputs: Vec<_> = sources.iter().map(|&(path, bytes)| Input { path, bytes, files }).collect();
        let schema = self.rules.set.schema();
        work(match (&inputs[..], self.frontend.together()) {
            ([input], _) => self.frontend.open(input, schema),
            (_, Some(together)) => together.open_all(&inputs, schema),
            (_, None) => unreachable!("whoever gives several files has asked `Checker::together` first"),
        })
    }

    /// Gives `work` each part of a program that can be made into facts.
    pub(crate) fn each_program(&self, sources: &Sources, mut work: impl FnMut(Program)) {
        self.with_parts(sources, |parts| parts.into_iter().flatten().flat_map(|part| part()).for_each(&mut work));
    }

    /// The same, until `work` fails. The report has the errors of whatever could not be made into facts.
    pub(crate) fn try_each_program<E>(
        &self,
        sources: &Sources,
        mut work: impl FnMut(Program) -> Result<(), E>,
    ) -> Result<Report, E> {
        let path = sources[0].0;
        let mut report = Report::new(path, None);
        self.with_parts(sources, |parts| {
            for part in parts.unwrap_or_else(|error| vec![Box::new(|| Err(error))]) {
                match part() {
                    Ok(mut program) => {
                        for error in program.errors.drain(..) {
                            report.merge(self.minding_missing(Report::of_read_error(path, error), &program.missing));
                        }
                        work(program)?;
                    }
                    Err(error) => report.merge(Report::of_read_error(path, error)),
                }
            }
            Ok(report)
        })
    }

    /// Checks one file.
    pub(crate) fn check(&self, path: &Path, bytes: Result<&[u8], &io::Error>, progress: &Progress) -> Report {
        self.check_all(&[(path, bytes)], progress)
    }

    /// Checks one program. Even a bug that it runs into does not stop the others.
    pub(crate) fn check_all(&self, files: &Attempts, progress: &Progress) -> Report {
        catch_unwind(AssertUnwindSafe(|| self.check_parts(files, progress))).unwrap_or_else(|_| {
            let bug = Diagnostic::error("internal error: this file ran into a bug in rulecheck");
            Report::unchecked(files[0].0, Some(self.backend()), bug)
        })
    }

    /// Checks a program whose files are at hand.
    pub(crate) fn check_sources(&self, sources: &Sources, progress: &Progress) -> Report {
        let sizes: Vec<_> = sources.iter().map(|(_, bytes)| self.disk().check_size(bytes.len() as u64)).collect();
        let files = sources.iter().zip(&sizes).map(|(&(path, bytes), size)| (path, size.as_ref().map(|()| bytes)));
        self.check_all(&Vec::from_iter(files), progress)
    }

    fn check_parts(&self, files: &Attempts, progress: &Progress) -> Report {
        let path = files[0].0;
        let file_span = info_span!("file", path = %path.display());
        let _entered = file_span.enter();
        let mut report = Report::new(path, Some(self.backend()));
        let empty = |name: &String| Relation { name: name.clone(), rows: Vec::new(), contexts: Vec::new() };
        report.merge(Report { relations: self.settings.show.iter().map(empty).collect(), ..report.clone() });
        let check_part = |part: Part| {
            let report = file_span.in_scope(|| self.check_part(path, part));
            progress.done.fetch_add(1, Relaxed);
            report
        };
        // Without one of its files, the rest of a program could have errors that the whole has not.
        let sources: Option<Vec<_>> = files.iter().map(|&(path, bytes)| Some((path, bytes.ok()?))).collect();
        let parts = match sources {
            None => {
                let errors = files.iter().filter_map(|(file, bytes)| Some(unreadable(file, bytes.err()?)));
                errors.map(|error| Report::unchecked(path, None, Diagnostic::error(error))).collect()
            }
            Some(sources) => self.with_parts(&sources, |parts| match parts {
                Ok(parts) => {
                    progress.files.fetch_add(1, Relaxed);
                    progress.parts.fetch_add(parts.len() as u64, Relaxed);
                    parts.into_par_iter().with_max_len(1).map(check_part).collect()
                }
                Err(error) => vec![Report::of_read_error(path, error)],
            }),
        };
        parts.into_iter().for_each(|part| report.merge(part));
        let is_own = |extension: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
        if report.verdict == Verdict::SyntaxError
            && !self.rules.extensions().any(is_own)
            && let Some((other, _)) = language_of(path)
        {
            let read = if self.language.extensions.is_empty() { "their grammar says" } else { self.language.name };
            report.notes.push(format!("by its name this file is {}, but these rules read it as {read}", other.name));
        }
        report
    }

    pub(crate) fn check_part(&self, path: &Path, part: Part) -> Report {
        let Program { facts, places, errors, notes, counts, missing } = match info_span!("parse").in_scope(part) {
            Ok(program) => program,
            Err(error) => return Report::of_read_error(path, error),
        };
        let mut report = Report { notes, counts: Counts(counts), ..Report::new(path, None) };
        for error in errors {
            report.merge(self.minding_missing(Report::of_read_error(path, error), &missing));
        }
        let outcome = info_span!("check").in_scope(|| self.rules.set.check(facts, &self.request, &*places));

        let findings = outcome.findings.into_iter().map(|finding| Diagnostic::of_finding(finding, &*places));
        let findings: Vec<_> = findings.filter_map(|diagnostic| self.settings.apply_level(diagnostic)).collect();
        if findings.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            report.verdict = report.verdict.and(Verdict::TypeError);
        }
        let unchecked = outcome.unchecked.into_iter().map(|finding| Diagnostic::of_finding(finding, &*places));
        let unchecked: Vec<_> = unchecked.collect();
        report.passed_methods = passed_methods(report.counts.of("method"), findings.iter().chain(&unchecked));
        report.diagnostics.extend(without_repeats(findings));
        // Findings come in the order of their nodes, and a front end makes a node after its children. People read from
        // the top of the file, so they are sorted by position.
        let is_in_this_file = |span: &Span| span.file() == Some(&report.file);
        if report.diagnostics.iter().all(|diagnostic| diagnostic.span.as_ref().is_some_and(is_in_this_file)) {
            report.diagnostics.sort_by_cached_key(|diagnostic| Some(diagnostic.span.as_ref()?.range()?.start));
        }
        for why in unchecked {
            report.merge(self.minding_missing(Report::unchecked(path, None, why), &missing));
        }

        let cell = |datum| match datum {
            Datum::Node(node) => Cell::Node(Span(Box::new(places.place(node)))),
            Datum::Number(number) => Cell::Number(number),
            Datum::Text(text) => Cell::Text(text),
        };
        for (name, rows) in outcome.shown.relations {
            let rows = rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
            report.relations.push(Relation { name, rows, contexts: Vec::new() });
        }
        if let Some(last) = report.relations.last_mut() {
            last.contexts = outcome.shown.contexts;
        }
        report
    }

    /// The report of one error, marked if that is for want of a class, and let pass if the settings allow that. A fault
    /// with no place is never let pass, since it may have kept errors anywhere from being found.
    fn minding_missing(&self, mut report: Report, log: &MissingLog) -> Report {
        if let [why] = &mut report.diagnostics[..]
            && why.span.is_some()
            && let Some(missing) = log.behind(&why.message)
        {
            why.missing = Some(missing);
            if self.settings.allow_missing {
                (report.verdict, report.allowed) = (Verdict::Ok, std::mem::take(&mut report.diagnostics));
            }
        }
        report
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Checker").field("rules", &self.rules).field("settings", &self.settings).finish()
    }
}

/// A macro or an unrolled loop makes several nodes of one text, which may all have the same error.
fn without_repeats(findings: Vec<Diagnostic>) -> impl Iterator<Item = Diagnostic> {
    let mut seen = FxHashSet::with_capacity_and_hasher(findings.len(), Default::default());
    let is_first = findings.iter().map(|found| {
        let span = found.span.as_ref().filter(|span| span.class().is_none());
        let text = span.and_then(|span| span.file().zip(span.range()));
        let reasons = Vec::from_iter(found.reasons.iter().map(|reason| &reason.text));
        text.is_none_or(|text| seen.insert((text, &found.rule, &found.message, reasons)))
    });
    let is_first: Vec<bool> = is_first.collect();
    findings.into_iter().zip(is_first).filter_map(|(found, is_first)| is_first.then_some(found))
}

/// The language that a file's extension stands for, and its default rule set, which is empty if it has none.
pub(crate) fn language_of(path: &Path) -> Option<(&'static Language, &'static str)> {
    let extension = path.extension()?;
    LANGUAGES.iter().find_map(|language| {
        let (_, rules) = language.extensions.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))?;
        Some((language, *rules))
    })
}

fn relation_named(rules: &Rules, name: &str) -> Result<RelationId, Error> {
    let schema = rules.set.schema();
    schema.relation(name).ok_or_else(|| {
        let mut names: Vec<_> = schema.relations.iter().filter(|r| !r.is_input).map(|r| r.name.as_str()).collect();
        names.sort_unstable();
        Error::new(format!("{} has no relation `{name}` to show", rules.name()))
            .help(format!("it derives {}", names.join(", ")))
    })
}
