//! `rulecheck widths FILE [--at LINE[:COLUMN]]`

mod forest;

use std::io::{self, BufWriter, Write};

use rulecheck_engine::{Request, Severity};

use crate::base::view::{Status, Stop, Subject, View, parsed};
use forest::{Forest, Position};

pub(super) const VIEW: View = View {
    name: "widths",
    listed_after: "export",
    file_help: "The SystemVerilog or Verilog file, or - for standard input",
    goes_by_extension: false,
    define: <Arguments as clap::Args>::augment_args,
    run: |matches, subject| run(parsed(matches), subject),
};

const MORE_HELP: &str = "\
Examples:
  rulecheck widths design.sv            every expression
  rulecheck widths design.sv --at 12    those on line 12";

/// Draw SystemVerilog expressions as trees, with each node's own and final width
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
struct Arguments {
    /// Only the expressions on this line, or the one at this column of it
    #[arg(long, value_name = "LINE[:COLUMN]", value_parser = Position::parse)]
    at: Option<Position>,
}

fn run(Arguments { at }: Arguments, subject: Subject) -> Result<Status, Stop> {
    let Subject { file, rules, rules_name, printable, host } = subject;
    host.check(&[])?;
    let relation = |name| rules.schema().relation(name).filter(|_| rules.frontend() == Some("sv"));
    let Some(width) = relation("width") else {
        let message = format!("{rules_name} derives no widths of SystemVerilog");
        return Err(Stop::Refused(message, "use `sv`, or rules that extend it"));
    };

    // The trees need the facts as well as the widths, and a report has no facts. So the rules run a second time.
    let (mut stdout, mut is_empty) = (BufWriter::new(io::stdout()), true);
    host.each_part(&mut |facts, places, request| {
        let show = [width].into_iter().chain(relation("widened")).collect();
        let request = Request { show, skip_explanations: true, ..request.clone() };
        Ok(Forest::of(facts, places, rules, &request).draw(file, at, |drawing| {
            write!(stdout, "{}{}", if std::mem::take(&mut is_empty) { "" } else { "\n" }, printable(drawing))
        })?)
    })?;
    stdout.flush()?;
    host.keep_diagnostics(&|severity, _| severity == Severity::Error);
    match (host.print_report()?, at) {
        (Status::Accepted, Some(Position { line, column })) if is_empty => {
            let column = column.map(|column| format!(":{column}")).unwrap_or_default();
            let message = format!("no expression is sized at {file}:{line}{column}");
            Err(Stop::Refused(message, "it may be skipped, or in a branch of `ifdef or generate that is not taken"))
        }
        (status, _) => Ok(status),
    }
}
