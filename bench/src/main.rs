//! Times rulecheck beside its peers, and checks that their answers agree. `docs/speed.md` has the method.

mod by_hand;
mod job;
mod measure;
mod report;
mod rows;
mod tools;
mod workloads;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

use tools::Tools;

/// Time rulecheck beside its peers
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Exit status: 0 all answers agree, 1 some differ or a run failed, 2 the benchmark could not run."
)]
struct Arguments {
    /// Run only the rows whose names contain one of these
    filters: Vec<String>,
    /// Print the names of the rows
    #[arg(long)]
    list: bool,
    /// Write the workloads to this folder, and run nothing
    #[arg(long, value_name = "FOLDER")]
    write: Option<PathBuf>,
    /// How many times to run each side, after one run that is not timed
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The binary to time [default: a release build, which is made first]
    #[arg(long, value_name = "FILE")]
    rulecheck: Option<PathBuf>,
    /// Time each row against this other build of rulecheck, in place of its peer
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// A folder with the reference corpora in corpus/, and JvmOracle.java and sv_oracle.py in tools/
    #[arg(long, value_name = "FOLDER")]
    reference: Option<PathBuf>,
    /// The folder of guava.jar, clojure.jar and ASM's jars
    #[arg(long, value_name = "FOLDER", default_value = "/usr/share/java")]
    jars: PathBuf,
    #[command(subcommand)]
    helper: Option<Helper>,
}

#[derive(clap::Subcommand)]
enum Helper {
    /// Check Cb programs with the hand-written checker
    ByHand { files: Vec<PathBuf> },
    #[command(hide = true)]
    Measure {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true, required = true)]
        command: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: Arguments) -> Result<bool> {
    match (arguments.helper, arguments.write) {
        (Some(Helper::ByHand { files }), _) => return by_hand::check_files(files),
        (Some(Helper::Measure { command }), _) => return measure::as_helper(&command).map(|()| true),
        (None, Some(folder)) => return workloads::write_all(&folder).map(|()| true),
        (None, None) => {}
    }
    let is_wanted = |name: &str| arguments.filters.iter().any(|filter| name.contains(filter));
    let mut rows = rows::all();
    rows.retain(|row| arguments.filters.is_empty() || is_wanted(&row.name));
    ensure!(!rows.is_empty(), "no row has such a name; `--list` prints them");
    if arguments.list {
        rows.iter().for_each(|row| println!("{}", row.name));
        return Ok(true);
    }

    let this = std::env::current_exe().context("cannot find this program")?;
    let target = this.ancestors().nth(3).context("this program is not in a target folder")?.to_owned();
    let rulecheck = arguments.rulecheck.map_or_else(|| build(&target), Ok)?;
    ensure!(rulecheck.is_file(), "there is no file {}", rulecheck.display());
    if let Some(baseline) = arguments.baseline {
        ensure!(baseline.is_file(), "there is no file {}", baseline.display());
        rows = rows.into_iter().map(|row| row.against_baseline(baseline.clone())).collect();
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: without `--release` the hand-written checker is not optimised");
    }
    let tools =
        Tools { rulecheck, this, work: target.join("workloads"), reference: arguments.reference, jars: arguments.jars };
    workloads::write_all(&tools.work)?;
    Ok(report::run(&rows, &tools, arguments.runs))
}

fn build(target: &Path) -> Result<PathBuf> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "rulecheck", "--target-dir"])
        .arg(target)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_remove("RULECHECK_COMPILE")
        .status();
    ensure!(status.context("cannot run cargo")?.success(), "the release build failed");
    Ok(target.join("release/rulecheck"))
}
