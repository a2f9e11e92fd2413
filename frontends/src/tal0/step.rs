//! `rulecheck step FILE`

use std::io::{self, BufWriter, Write};

use rulecheck_engine::{Evaluation, Facts, Node, RelationId, Request, RuleSet, Value};
use rustc_hash::FxHashMap;

use crate::base::frontend::Places;
use crate::base::text::counted;
use crate::base::view::{Status, Stop, Subject, View, parsed};

pub(super) const VIEW: View = View {
    name: "step",
    listed_after: "facts",
    file_help: "The program, which must have a `machine`, or - for standard input",
    goes_by_extension: true,
    define: <Arguments as clap::Args>::augment_args,
    run: |matches, subject| run(parsed(matches), subject),
};

const MORE_HELP: &str = "\
Example:
  rulecheck step product.tal --steps 20    the first twenty steps

Exit status: 0 it loops or uses up its steps, 1 it gets stuck or is malformed, 2 it cannot be run.";

/// Run a TAL-0 machine state by state, whether or not it is well-typed
#[derive(clap::Args)]
#[command(after_help = MORE_HELP)]
struct Arguments {
    /// The most steps to take
    #[arg(long, value_name = "N", default_value_t = 1000)]
    steps: u32,
}

/// One very long cell must not widen every line.
const WIDEST_COLUMN: usize = 200;

/// The relations of rules/tal0/machine.dl that describe a run.
struct Relations {
    steps_given: RelationId,
    state: RelationId,
    applies: RelationId,
    loops: RelationId,
    overflows: RelationId,
    stuck: RelationId,
}

impl Relations {
    fn of(rules: &RuleSet) -> Option<Relations> {
        let find = |name, arity| {
            let schema = rules.schema();
            schema.relation(name).filter(|id| schema.relations[id.index()].columns.len() == arity)
        };
        Some(Relations {
            steps_given: find("steps_given", 1)?,
            state: find("state", 3)?,
            applies: find("applies", 2)?,
            loops: find("loops", 2)?,
            overflows: find("overflows", 1)?,
            stuck: find("stuck", 2)?,
        })
    }
}

fn run(Arguments { steps }: Arguments, Subject { rules, rules_name, host, .. }: Subject) -> Result<Status, Stop> {
    let Some(relations) = Relations::of(rules).filter(|_| rules.frontend() == Some("tal0")) else {
        let message = format!("{rules_name} has no abstract machine to run");
        return Err(Stop::Refused(message, "`step` runs TAL-0 programs, with `tal0` or rules that extend it"));
    };
    let mut status = Status::Accepted;
    host.each_part(&mut |facts, places, request| {
        status = run_machine(rules, &relations, facts, places, request, steps)?;
        Ok(())
    })?;
    Ok(status.max(host.print_report()?))
}

fn run_machine(
    rules: &RuleSet,
    relations: &Relations,
    mut facts: Facts,
    places: &dyn Places,
    request: &Request,
    steps: u32,
) -> Result<Status, Stop> {
    if facts.rows(facts.relation("machine")).next().is_none() {
        let message = "this program has no machine to run".to_owned();
        return Err(Stop::Refused(message, "add a line such as `machine { r1 = 2 } start main`"));
    }
    let listing = Listing::of(&facts);
    let limit = facts.terms_mut().number(steps.into());
    facts.add(relations.steps_given, &[limit]);
    let show = vec![relations.state, relations.applies, relations.loops, relations.overflows, relations.stuck];
    let evaluation = rules.evaluate(facts, &Request { show, ..request.clone() }, places).map_err(Stop::Faults)?;

    let run = Run { rules, relations, evaluation, places, listing };
    let mut stdout = BufWriter::new(io::stdout());
    let last = run.print_states(&mut stdout)?;
    let (ending, status) = run.ending(last);
    writeln!(stdout, "{ending}")?;
    stdout.flush()?;
    Ok(status)
}

/// For showing a sequence: the label that it follows, and its first instruction.
struct Listing {
    labels: FxHashMap<Value, String>,
    first_instructions: FxHashMap<Value, Value>,
}

impl Listing {
    fn of(facts: &Facts) -> Listing {
        let label = |row: &[Value]| (row[3], format!("{}:", facts.terms().text(row[1])));
        Listing {
            labels: facts.rows(facts.relation("definition")).map(label).collect(),
            first_instructions: facts.rows(facts.relation("seq")).map(|row| (row[0], row[1])).collect(),
        }
    }

    fn line(&self, sequence: Value) -> (&str, Option<Node>) {
        let instruction = self.first_instructions.get(&sequence).unwrap_or(&sequence);
        (self.labels.get(&sequence).map_or("", String::as_str), instruction.as_node())
    }
}

struct Run<'a> {
    rules: &'a RuleSet,
    relations: &'a Relations,
    evaluation: Evaluation,
    places: &'a dyn Places,
    listing: Listing,
}

impl Run<'_> {
    /// Prints a table of the states, and gives the number of the last.
    fn print_states(&self, output: &mut impl Write) -> io::Result<i64> {
        let mut applied: FxHashMap<Value, Vec<String>> = FxHashMap::default();
        for row in self.evaluation.rows(self.relations.applies) {
            applied.entry(row[0]).or_default().push(self.show(row[1]));
        }
        applied.values_mut().for_each(|rules| rules.sort_unstable());
        let describe = |state: &[Value]| {
            let (label, instruction) = self.listing.line(state[1]);
            let instruction = instruction.map(|node| self.places.quote(node)).unwrap_or_default();
            let rule = applied.get(&state[2]).map(|rules| rules.join(", ")).unwrap_or_default();
            (self.number(state[2]), [self.show(state[0]), label.to_owned(), instruction, rule])
        };
        let mut states: Vec<_> = self.evaluation.rows(self.relations.state).map(describe).collect();
        states.sort_unstable();

        let last = states.last().map_or(0, |(number, _)| *number);
        let width = |column: usize| states.iter().map(|(_, cells)| cells[column].chars().count()).max().unwrap_or(0);
        let (digits, [a, b, c]) = (last.to_string().len(), [0, 1, 2].map(|column| width(column).min(WIDEST_COLUMN)));
        for (number, [registers, label, instruction, rule]) in &states {
            let line = format!("{number:digits$}  {registers:a$}  {label:>b$} {instruction:c$}  {rule}");
            writeln!(output, "{}", line.trim_end())?;
        }
        Ok(last)
    }

    fn ending(&self, last: i64) -> (String, Status) {
        let first = |relation| self.evaluation.rows(relation).min_by_key(|row| self.show(row[row.len() - 1]));
        let steps = counted(last as usize, "step");
        if let Some(row) = first(self.relations.stuck) {
            (format!("stuck after {steps}: {}", self.show(row[1])), Status::Rejected)
        } else if let Some(row) = first(self.relations.loops) {
            let (from, to) = (self.number(row[0]), self.number(row[1]));
            (format!("ends in a loop: state {from} leads back to state {to}"), Status::Accepted)
        } else if first(self.relations.overflows).is_some() {
            (format!("stopped after {steps}: the sum does not fit in 64 bits"), Status::Unchecked)
        } else {
            (format!("used up its {steps}; `--steps` allows more"), Status::Accepted)
        }
    }

    fn number(&self, value: Value) -> i64 {
        self.evaluation.terms().as_number(value).unwrap_or_default()
    }

    fn show(&self, value: Value) -> String {
        self.rules.show(self.evaluation.terms(), value, self.places)
    }
}
