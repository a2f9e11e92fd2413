//! What is compared with what, and the targets.

use std::fs;
use std::path::{Path, PathBuf};

use crate::job::{Answer, Job};
use crate::tools::{Found, Tools};
use crate::workloads::{SCALED, scaled_name};

/// One line of the table.
pub struct Row {
    pub name: String,
    /// What rulecheck is compared with; empty if nothing.
    pub against: &'static str,
    pub target: Target,
    pub jobs: Box<FindJobs>,
}

/// On a shared machine, two runs of one binary can differ by this factor.
const NOISE: f64 = 1.1;

impl Row {
    /// This row's own command, compared with the same command of another build.
    pub fn against_baseline(self, baseline: PathBuf) -> Row {
        row(&self.name, "the baseline", Target::Time(NOISE), move |tools| {
            let ours = (self.jobs)(tools)?.ours;
            let mut theirs = ours.clone();
            theirs.command[0] = baseline.clone().into();
            pair(ours, Ok(theirs))
        })
    }
}

/// Looks for a row's tools only when the row is run.
type FindJobs = dyn Fn(&Tools) -> Found<Jobs>;

/// The most that rulecheck should need.
#[derive(Clone, Copy)]
pub enum Target {
    /// This many times the other side's wall time.
    Time(f64),
    /// This many times both its wall time and its peak memory.
    TimeAndMemory(f64),
    /// The other side must be the faster, by no more than this many times.
    SlowerWithin(f64),
    Milliseconds(f64),
    Megabytes(f64),
    /// The row is there for its answers.
    Agreement,
}

/// The commands of a row.
pub struct Jobs {
    pub ours: Job,
    pub other: Option<Found<Job>>,
    /// An ill-typed program, which both sides must reject when it takes the place of their last argument.
    pub ill_typed: Option<PathBuf>,
}

fn alone(ours: Job) -> Found<Jobs> {
    Ok(Jobs { ours, other: None, ill_typed: None })
}

fn pair(ours: Job, other: Found<Job>) -> Found<Jobs> {
    Ok(Jobs { ours, other: Some(other), ill_typed: None })
}

/// rulecheck and a peer on the same file.
fn beside(tools: &Tools, peer: Found<Job>, file: &Path) -> Found<Jobs> {
    let ill_typed = Some(tools.work.join("ill_typed").with_extension(file.extension().unwrap_or_default()));
    Ok(Jobs { ours: tools.rulecheck().with([file]), other: Some(peer.map(|peer| peer.with([file]))), ill_typed })
}

fn row(name: &str, against: &'static str, target: Target, jobs: impl Fn(&Tools) -> Found<Jobs> + 'static) -> Row {
    Row { name: name.to_owned(), against, target, jobs: Box::new(jobs) }
}

/// Every row, in the order of the table.
pub fn all() -> Vec<Row> {
    [peers(), backends(), corpora(), growth(), grammars(), budgets()].into_iter().flatten().collect()
}

fn peers() -> Vec<Row> {
    let mut rows = vec![
        row("peer/c0", "gcc -fsyntax-only", Target::Time(0.5), |tools| {
            beside(tools, tools.gcc(), &tools.work.join("large.c0"))
        }),
        row("peer/cb", "hand-written", Target::Time(3.0), |tools| {
            beside(tools, Ok(tools.by_hand()), &tools.work.join("large.cb"))
        }),
        row("peer/sv-modules", "pyslang", Target::TimeAndMemory(0.5), |tools| {
            beside(tools, tools.slang(), &tools.work.join("large.sv"))
        }),
        row("peer/sv-oracle", "pyslang", Target::TimeAndMemory(0.5), |tools| {
            beside(tools, tools.slang(), &tools.oracle_design()?)
        }),
        row("peer/datalog", "Soufflé, interpreted", Target::Time(0.5), |tools| {
            let folder = tools.work.join("typing");
            let answer = Answer::Rows { output: folder.join("ok.csv"), expected: folder.join("ok.expected") };
            let on_typing = |job: Job| {
                let job = job.with([folder.join("typing.dl")]).with(["-F"]).with([&folder]);
                job.with(["-D"]).with([&folder]).giving(answer.clone())
            };
            pair(on_typing(tools.rulecheck().with(["run"])), tools.souffle().map(on_typing))
        }),
    ];
    let verifiers: [(_, _, _, &[&str]); 2] = [
        ("asm", "ASM, warm", 0.5, &["ASM: parse, load, analyse"]),
        ("hotspot", "HotSpot, warm", 1.0, &["HotSpot as shipped: load", "HotSpot as shipped: link"]),
    ];
    for jar in ["guava", "clojure"] {
        for (verifier, against, ratio, phases) in verifiers {
            rows.push(row(&format!("peer/{jar}-{verifier}"), against, Target::Time(ratio), move |tools| {
                let jar = tools.jar(jar)?;
                let peer = tools.jvm_oracle().map(|oracle| oracle.with([&jar]).giving(Answer::Phases(phases)));
                pair(tools.rulecheck().with([&jar]), peer)
            }));
        }
    }
    rows
}

fn backends() -> Vec<Row> {
    let sets = [("cb", "large.cb"), ("c0", "large.c0"), ("sv", "large.sv"), ("tal0", "large.tal"), ("jvm", "")];
    let interpreted = |(set, file): (&'static str, &'static str)| {
        row(&format!("interpreter/{set}"), "on ascent", Target::SlowerWithin(2.0), move |tools| {
            let file = if set == "jvm" { tools.jar("guava")? } else { tools.work.join(file) };
            let on = |backend| tools.rulecheck().with(["--backend", backend]).with([&file]);
            pair(on("interpreter"), Ok(on("ascent")))
        })
    };
    sets.map(interpreted).into()
}

fn corpora() -> Vec<Row> {
    let verdicts = |tools: &Tools| tools.rulecheck().with(["--format", "json"]).giving(Answer::Verdicts);
    vec![
        row("corpus/c0-explained", "--no-explain", Target::Time(1.3), move |tools| {
            let job = verdicts(tools).with(listed(&tools.reference("corpus/c0/expected.tsv")?));
            pair(job.clone(), Ok(job.with(["--no-explain"])))
        }),
        row("corpus/cb-verdicts", "hand-written", Target::Agreement, move |tools| {
            let files = listed(&tools.reference("corpus/cb/expected.tsv")?);
            pair(verdicts(tools).with(&files), Ok(tools.by_hand().with(&files).giving(Answer::Verdicts)))
        }),
    ]
}

/// The programs of a corpus: the first column of its table.
fn listed(table: &Path) -> Vec<PathBuf> {
    let text = fs::read_to_string(table).unwrap_or_default();
    text.lines().filter_map(|line| line.split('\t').next()).map(|path| table.with_file_name(path)).collect()
}

fn growth() -> Vec<Row> {
    let tenfold = |&(name, extension, ..): &(&'static str, &'static str, _, _)| {
        row(&format!("x10/{name}"), "a tenth of it", Target::TimeAndMemory(13.0), move |tools| {
            let at = |factor| tools.rulecheck().with([tools.work.join(scaled_name(name, extension, factor))]);
            pair(at(10), Ok(at(1)))
        })
    };
    SCALED.iter().map(tenfold).collect()
}

/// The rules of these rows accept everything, so that reading is nearly all that is timed.
fn grammars() -> Vec<Row> {
    let reading = |tools: &Tools, rules: &str, file: &str| {
        tools.rulecheck().with(["--rules"]).with([rules, file].map(|name| tools.work.join(name)))
    };
    let parsing = |language: &'static str, file: &'static str| {
        row(&format!("grammar/{language}"), "the nom parser", Target::Time(1.5), move |tools| {
            let by = |parser| reading(tools, &format!("{language}-by-{parser}.dl"), file);
            pair(by("grammar"), Ok(by("nom")))
        })
    };
    vec![
        parsing("cb", "large.cb"),
        parsing("tal0", "large.tal"),
        row("grammar/x10", "a tenth of it", Target::TimeAndMemory(13.0), move |tools| {
            let at = |factor| reading(tools, "cb-by-grammar.dl", &scaled_name("cb-functions", "cb", factor));
            pair(at(10), Ok(at(1)))
        }),
        row("grammar/load", "", Target::Milliseconds(20.0), move |tools| alone(reading(tools, "wide.dl", "wide.txt"))),
    ]
}

fn budgets() -> Vec<Row> {
    let checking = |tools: &Tools, file: &str| tools.rulecheck().with([tools.work.join(file)]);
    vec![
        row("small/cb", "", Target::Milliseconds(10.0), move |tools| alone(checking(tools, "small.cb"))),
        row("small/cb-edited", "", Target::Milliseconds(10.0), move |tools| {
            alone(checking(tools, "small.cb").with(["--rules"]).with([tools.work.join("edited-cb.dl")]))
        }),
        row("small/c0-edited", "", Target::Milliseconds(10.0), move |tools| {
            alone(checking(tools, "small.c0").with(["--rules"]).with([tools.work.join("edited-c0.dl")]))
        }),
        row("memory/java.base", "", Target::Megabytes(500.0), |tools| {
            alone(tools.rulecheck().with([tools.java_base()?]))
        }),
    ]
}
