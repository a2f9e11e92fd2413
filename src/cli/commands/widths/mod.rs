//! `rulecheck widths FILE [--at LINE[:COLUMN]]`

mod forest;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rulecheck_engine::Request;

use crate::cli::options::CheckOptions;
use crate::cli::paths::read_or_refuse;
use crate::cli::session::Session;
use crate::cli::status::{Failure, Status, report_aside};
use crate::library::diagnostic::Severity;
use crate::library::error::Error;
use forest::Forest;

const MORE_HELP: &str = "\
Examples:
  rulecheck widths design.sv            every expression
  rulecheck widths design.sv --at 12    those on line 12";

/// Draw SystemVerilog expressions as trees, with each node's own and final width
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
pub(crate) struct Arguments {
    /// The SystemVerilog or Verilog file, or - for standard input
    file: PathBuf,
    /// Only the expressions on this line, or the one at this column of it
    #[arg(long, value_name = "LINE[:COLUMN]", value_parser = Position::parse)]
    at: Option<Position>,
    #[command(flatten)]
    options: CheckOptions,
}

#[derive(Clone, Copy)]
struct Position {
    line: usize,
    column: Option<usize>,
}

impl Position {
    fn parse(text: &str) -> Result<Position, &'static str> {
        let number = |text: &str| {
            text.parse().ok().filter(|&number| number > 0).ok_or("expected LINE or LINE:COLUMN, which count from 1")
        };
        let (line, column) = text.split_once(':').map_or((text, None), |(line, column)| (line, Some(column)));
        Ok(Position { line: number(line)?, column: column.map(number).transpose()? })
    }
}

pub(crate) fn run(Arguments { file, at, options }: Arguments) -> Result<Status, Failure> {
    let session = Session::new(options)?;
    let checker = session.checker(session.chosen_rules().unwrap_or(Path::new("sv")))?;
    let relation = |name| checker.rules.set.schema().relation(name).filter(|_| checker.language.name == "sv");
    let Some(width) = relation("width") else {
        let error = Error::new(format!("{} derives no widths of SystemVerilog", checker.rules.name()));
        return Err(error.help("use `sv`, or rules that extend it").into());
    };
    let show = [width].into_iter().chain(relation("widened")).collect();
    let request = Request { show, skip_explanations: true, ..checker.request.clone() };
    let bytes = read_or_refuse(&file, checker.disk())?;

    let mut report = checker.check_bytes(&file, &bytes);
    let (mut stdout, mut drawn) = (BufWriter::new(io::stdout()), Ok(0));
    checker.each_program(&file, &bytes, |program| {
        drawn = Forest::of(program, &checker, &request).draw(&mut stdout, &report.file, at);
    });
    let drawn = drawn?;
    stdout.flush()?;
    report.relations.clear();
    report.diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
    report_aside(&report)?;
    match (drawn, at, Status::from(report.verdict)) {
        (0, Some(Position { line, column }), Status::Accepted) => {
            let column = column.map(|column| format!(":{column}")).unwrap_or_default();
            let error = Error::new(format!("no expression is sized at {}:{line}{column}", report.file));
            Err(error.help("it may be skipped, or in a branch of `ifdef or generate that is not taken").into())
        }
        (.., status) => Ok(status),
    }
}
