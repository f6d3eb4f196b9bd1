//! The commands and their flags.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use biotope_engine::{SimdLevel, Workers};
use biotope_export::PictureSize;
use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

const MOST_STEPS: u64 = 1_000_000_000_000_000;

/// A laboratory for artificial life. With no command, it opens the window on the menu.
#[derive(Parser)]
#[command(name = "biotope", version)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Option<Action>,
}

#[derive(Subcommand)]
pub enum Action {
    /// Open the window on a scene
    Open(SetupArgs),
    /// List the scenes
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show a scene's parameters, metrics and presets
    Describe {
        /// A scene from `biotope list`
        scene: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Run a scene with no window or GPU
    #[command(
        after_help = "Example:\n  biotope run flocking --set cohesion=2 --steps 500 --picture flock.png"
    )]
    Run {
        #[command(flatten)]
        setup: SetupArgs,
        #[command(flatten)]
        run: Box<RunArgs>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Set-up", allow_negative_numbers = true)]
pub struct SetupArgs {
    /// A scene, a recipe, a saved run, or a file that a scene reads
    #[arg(help_heading = None::<&str>)]
    pub target: PathBuf,
    /// The seed [default: 1]
    #[arg(long, value_name = "N", value_parser = whole(0..=u64::MAX))]
    pub seed: Option<u64>,
    /// Start from a preset
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// Set a parameter, or drive it with sine:FROM:TO:PERIOD or noise:FROM:TO:PERIOD; repeatable,
    /// and wins over recipe, preset and input file
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The scene's data, such as a CSV of agents
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// How many threads to use; never changes the result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole(1..=1024))]
    threads: Option<u64>,
    /// Whether to use vector instructions; never changes the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    simd: Simd,
}

impl SetupArgs {
    pub fn workers(&self) -> Workers {
        let simd = match self.simd {
            Simd::Auto => SimdLevel::best(),
            Simd::Scalar => SimdLevel::scalar(),
        };
        Workers::new(self.threads.and_then(|threads| NonZeroUsize::new(threads as usize)), simd)
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Simd {
    #[default]
    Auto,
    Scalar,
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct RunArgs {
    /// Steps to take from where the run stands
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = whole(0..=MOST_STEPS))]
    pub steps: u64,
    /// Stop early when a metric passes a value; also >, <, <= and ==
    #[arg(long, value_name = "METRIC>=X")]
    pub until: Option<String>,
    /// Write the metrics of every step
    #[arg(long, value_name = "F.csv")]
    pub metrics: Option<PathBuf>,
    /// Write the metrics only at the start and at multiples of N
    #[arg(long, value_name = "N", requires = "metrics", value_parser = whole(1..=MOST_STEPS))]
    pub every: Option<u64>,
    /// Write the agents at the end
    #[arg(long, value_name = "F.csv")]
    pub table: Option<PathBuf>,
    /// Draw the end state
    #[arg(long, value_name = "F.png|F.svg")]
    pub picture: Option<PathBuf>,
    /// The picture's size in pixels [default: 1600 along the world's longer side]
    #[arg(long, value_name = "WxH", requires = "picture")]
    pub size: Option<PictureSize>,
    /// The picture's overlays, in place of the scene's usual ones; or none
    #[arg(long, value_name = "NAME,..", requires = "picture", value_delimiter = ',')]
    pub overlays: Option<Vec<String>>,
    /// The picture's colours [default: dark]
    #[arg(long, value_enum, requires = "picture", ignore_case = true)]
    pub theme: Option<Theme>,
    /// Write the scene's own format, by extension, such as a Life pattern
    #[arg(long, value_name = "FILE")]
    pub export: Option<PathBuf>,
    /// Save the whole run, to resume; Ctrl-C also writes it
    #[arg(long, value_name = "F.biotope")]
    pub save: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Theme {
    Dark,
    Light,
}

/// Reads a whole number in a range, also when it is written `1_000` or `1e6`.
fn whole(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| {
        let text = text.trim().replace('_', "");
        let (digits, zeros) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let number =
            || digits.parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(zeros.parse().ok()?)?);
        number().filter(|number| range.contains(number)).ok_or_else(|| {
            format!("it must be a whole number from {} to {}", range.start(), range.end())
        })
    }
}
