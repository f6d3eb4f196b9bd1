//! Timing and weighing the real binary, and its peers.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use biotope_engine::SimdLevel;
use serde_json::Value as Json;

use crate::shell::Shell;

pub struct Outcome {
    pub output: String,
    /// From start to exit.
    pub seconds: f64,
    /// NaN where the system does not report it.
    pub peak_megabytes: f64,
}

impl Outcome {
    /// A number in the summary that `biotope run` printed.
    pub fn figure(&self, pointer: &str) -> f64 {
        let summary: Json = serde_json::from_str(&self.output).unwrap();
        summary.pointer(pointer).and_then(Json::as_f64).unwrap()
    }

    /// A metric times the steps, for each second spent stepping.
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

/// Runs a command that prints little.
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

/// The rate of a bare C kernel that is compiled for the same instructions as Biotope uses.
pub fn reference(arguments: &str) -> f64 {
    reference_with(arguments, SimdLevel::best().is_avx512())
}

/// The same, with or without AVX-512 where the processor has it. `BIOTOPE_REFERENCE` can name
/// another command.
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

/// The number that a Python program prints.
pub fn python(program: &str) -> f64 {
    watch(Command::new("python3").args(["-c", program])).output.trim().parse().unwrap()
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

/// Takes five rounds of some figures, and prints the median of each that there is.
pub fn tabulate<const N: usize>(title: &str, round: impl Fn() -> [(&'static str, f64); N]) {
    let rounds: Vec<_> = (0..5).map(|_| round()).collect();
    println!("{title}");
    for (index, (name, _)) in rounds[0].iter().enumerate().filter(|(_, figure)| !figure.1.is_nan())
    {
        println!("  {name}: {:.2}", median(rounds.iter().map(|round| round[index].1)));
    }
}
