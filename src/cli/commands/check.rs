//! `rulecheck PATH...`

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rulecheck_frontends::{Status, counted};

use crate::cli::options::CheckOptions;
use crate::cli::parallel::in_order;
use crate::cli::programs::ProgramFiles;
use crate::cli::session::Session;
use crate::cli::spelling::closest;
use crate::cli::status::Failure;
use crate::cli::together_hint::Needs;
use crate::library::checker::Progress;
use crate::library::diagnostic::Severity;
use crate::library::disk::unreadable;
use crate::library::error::Error;
use crate::library::report::{Counts, Report};
use crate::render::text::{self, Style};
use crate::render::{repeats, sarif, short};

#[derive(clap::Args)]
#[group(id = "check")]
pub(crate) struct Arguments {
    /// Programs, folders to search for programs, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Take all the paths as one program, in the order given
    #[arg(long)]
    together: bool,
    /// Short is one line for each diagnostic; JSON is one line for each file; SARIF is one log, for code scanning
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also print the facts of this relation
    #[arg(long, value_name = "RELATION")]
    show: Vec<String>,
    /// Give verdicts without explaining them
    #[arg(long)]
    no_explain: bool,
    #[command(flatten)]
    options: CheckOptions,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    #[default]
    Text,
    Short,
    Json,
    Sarif,
}

/// A program and the name of its rules, or why it cannot be checked.
type Job<'s> = (ProgramFiles, Result<&'s Path, Error>);

/// `commands` are the names of the other commands, one of which a missing path may have been meant as.
pub(crate) fn run(arguments: Arguments, commands: &[&str]) -> Result<Status, Failure> {
    let mut session = Session::new(arguments.options)?;
    (session.settings.show, session.settings.skip_explanations) = (arguments.show, arguments.no_explain);
    session.settings.shows_for_people = matches!(arguments.format, Format::Text | Format::Short);
    session.is_short = matches!(arguments.format, Format::Short);
    match check_all(&session, &arguments.paths, arguments.together, arguments.format, commands) {
        Err(Failure::Refused(error)) => {
            session.complain(error.diagnostics());
            Ok(Status::Unchecked)
        }
        ending => ending,
    }
}

fn check_all(
    session: &Session,
    paths: &[PathBuf],
    together: bool,
    format: Format,
    commands: &[&str],
) -> Result<Status, Failure> {
    if paths.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::new("`-` is given twice, but standard input can be read only once").into());
    }

    let mut checkers = BTreeMap::new();
    if let Some(rules) = session.chosen_rules() {
        checkers.insert(rules, session.checker(rules)?);
    }
    let chosen = checkers.values().next().map(|checker| &checker.rules);
    let job = |program| {
        let rules = rules_for(session, &program, commands);
        (program, rules)
    };
    let jobs: Vec<Job> = session.programs(paths, together, chosen).into_iter().map(job).collect();
    for &rules in jobs.iter().flat_map(|(_, rules)| rules) {
        if let Entry::Vacant(entry) = checkers.entry(rules) {
            entry.insert(session.checker(rules).map_err(|error| session.with_set_named(error, rules))?);
        }
    }

    let (mut stdout, mut totals, mut log) = (io::stdout(), Totals::default(), sarif::Log::default());
    let style = Style::of(&stdout);
    let work = |(program, rules): &Job, progress: &Progress| {
        let report = match rules {
            Ok(rules) => program.check(&checkers[rules], &program.read(&checkers[rules]), progress),
            Err(why) => Report::refused(program.first(), why),
        };
        let text = match format {
            Format::Text => style.report(&report),
            Format::Short => short::report(&report) + &text::relations(&report),
            Format::Json => report.to_json() + "\n",
            Format::Sarif => String::new(),
        };
        (text, program.paths.len(), Report { relations: Vec::new(), ..report })
    };
    let mut needs = Needs::default();
    in_order(&jobs, work, |(text, files, report)| {
        totals.add(&report, files);
        needs.add(&report);
        if let Format::Sarif = format {
            log.add(&report);
        }
        stdout.write_all(text.as_bytes())
    })?;
    let alone = jobs.iter().filter(|(program, _)| !program.is_together);
    let alone = alone.filter_map(|(program, rules)| Some((program.first(), &checkers[rules.as_ref().ok()?])));
    match (needs.hint(&Vec::from_iter(alone)), format) {
        (None, _) => {}
        (Some(hint), Format::Text) => stdout.write_all(style.help(&hint).as_bytes())?,
        (Some(hint), _) => io::stderr().write_all(Style::of(&io::stderr()).help(&hint).as_bytes())?,
    }
    match format {
        Format::Text => writeln!(stdout, "{totals}")?,
        Format::Short | Format::Json => {}
        Format::Sarif => writeln!(stdout, "{}", log.to_json())?,
    }
    Ok(totals.files.into_keys().max().unwrap_or(Status::Accepted))
}

fn rules_for<'s>(session: &'s Session, program: &ProgramFiles, commands: &[&str]) -> Result<&'s Path, Error> {
    let path = program.first();
    match path.metadata().err().and_then(|missing| Some((missing, meant_as_command(path, commands)?))) {
        Some((missing, advice)) => Err(Error::new(unreadable(path, &missing)).help(advice)),
        None => session.rules_for_program(program),
    }
}

/// Advice on a path that does not exist, if it looks meant as a command.
fn meant_as_command(path: &Path, commands: &[&str]) -> Option<String> {
    let word = path.to_str()?;
    match closest(word, commands.iter().copied()) {
        Some(name) if name == word => Some(format!("to run the command `{name}`, put it before all options")),
        Some(name) => Some(format!("did you mean the command `{name}`?")),
        None => (word == "check").then(|| "checking needs no command: give only the paths".to_owned()),
    }
}

/// What the closing line says.
#[derive(Default)]
struct Totals {
    files: BTreeMap<Status, usize>,
    errors: usize,
    warnings: usize,
    /// The methods that `--allow-missing` has let pass.
    allowed: usize,
    counts: Counts,
}

impl Totals {
    fn add(&mut self, report: &Report, files: usize) {
        let warnings = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning).count();
        *self.files.entry(report.verdict.into()).or_default() += files;
        let allowed = report.shortfall().filter(|shortfall| shortfall.is_allowed);
        self.allowed += allowed.map_or(0, |shortfall| shortfall.unchecked_methods);
        self.errors += repeats::count(&report.diagnostics) - warnings;
        self.warnings += warnings;
        self.counts.add(&report.counts);
    }
}

impl fmt::Display for Totals {
    /// As in "3 files (12 classes): 2 accepted, 1 rejected; 4 errors".
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let listed = |counts: &[(&str, &str, usize)]| {
            let phrase =
                |&(one, many, count): &(&str, &str, usize)| format!("{count} {}", if count == 1 { one } else { many });
            counts.iter().filter(|(.., count)| *count > 0).map(phrase).collect::<Vec<_>>().join(", ")
        };
        formatter.write_str(&listed(&[("file", "files", self.files.values().sum())]))?;
        let inside = listed(&self.counts.0);
        if !inside.is_empty() {
            write!(formatter, " ({inside})")?;
        }
        let word = |status: &Status| match status {
            Status::Accepted => "accepted",
            Status::Rejected => "rejected",
            Status::Unchecked => "not checked",
        };
        let verdicts: Vec<_> = self.files.iter().map(|(status, &count)| (word(status), word(status), count)).collect();
        match verdicts[..] {
            [(word, ..)] => write!(formatter, " {word}")?,
            _ => write!(formatter, ": {}", listed(&verdicts))?,
        }
        let remarks = listed(&[("error", "errors", self.errors), ("warning", "warnings", self.warnings)]);
        if !remarks.is_empty() {
            write!(formatter, "; {remarks}")?;
        }
        if self.allowed > 0 {
            write!(formatter, "; {} not checked for want of a class", counted(self.allowed, "method"))?;
        }
        Ok(())
    }
}
