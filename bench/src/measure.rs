//! The time and memory of one process.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};

/// What one run cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    /// Absent if the work was timed inside a process that also did other things.
    pub peak_bytes: Option<f64>,
}

impl Cost {
    /// The median of each figure. `costs` must not be empty.
    pub fn median(costs: &[Cost]) -> Cost {
        let of = |figure: fn(&Cost) -> Option<f64>| {
            let mut sorted: Vec<f64> = costs.iter().map(figure).collect::<Option<_>>()?;
            sorted.sort_by(f64::total_cmp);
            Some((sorted[sorted.len() / 2] + sorted[(sorted.len() - 1) / 2]) / 2.0)
        };
        Cost {
            wall_seconds: of(|cost| Some(cost.wall_seconds)).unwrap_or_default(),
            cpu_seconds: of(|cost| Some(cost.cpu_seconds)).unwrap_or_default(),
            peak_bytes: of(|cost| cost.peak_bytes),
        }
    }
}

/// One finished process.
pub struct Run {
    pub cost: Cost,
    /// -1 if a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command under a fresh copy of this program. A child's peak memory starts at its parent's, so the parent must
/// be small.
pub fn run(command: &[OsString]) -> Result<Run> {
    let output = Command::new(std::env::current_exe()?).args(["measure", "--"]).args(command).output()?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let (stderr, last_line) = stderr.trim_end().rsplit_once('\n').unwrap_or(("", &stderr));
    let figures: Vec<f64> = last_line.split(' ').filter_map(|figure| figure.parse().ok()).collect();
    let (true, &[status, wall_seconds, cpu_seconds, peak]) = (output.status.success(), &figures[..]) else {
        bail!("{}", last_line.trim());
    };
    let cost = Cost { wall_seconds, cpu_seconds, peak_bytes: Some(peak) };
    Ok(Run { cost, status: status as i32, stdout, stderr: stderr.to_owned() })
}

/// The other end of [`run`]: runs the command, and ends standard error with a line of figures.
pub fn as_helper(command: &[OsString]) -> Result<()> {
    let start = Instant::now();
    let status = Command::new(&command[0]).args(&command[1..]).stdin(Stdio::null()).status();
    let wall_seconds = start.elapsed().as_secs_f64();
    let status = status.with_context(|| format!("cannot run {}", command[0].display()))?;
    let (cpu_seconds, peak_bytes) = usage_of_children()?;
    eprintln!("\n{} {wall_seconds} {cpu_seconds} {peak_bytes}", status.code().unwrap_or(-1));
    Ok(())
}

#[cfg(unix)]
fn usage_of_children() -> Result<(f64, f64)> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6, usage.max_rss() as f64 * unit))
}

#[cfg(not(unix))]
fn usage_of_children() -> Result<(f64, f64)> {
    bail!("CPU time and peak memory can be measured only on Unix")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_figure_has_its_own_median() {
        let cost = |wall_seconds, cpu_seconds| Cost { wall_seconds, cpu_seconds, peak_bytes: None };
        assert_eq!(Cost::median(&[cost(9.0, 2.0), cost(1.0, 3.0), cost(2.0, 7.0)]), cost(2.0, 3.0));
        assert_eq!(Cost::median(&[cost(1.0, 2.0), cost(2.0, 4.0)]), cost(1.5, 3.0));
    }
}
