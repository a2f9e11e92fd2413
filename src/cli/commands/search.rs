//! `rulecheck search PATH...`

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};
use rayon::prelude::*;
use rulecheck_frontends::{Status, counted, decode};

use crate::cli::options::CheckOptions;
use crate::cli::paths::read_or_error;
use crate::cli::session::Session;
use crate::cli::status::Failure;
use crate::cli::workbench::changes::own_facts;
use crate::cli::workbench::search::tree::Tree;
use crate::cli::workbench::search::{self, Budget, Found, Objective, Property, Statistics};
use crate::cli::write::write;
use crate::library::checker::Checker;
use crate::library::error::Error;
use crate::library::rules::Rules;
use crate::library::settings::Settings;
use crate::render::terminal::printable;
use crate::render::text::{Style, facts};

const MORE_HELP: &str = "\
Examples:
  rulecheck search --rules mine.dl --against cb tests/     a program that only one of them accepts
  rulecheck search --rules tal0-unsound-top examples/      an accepted program that goes wrong

`--drop` applies to `--rules`, and not to `--against`.

Exit status: 0 nothing found, 1 a program found, 2 the search could not be run.";

/// Mutate programs until two rule sets disagree on one, or an accepted one goes wrong
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// Programs to start from, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The rules to compare with [default: look for a fact of a relation marked @[counterexample]]
    #[arg(long, value_name = "FILE|NAME")]
    against: Option<PathBuf>,
    /// Also compare the facts of this relation
    #[arg(long, value_name = "RELATION", requires = "against")]
    show: Vec<String>,
    /// The same seed tries the same programs [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Give up after this many seconds. Shrinking may take as long again [default: 10, unless --tries is given]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// Give up after this many programs
    #[arg(long, value_name = "N")]
    tries: Option<usize>,
    /// Also write the program that is found to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: CheckOptions,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a number above 0")
}

pub(crate) fn run(arguments: Arguments) -> Result<Status, Failure> {
    let mut session = Session::new(arguments.options)?;
    session.settings.show = arguments.show;
    let against = arguments.against.map(|against| session.without_drops().load(&against)).transpose()?;
    let rules = match session.chosen_rules() {
        Some(chosen) => session.load(chosen)?,
        None => {
            let (first, found) = session.files(&arguments.paths, against.as_ref()).swap_remove(0);
            found?;
            session.load(session.rules_for(&first)?)?
        }
    };
    let objective_with = |skip_explanations| {
        objective(rules.clone(), against.clone(), Settings { skip_explanations, ..session.settings.clone() })
    };
    let objective = objective_with(true)?;
    let given = programs(&session, &arguments.paths, &objective.checkers()[0])?;

    let seed = arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(()) % 1_000_000);
    let default_time = if arguments.tries.is_some() { Duration::MAX } else { Duration::from_secs(10) };
    let budget = Budget { time: arguments.time.unwrap_or(default_time), tries: arguments.tries.unwrap_or(usize::MAX) };
    let describe = |Statistics { tried, accepted }: &Statistics| {
        format!("{} ({accepted} accepted) with seed {seed}", counted(*tried, "program"))
    };
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let (statistics, found) = search::run(&objective, &given, seed, &budget, |statistics| {
        spinner.set_message(format!("searching: {}", describe(statistics)));
        spinner.tick();
    });
    drop(spinner);

    let mut stdout = io::stdout();
    let Some(found) = found else {
        writeln!(stdout, "nothing found in {}", describe(&statistics))?;
        if statistics.accepted == 0 {
            writeln!(stdout, "none was accepted, so this says little: start from valid programs")?;
        }
        return Ok(Status::Accepted);
    };
    writeln!(stdout, "found after {}, from {}", describe(&statistics), printable(&found.path.to_string_lossy()))?;
    explain(&mut stdout, &objective_with(false)?, &found)?;
    if let Some(out) = arguments.out {
        write(&out, found.text.as_bytes())?;
    }
    Ok(Status::Rejected)
}

fn objective(rules: Rules, against: Option<Rules>, settings: Settings) -> Result<Objective, Error> {
    if let Some(against) = against {
        return Ok(Objective::Disagreement(Checker::pair([rules, against], &settings)?));
    }
    let marked = rules.set.schema().relations.iter().filter(|relation| relation.is_counterexample);
    let show: Vec<_> = marked.map(|relation| relation.name.clone()).collect();
    if show.is_empty() {
        let error = Error::new(format!("there is nothing to search for: {} marks no counterexample", rules.name()));
        return Err(error.help("give other rules with `--against`, or put `@[counterexample]` on a relation"));
    }
    Ok(Objective::Counterexample([
        Checker::new(rules.clone(), &settings)?,
        Checker::new(rules, &Settings { show, ..settings })?,
    ]))
}

/// The given programs that can be parsed.
fn programs(session: &Session, paths: &[PathBuf], checker: &Checker) -> Result<Vec<Tree>, Error> {
    let trees = session.files(paths, Some(&checker.rules)).into_par_iter().map(|(path, found)| {
        found?;
        let bytes = read_or_error(&path, checker.disk())?;
        let text = decode(&path, &bytes).text().to_owned();
        Ok(Tree::read(checker, path, text))
    });
    let trees =
        trees.collect::<Vec<_>>().into_iter().filter_map(Result::transpose).collect::<Result<Vec<_>, Error>>()?;
    if trees.is_empty() {
        let error = Error::new("there is no program to start from");
        return Err(error.help("`search` needs source text that has no syntax error"));
    }
    Ok(trees)
}

fn explain(output: &mut io::Stdout, objective: &Objective, Found { property, path, text }: &Found) -> io::Result<()> {
    // The program found has other lines than the file that it came from, so messages call it `found.EXT`. It keeps the
    // old name if it has the property only under that name.
    let renamed = path.with_file_name("found").with_extension(path.extension().unwrap_or_default());
    let path: &Path = if objective.has(*property, &renamed, text) { &renamed } else { path };
    let reports = objective.checkers().each_ref().map(|checker| checker.check_text(path, text));
    let titles = objective.checkers().each_ref().map(|checker| checker.rules.title());
    let (claim, evidence) = match *property {
        Property::RejectedBy(side) => (
            format!("{} accepts this program, and {} rejects it", titles[1 - side], titles[side]),
            Style::of(output).diagnostics(&reports[side].diagnostics, Some(&reports[side].file)),
        ),
        Property::FactsDiffer => {
            let signed = |sign, own: usize| {
                own_facts(&reports[own], &reports[1 - own]).into_iter().map(move |f| format!("{sign} {f}\n"))
            };
            let claim = format!("{} (-) and {} (+) derive different facts of this program", titles[1], titles[0]);
            (claim, signed('-', 1).chain(signed('+', 0)).collect())
        }
        Property::Counterexample => (
            format!("{} accepts this program, but it is a counterexample", titles[0]),
            facts(&reports[1]).map(|fact| fact + "\n").collect(),
        ),
    };
    writeln!(
        output,
        "{}:\n\n{}\n\n{}",
        printable(&claim),
        printable(&text.trim_end().replace("\r\n", "\n")),
        evidence.trim_end()
    )
}
