//! Helpers that measure the time and peak memory of the `biotope` binary and of other programs.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use biotope_engine::SimdLevel;
use serde_json::Value as Json;

use crate::shell::Shell;

/// The standard output and the measurements of a finished process.
pub struct Outcome {
    pub output: String,
    /// Wall-clock time from start to exit, in seconds.
    pub seconds: f64,
    /// Peak resident memory in megabytes, or NaN where the system does not report it.
    pub peak_megabytes: f64,
}

impl Outcome {
    /// The number at a JSON pointer in the summary that `biotope run` printed.
    pub fn figure(&self, pointer: &str) -> f64 {
        let summary: Json = serde_json::from_str(&self.output).unwrap();
        summary.pointer(pointer).and_then(Json::as_f64).unwrap()
    }

    /// A metric times the steps per second of stepping. For `count`, that is agent-steps per
    /// second.
    pub fn rate(&self, metric: &str) -> f64 {
        self.figure(&format!("/metrics/{metric}")) * self.figure("/step") / self.figure("/seconds")
    }
}

/// Runs `biotope run ARGUMENTS` on two threads, unless the arguments say otherwise.
pub fn run(arguments: &str) -> Outcome {
    let threads = if arguments.contains("--threads") { "" } else { "--threads 2" };
    let shell = Shell::new();
    watch(
        shell
            .command(&format!("run {arguments} {threads} --json"))
            .env("BIOTOPE_RULES", "/usr/share/golly/Rules"),
    )
}

/// Runs a command to its end, polling its peak memory. The command must print little, as its output
/// is read only after it exits.
pub fn watch(command: &mut Command) -> Outcome {
    let began = Instant::now();
    let spawned = command.stdout(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut peak_megabytes = f64::NAN;
    while child.try_wait().unwrap().is_none() {
        peak_megabytes = megabytes(child.id(), "VmHWM").unwrap_or(peak_megabytes);
        std::thread::sleep(Duration::from_millis(5));
    }
    let (seconds, output) = (began.elapsed().as_secs_f64(), child.wait_with_output().unwrap());
    assert!(output.status.success(), "{command:?}");
    Outcome { output: String::from_utf8(output.stdout).unwrap(), seconds, peak_megabytes }
}

/// Runs a reference kernel in C, compiled for the instruction set that Biotope uses, and returns
/// the rate that it prints.
pub fn reference(arguments: &str) -> f64 {
    reference_with(arguments, SimdLevel::best().is_avx512())
}

/// Like `reference`, but the kernel may use AVX-512 only if `allows_avx512`.
/// `BIOTOPE_REFERENCE` can name another command to run.
pub fn reference_with(arguments: &str, allows_avx512: bool) -> f64 {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/reference/run");
    let mut command = Command::new(std::env::var("BIOTOPE_REFERENCE").as_deref().unwrap_or(own));
    if cfg!(target_arch = "x86_64") && !allows_avx512 {
        command.env("CFLAGS", "-mno-avx512f");
    }
    let printed = watch(command.args(arguments.split(' '))).output;
    let first = printed.split_whitespace().next().unwrap_or_default();
    first.parse().expect("the reference printed no number")
}

/// Runs a Python program, and returns the number that it prints.
pub fn python(program: &str) -> f64 {
    watch(Command::new("python3").args(["-c", program])).output.trim().parse().unwrap()
}

/// A field of `/proc/PID/status`, such as `VmHWM`, in megabytes. `None` except on Linux.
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

/// Calls `round` five times, and prints the median of each named figure. A figure that is NaN in
/// the first round is left out.
pub fn tabulate<const N: usize>(title: &str, round: impl Fn() -> [(&'static str, f64); N]) {
    let rounds: Vec<_> = (0..5).map(|_| round()).collect();
    println!("{title}");
    for (index, (name, _)) in rounds[0].iter().enumerate().filter(|(_, figure)| !figure.1.is_nan())
    {
        println!("  {name}: {:.2}", median(rounds.iter().map(|round| round[index].1)));
    }
}
