//! Runs rows and prints them as a Markdown table.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use crate::job::{Answer, Job};
use crate::measure::Cost;
use crate::rows::{Jobs, Row, Target};
use crate::tools::Tools;

const MEGABYTE: f64 = 1e6;

/// Prints each row as soon as it is measured. Gives whether every run had the right answer.
pub fn run(rows: &[Row], tools: &Tools, runs: u32) -> bool {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("Medians of {runs} runs on {cores} cores.\n");
    println!("| row | wall | CPU | peak | against | wall | CPU | peak | ratio | at most | met |");
    println!("|---|--:|--:|--:|---|--:|--:|--:|--:|--:|---|");
    let (mut absent, mut failures) = (BTreeSet::new(), Vec::new());
    for row in rows {
        let (mut ours, mut other, mut outcome) = (None, None, "absent");
        match (row.jobs)(tools) {
            Ok(jobs) => {
                absent.extend(jobs.other.iter().filter_map(|other| Some(other.as_ref().err()?.to_string())));
                match measure(&jobs, runs) {
                    Ok(costs) => (ours, other, outcome) = (Some(costs.0), costs.1, met(row.target, costs.0, costs.1)),
                    Err(error) => {
                        failures.push(format!("{}: {error:#}", row.name));
                        outcome = "**failed**";
                    }
                }
            }
            Err(missing) => drop(absent.insert(missing.to_string())),
        }
        let (ratio, target) = (ratio(row.target, ours.zip(other)), limit(row.target));
        let (name, against, ours, other) = (&row.name, row.against, cells(ours), cells(other));
        println!("| {name} | {ours} | {against} | {other} | {ratio} | {target} | {outcome} |");
    }
    println!();
    absent.iter().for_each(|missing| println!("Absent: {missing}."));
    failures.iter().for_each(|failure| println!("Failed: {failure}"));
    if failures.is_empty() {
        println!("All answers agree.");
    }
    failures.is_empty()
}

/// The median costs of our side and of the other, which take turns so that a busy machine slows both.
fn measure(jobs: &Jobs, runs: u32) -> Result<(Cost, Option<Cost>)> {
    let sides: Vec<&Job> = std::iter::once(&jobs.ours).chain(jobs.other.iter().flatten()).collect();
    for (side, ill_typed) in sides.iter().zip(jobs.ill_typed.iter().cycle()) {
        let mut job = (*side).clone();
        job.command.pop();
        job.with([ill_typed]).giving(Answer::Rejected).run()?;
    }
    let mut costs = vec![Vec::new(); sides.len()];
    for _ in 0..=runs {
        let mut answers = Vec::new();
        for (side, costs) in sides.iter().zip(&mut costs) {
            let (cost, verdicts) = side.run()?;
            costs.push(cost);
            answers.push(verdicts);
        }
        if let [ours, other] = &answers[..] {
            let differing = ours.iter().zip(other).position(|(ours, other)| ours != other);
            ensure!(ours == other, "the verdicts differ, first on file {}", differing.unwrap_or(ours.len()) + 1);
        }
    }
    let median = |costs: &Vec<Cost>| Cost::median(&costs[1..]);
    Ok((median(&costs[0]), costs.get(1).map(median)))
}

fn ratios(ours: Cost, other: Cost) -> (f64, f64) {
    let memory = ours.peak_bytes.zip(other.peak_bytes).map_or(f64::NAN, |(ours, other)| ours / other);
    (ours.wall_seconds / other.wall_seconds, memory)
}

fn met(target: Target, ours: Cost, other: Option<Cost>) -> &'static str {
    let is_met = match (target, other.map(|other| ratios(ours, other))) {
        (Target::Milliseconds(most), _) => ours.wall_seconds * 1e3 <= most,
        (Target::Megabytes(most), _) => ours.peak_bytes.is_some_and(|peak| peak <= most * MEGABYTE),
        (_, None) => return "absent",
        (Target::Time(most), Some((time, _))) => time <= most,
        (Target::TimeAndMemory(most), Some((time, memory))) => time <= most && memory <= most,
        (Target::SlowerWithin(most), Some((time, _))) => (1.0..=most).contains(&time),
        (Target::Agreement, _) => true,
    };
    if is_met { "yes" } else { "**no**" }
}

fn ratio(target: Target, costs: Option<(Cost, Cost)>) -> String {
    match (target, costs.map(|(ours, other)| ratios(ours, other))) {
        (_, None) => String::new(),
        (Target::TimeAndMemory(_), Some((time, memory))) => format!("{time:.2}×, memory {memory:.2}×"),
        (_, Some((time, _))) => format!("{time:.2}×"),
    }
}

fn limit(target: Target) -> String {
    match target {
        Target::Time(most) | Target::TimeAndMemory(most) => format!("{most}×"),
        Target::SlowerWithin(most) => format!("{most}×, and over 1×"),
        Target::Milliseconds(most) => format!("{most} ms"),
        Target::Megabytes(most) => format!("{most} MB"),
        Target::Agreement => "same verdicts".to_owned(),
    }
}

fn cells(cost: Option<Cost>) -> String {
    let Some(cost) = cost else { return " | | ".to_owned() };
    let time = |seconds: f64| match seconds {
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    };
    let peak = cost.peak_bytes.map(|bytes| format!("{:.0} MB", bytes / MEGABYTE)).unwrap_or_default();
    format!("{} | {} | {peak}", time(cost.wall_seconds), time(cost.cpu_seconds))
}
