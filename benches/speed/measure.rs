//! Timing and weighing the real binary.

use std::process::Stdio;
use std::time::Duration;

use serde_json::Value as Json;

use crate::shell::Shell;

pub struct Outcome {
    /// Agent-steps a second.
    pub rate: f64,
    /// Where the system reports it.
    pub peak_megabytes: Option<f64>,
}

/// Runs `biotope run ARGUMENTS` on two threads, unless the arguments say otherwise.
pub fn run(arguments: &str) -> Outcome {
    let threads = if arguments.contains("--threads") { "" } else { "--threads 2" };
    let shell = Shell::new();
    let mut child = shell
        .command(&format!("run {arguments} {threads} --json"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut peak_megabytes = None;
    while child.try_wait().unwrap().is_none() {
        peak_megabytes = megabytes(child.id(), "VmHWM").or(peak_megabytes);
        std::thread::sleep(Duration::from_millis(10));
    }
    let summary: Json = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    let number = |value: &Json| value.as_f64().unwrap();
    let rate = number(&summary["metrics"]["count"]) * number(&summary["step"])
        / number(&summary["seconds"]);
    Outcome { rate, peak_megabytes }
}

/// A memory figure of a process, on Linux.
pub fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
