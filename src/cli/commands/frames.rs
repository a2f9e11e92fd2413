//! `rulecheck frames FILE [--method M]`

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rulecheck_frontends::CodePlace;

use crate::cli::options::CheckOptions;
use crate::cli::paths::read;
use crate::cli::session::Session;
use crate::cli::status::{Failure, Status, report_aside};
use crate::library::checker::Progress;
use crate::library::error::Error;
use crate::library::report::{Cell, Relation, Verdict};
use crate::render::terminal::printable;
use crate::render::text::counted;

/// A longer instruction pushes only its own state to the right.
const WIDEST_COLUMN: usize = 48;

const MORE_HELP: &str = "\
Example:
  rulecheck frames Main.class --method main    the stack and registers throughout one method";

/// List JVM bytecode, with the state before each instruction
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// A class, jar, jmod or Jasmin file, or - for standard input
    file: PathBuf,
    /// List only this method: `name`, `name(I)V`, `p/Class.name` or `p/Class.name(I)V`
    #[arg(long, value_name = "METHOD")]
    method: Option<String>,
    #[command(flatten)]
    options: CheckOptions,
}

pub(crate) fn run(Arguments { file, method, options }: Arguments) -> Result<Status, Failure> {
    let mut session = Session::new(options)?;
    session.settings.show = vec!["frame".to_owned(), "limits".to_owned()];
    let checker = session.checker(session.chosen_rules().unwrap_or(Path::new("jvm")))?;
    let mut report = checker.check(&file, read(&file, checker.disk()).as_deref(), &Progress::default());
    let relations = std::mem::take(&mut report.relations);
    let is_wanted = |place: &CodePlace| method.as_ref().is_none_or(|method| is_named(place, method));

    let (mut stdout, mut is_empty) = (BufWriter::new(io::stdout()), true);
    let mut frames = rows(relations.first()).peekable();
    for (method, limits) in rows(relations.get(1)) {
        let is_inside = |(place, _): &(&CodePlace, _)| (&place.class, &place.method) == (&method.class, &method.method);
        let lines: Vec<_> = std::iter::from_fn(|| frames.next_if(is_inside)).collect();
        if is_wanted(method) {
            write!(stdout, "{}", if std::mem::take(&mut is_empty) { "" } else { "\n" })?;
            print(&mut stdout, method, limits, &lines)?;
        }
    }
    stdout.flush()?;

    let all_faults = report.diagnostics.len();
    let is_elsewhere = |place: &CodePlace| place.method.is_some() && !is_wanted(place);
    report
        .diagnostics
        .retain(|fault| !fault.span.as_ref().and_then(|span| span.0.code.as_ref()).is_some_and(is_elsewhere));
    if report.diagnostics.is_empty() && all_faults > 0 {
        report.verdict = Verdict::Ok;
    }
    if let Some(method) = method.filter(|_| is_empty && report.diagnostics.is_empty()) {
        let error = Error::new(format!("{} has no method `{method}` with code", report.file));
        return Err(error.help("leave out `--method` to list them all").into());
    }
    if !is_empty && !report.diagnostics.is_empty() {
        writeln!(io::stderr())?;
    }
    report_aside(&report)?;
    Ok(report.verdict.into())
}

/// The place in the first column of each row, and the other columns.
fn rows(relation: Option<&Relation>) -> impl Iterator<Item = (&CodePlace, &[Cell])> {
    relation.into_iter().flat_map(|relation| &relation.rows).filter_map(|row| match row.split_first()? {
        (Cell::Node(span), rest) => Some((span.0.code.as_ref()?, rest)),
        _ => None,
    })
}

fn is_named(place: &CodePlace, wanted: &str) -> bool {
    let title = place.method.as_deref().unwrap_or_default();
    let (class, wanted) = wanted.rsplit_once('.').map_or((None, wanted), |(class, rest)| (Some(class), rest));
    let is_class = |class: &str| format!("/{}", place.class).ends_with(&format!("/{}", class.replace('.', "/")));
    class.is_none_or(is_class)
        && title.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
}

fn print(
    output: &mut impl Write,
    method: &CodePlace,
    limits: &[Cell],
    lines: &[(&CodePlace, &[Cell])],
) -> io::Result<()> {
    let mut title = format!("{}.{}", method.class, method.method.as_deref().unwrap_or_default());
    if let &[Cell::Number(stack), Cell::Number(registers)] = limits {
        title += &format!(" ({}, {})", counted(stack as usize, "stack slot"), counted(registers as usize, "register"));
    }
    writeln!(output, "{}", printable(&title))?;
    let text = |place: &CodePlace| printable(place.instruction.as_deref().unwrap_or_default());
    let widths = lines.iter().map(|(place, _)| text(place).chars().count());
    let width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or_default();
    for (place, frame) in lines {
        let [Cell::Text(frame)] = frame else { continue };
        let offset = place.offset.unwrap_or_default();
        writeln!(output, "{offset:>5}: {:width$}  // {}", text(place), printable(frame))?;
    }
    Ok(())
}
