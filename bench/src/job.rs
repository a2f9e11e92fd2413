//! One side of a comparison: a command, and how to read its answer and its cost.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use crate::measure::{self, Cost, Run};

/// A command to time.
#[derive(Clone)]
pub struct Job {
    pub command: Vec<OsString>,
    pub answer: Answer,
}

/// What a job gives.
#[derive(Clone)]
pub enum Answer {
    /// It must accept its input: exit status 0.
    Accepted,
    /// It must reject its input: exit status 1.
    Rejected,
    /// It prints a verdict for each file, as rulecheck's JSON or as `FILE: VERDICT`. Both sides must print the same.
    Verdicts,
    /// It must write the lines of `expected` to `output`, in any order.
    Rows { output: PathBuf, expected: PathBuf },
    /// It is `JvmOracle.java time`. Its cost is that of these phases in the last round, where no class may fail.
    Phases(&'static [&'static str]),
}

impl Job {
    /// A job that must accept its input.
    pub fn new(program: impl Into<OsString>) -> Job {
        Job { command: vec![program.into()], answer: Answer::Accepted }
    }

    pub fn with(mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Job {
        self.command.extend(arguments.into_iter().map(Into::into));
        self
    }

    pub fn giving(self, answer: Answer) -> Job {
        Job { answer, ..self }
    }

    /// Runs the job once. Gives its cost and its verdicts, if it prints any; a wrong answer is an error.
    pub fn run(&self) -> Result<(Cost, Vec<String>)> {
        if let Answer::Rows { output, .. } = &self.answer {
            // An answer left by the other side must not count.
            fs::write(output, "").with_context(|| format!("cannot write {}", output.display()))?;
        }
        let run = measure::run(&self.command)?;
        self.read(&run).with_context(|| format!("`{}`", self.shown()))
    }

    fn read(&self, run: &Run) -> Result<(Cost, Vec<String>)> {
        let allowed = match self.answer {
            Answer::Rejected => 1..=1,
            Answer::Verdicts => 0..=1,
            _ => 0..=0,
        };
        let complaint = run.stderr.lines().chain(run.stdout.lines()).find(|line| !line.is_empty()).unwrap_or_default();
        ensure!(allowed.contains(&run.status), "exit status {}: {complaint:.200}", run.status);
        match &self.answer {
            Answer::Accepted | Answer::Rejected => {}
            Answer::Verdicts => return Ok((run.cost, run.stdout.lines().map(verdict).collect::<Result<_>>()?)),
            Answer::Rows { output, expected } => {
                let (found, wanted) = (fs::read_to_string(output)?, fs::read_to_string(expected)?);
                ensure!(sorted(&found) == sorted(&wanted), "{} differs from {}", output.display(), expected.display());
            }
            Answer::Phases(phases) => return Ok((cost_of_phases(&run.stdout, phases)?, Vec::new())),
        }
        Ok((run.cost, Vec::new()))
    }

    fn shown(&self) -> String {
        self.command.iter().take(8).map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
    }
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

fn verdict(line: &str) -> Result<String> {
    let in_json = || line.split_once("\"verdict\":")?.1.split('"').nth(1);
    let verdict = in_json().or_else(|| Some(line.rsplit_once(": ")?.1));
    verdict.map(str::to_owned).with_context(|| format!("no verdict in `{line:.200}`"))
}

fn cost_of_phases(report: &str, phases: &[&str]) -> Result<Cost> {
    let mut cost = Cost { wall_seconds: 0.0, cpu_seconds: 0.0, peak_bytes: None };
    for phase in phases {
        let line = report.lines().rev().find_map(|line| line.trim().strip_prefix(phase)).unwrap_or_default();
        let [_, "classes", failed, "failed", wall, "s", "wall", cpu, ..] =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            bail!("no time for `{phase}`");
        };
        ensure!(failed == "0", "{phase}: {}", line.trim());
        cost.wall_seconds += wall.parse::<f64>()?;
        cost.cpu_seconds += cpu.parse::<f64>()?;
    }
    Ok(cost)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_round_counts_and_a_failed_class_is_an_error() {
        let report = "round 1\n load 9 classes 0 failed 5.00 s wall 6.00 s CPU\n link 9 classes 0 failed 1.00 s wall 1.00 s CPU\n\
                      round 2\n load 9 classes 0 failed 0.25 s wall 0.50 s CPU\n link 9 classes 2 failed 1.00 s wall 1.00 s CPU";
        let cost = cost_of_phases(report, &["load"]).unwrap();
        assert_eq!((cost.wall_seconds, cost.cpu_seconds), (0.25, 0.5));
        assert!(cost_of_phases(report, &["load", "link"]).is_err());
    }

    #[test]
    fn verdicts_are_read_from_both_formats() {
        assert_eq!(verdict(r#"{"file":"a: b.cb","verdict":"type-error","diagnostics":[]}"#).unwrap(), "type-error");
        assert_eq!(verdict("a: b.cb: ok").unwrap(), "ok");
    }
}
