//! `rulecheck diff A B PATH...`

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use rulecheck_frontends::{Status, counted};
use serde::Serialize;
use serde_json::json;

use crate::cli::options::{CheckOptions, Format};
use crate::cli::parallel::in_order;
use crate::cli::programs::ProgramFiles;
use crate::cli::session::Session;
use crate::cli::status::{Failure, eprint_diagnostics};
use crate::cli::workbench::changes::{self, Change, own_errors, own_facts};
use crate::library::checker::{Checker, Progress};
use crate::library::diagnostic::Diagnostic;
use crate::library::report::{Report, Verdict};
use crate::render;
use crate::render::terminal::printable;
use crate::render::text::{file_and_line, position};

const MORE_HELP: &str = "\
Examples:
  rulecheck diff cb mine.dl                 the rules that differ
  rulecheck diff cb mine.dl tests/          and the programs that they judge differently
  rulecheck diff cb cb --drop NIL tests/    the programs that need NIL: --drop applies to B

Exit status: 0 no program differs, 1 some program does, 2 something could not be checked.
With no PATH, 1 means that the rules differ.";

/// The most errors or facts of one program and one side that the text lists.
const MOST_LINES: usize = 10;

/// Compare two rule sets, and list the programs that they judge differently
#[derive(clap::Args)]
#[command(after_help = MORE_HELP, mut_arg("rules", |rules| rules.hide(true).conflicts_with("a")))]
pub(crate) struct Arguments {
    /// The original rules: a file or the name of a set
    a: PathBuf,
    /// The changed rules
    b: PathBuf,
    /// Programs, or folders to search for programs
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Take all the paths as one program, in the order given
    #[arg(long)]
    together: bool,
    /// JSON is one line for each rule and program that differs, and one for the totals
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also compare the facts of this relation
    #[arg(long, value_name = "RELATION")]
    show: Vec<String>,
    #[command(flatten)]
    options: CheckOptions,
}

#[derive(Default, Serialize)]
struct Totals {
    rules: usize,
    programs: usize,
    same: usize,
    only_a_accepts: usize,
    only_b_accepts: usize,
    other_differences: usize,
    /// By either set. These are in one of the counts above too, unless both sets failed.
    unchecked: usize,
}

pub(crate) fn run(Arguments { a, b, paths, together, format, show, options }: Arguments) -> Result<Status, Failure> {
    let mut session = Session::new(options)?;
    session.settings.show = show;
    let rules = [session.without_drops().load(&a)?, session.load(&b)?];
    let mut stdout = io::stdout();
    let changes = changes::of_rules(rules.each_ref());
    let checkers = if paths.is_empty() { None } else { Some(Checker::pair(rules.clone(), &session.settings)?) };
    if format == Format::Text {
        writeln!(stdout, "--- {}\n+++ {}", printable(&rules[0].title()), printable(&rules[1].title()))?;
    }
    for change in &changes {
        writeln!(stdout, "{}", rule_line(change, format))?;
    }

    let mut totals = Totals { rules: changes.len(), ..Totals::default() };
    if let Some(checkers) = &checkers {
        let work = |program: &ProgramFiles, progress: &Progress| {
            let contents = program.read(&checkers[0]);
            checkers.each_ref().map(|checker| program.check(checker, &contents, progress))
        };
        in_order(&session.programs(&paths, together, Some(&checkers[0].rules)), work, |[a, b]| {
            let facts = [own_facts(&a, &b), own_facts(&b, &a)];
            totals.programs += 1;
            totals.unchecked += usize::from([a.verdict, b.verdict].contains(&Verdict::Unchecked));
            match (a.verdict, b.verdict) {
                (Verdict::Unchecked, Verdict::Unchecked) => {
                    eprint_diagnostics(&a.diagnostics);
                    return Ok(());
                }
                (in_a, in_b) if in_a == in_b && facts.iter().all(Vec::is_empty) => {
                    totals.same += 1;
                    return Ok(());
                }
                (Verdict::Ok, Verdict::TypeError | Verdict::SyntaxError) => totals.only_a_accepts += 1,
                (Verdict::TypeError | Verdict::SyntaxError, Verdict::Ok) => totals.only_b_accepts += 1,
                _ => totals.other_differences += 1,
            }
            match format {
                Format::Text => write_program(&mut stdout, [&a, &b], facts),
                Format::Json => write_program_json(&mut stdout, [&a, &b]),
            }
        })?;
    }

    let differing = totals.only_a_accepts + totals.only_b_accepts + totals.other_differences;
    match format {
        Format::Text => writeln!(stdout, "\n{}", totals.sentence(differing))?,
        Format::Json => writeln!(stdout, "{}", json!({ "totals": totals }))?,
    }
    Ok(match (totals.unchecked, if checkers.is_some() { differing } else { totals.rules }) {
        (0, 0) => Status::Accepted,
        (0, _) => Status::Rejected,
        _ => Status::Unchecked,
    })
}

impl Totals {
    fn sentence(&self, differing: usize) -> String {
        let verb = |count: usize| if count == 1 { "differs" } else { "differ" };
        let rules = format!("{} {}", counted(self.rules, "rule"), verb(self.rules));
        if self.programs == 0 {
            return rules;
        }
        let kinds = [
            (self.only_b_accepts, "newly accepted"),
            (self.only_a_accepts, "newly rejected"),
            (self.other_differences, "otherwise changed"),
            (self.unchecked, "not checked"),
        ];
        let kinds: Vec<_> =
            kinds.iter().filter(|(count, _)| *count > 0).map(|(n, kind)| format!("{n} {kind}")).collect();
        let colon = if kinds.is_empty() { "" } else { ": " };
        format!(
            "{rules}; {differing} of {} {}{colon}{}",
            counted(self.programs, "program"),
            verb(differing),
            kinds.join(", ")
        )
    }
}

fn rule_line(Change { name, places }: &Change, format: Format) -> String {
    let [a, b] = places.each_ref().map(|place| place.as_ref().map(file_and_line));
    let change = match (&a, &b) {
        (None, _) => "added",
        (_, None) => "removed",
        _ => "changed",
    };
    match format {
        Format::Text => {
            format!("{change:7} {}  {}", printable(name), Vec::from_iter(a.into_iter().chain(b)).join(" → "))
        }
        Format::Json => json!({ "rule": name, "change": change, "a": a, "b": b }).to_string(),
    }
}

fn write_program(output: &mut impl Write, [a, b]: [&Report; 2], facts: [Vec<String>; 2]) -> io::Result<()> {
    writeln!(output, "\n{}: {} → {}", printable(&a.file), a.verdict, b.verdict)?;
    for ((sign, own, other), facts) in [('-', a, b), ('+', b, a)].into_iter().zip(facts) {
        let describe = |error: &Diagnostic| {
            let place =
                error.span.as_ref().map(|span| format!(" at {}", position(span, &own.file))).unwrap_or_default();
            printable(&format!("{}{place}: {}", error.rule.as_deref().unwrap_or("error"), error.message))
        };
        let lines: Vec<_> = own_errors(own, other).into_iter().map(describe).chain(facts).collect();
        lines.iter().take(MOST_LINES).try_for_each(|line| writeln!(output, "  {sign} {line}"))?;
        if lines.len() > MOST_LINES {
            writeln!(output, "  {sign} … and {} more", lines.len() - MOST_LINES)?;
        }
    }
    Ok(())
}

fn write_program_json(output: &mut impl Write, [a, b]: [&Report; 2]) -> io::Result<()> {
    let errors = own_errors(a, b).into_iter().chain(own_errors(b, a));
    let rules: BTreeSet<_> = errors.filter_map(|error| error.rule.as_deref()).collect();
    let line = json!({ "file": a.file, "rules": rules, "a": render::json::value(a), "b": render::json::value(b) });
    writeln!(output, "{line}")
}
