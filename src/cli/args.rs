//! The command line's subcommands and flags, as clap definitions. Doc comments on them are the text
//! of `--help`.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use biotope_engine::canvas::{Extent, Orbit, Palette};
use biotope_engine::files::ReaderVersion;
use biotope_engine::{Setup, SimdLevel, Workers};
use biotope_export::PictureSize;
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use super::experiments::Experiment;

pub const MAX_STEPS: u64 = Setup::MAX_STEPS;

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
    Open {
        #[command(flatten)]
        setup: SetupArgs,
        /// Take so many steps at full speed, and pause
        #[arg(long, value_name = "N", value_parser = whole(0..=MAX_STEPS))]
        steps: Option<u64>,
    },
    /// List the scenes
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show a scene's parameters, metrics and presets
    Describe {
        /// A scene from `biotope list`, a model's file, or any other target
        scene: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a small model to start from
    #[command(after_help = "Example:\n  biotope new fish.py\n  biotope open fish.py")]
    New {
        /// The file to write, which must not exist; - prints it
        #[arg(default_value = "model.py")]
        file: PathBuf,
        /// Start from a model of the library, from a scene's rule, or from the model in a save, picture or link
        #[arg(long, value_name = "TARGET")]
        from: Option<PathBuf>,
    },
    /// Run a scene with no window or GPU
    #[command(
        after_help = "Any one output may be -, for standard output.\n\nExample:\n  biotope run flocking --set cohesion=2 --steps 500 --picture flock.png"
    )]
    Run {
        #[command(flatten)]
        setup: SetupArgs,
        #[command(flatten)]
        run: Box<RunArgs>,
    },
    #[command(flatten)]
    Experiment(Box<Experiment>),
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
    /// A scene, a model, a link, a recipe, a saved run, or a file that a scene reads
    #[arg(help_heading = None::<&str>)]
    pub target: PathBuf,
    /// The seed [default: 1]
    #[arg(long, value_name = "N", value_parser = whole(0..=u64::MAX))]
    pub seed: Option<u64>,
    /// Start from one of the scene's presets, or one of your own
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// Set a parameter, or drive it with sine:FROM:TO:PERIOD or noise:FROM:TO:PERIOD; repeatable,
    /// and wins over recipe, preset and input file
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The scene's data, such as a CSV of agents
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Read tables and grammars as an earlier release did [default: the latest, or the recipe's]
    #[arg(long, value_name = "N")]
    pub reader_version: Option<ReaderVersion>,
    /// Give a command at a step, such as '120 set cohesion=2'; repeatable
    #[arg(long = "do", value_name = "STEP COMMAND")]
    pub commands: Vec<String>,
    /// The overlays to show, in place of the scene's usual ones; or none
    #[arg(long, value_name = "NAME,..", value_delimiter = ',')]
    pub overlays: Option<Vec<String>>,
    /// The part of the world to show, by its middle and size [default: all of it]
    #[arg(long, value_name = "X,Y,W,H", allow_hyphen_values = true)]
    pub view: Option<Extent>,
    /// Where the camera of a 3D scene stands, in degrees to the right and up [default: the scene's]
    #[arg(long, value_name = "YAW,PITCH", allow_hyphen_values = true)]
    pub orbit: Option<Orbit>,
    /// How many threads to use; never changes the result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole(1..=1024))]
    pub threads: Option<u64>,
    /// The widest vector instructions to use, if the processor has them; never changes the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    simd: Simd,
}

impl SetupArgs {
    pub fn workers(&self) -> Workers {
        let simd = match self.simd {
            Simd::Auto => SimdLevel::best(),
            Simd::Avx2 => SimdLevel::at_most_avx2(),
            Simd::Scalar => SimdLevel::scalar(),
        };
        Workers::new(self.threads.and_then(|threads| NonZeroUsize::new(threads as usize)), simd)
    }

    /// The value of `--simd`, unless it is the default.
    pub fn simd_flag(&self) -> Option<&'static str> {
        match self.simd {
            Simd::Auto => None,
            Simd::Avx2 => Some("avx2"),
            Simd::Scalar => Some("scalar"),
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Simd {
    #[default]
    Auto,
    Avx2,
    Scalar,
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
#[command(group = ArgGroup::new("logging").args(["metrics", "agents"]).multiple(true))]
#[command(group = ArgGroup::new("listing").args(["table", "agents"]).multiple(true))]
#[command(group = ArgGroup::new("drawing").args(["picture", "movie"]).multiple(true))]
pub struct RunArgs {
    /// Steps to take from where the run stands [default: the recipe's, or 1000]
    #[arg(long, value_name = "N", value_parser = whole(0..=MAX_STEPS))]
    pub steps: Option<u64>,
    /// Stop early when a metric passes a value; also >, <, <= and ==; repeatable
    #[arg(long, value_name = "METRIC>=X")]
    pub until: Vec<String>,
    /// Write the metrics of every step
    #[arg(long, value_name = "F.csv")]
    pub metrics: Option<PathBuf>,
    /// Write every agent at every step, as one table with a column for the step
    #[arg(long, value_name = "F.csv")]
    pub agents: Option<PathBuf>,
    /// The columns of --agents [default: all that --table has]
    #[arg(long, value_name = "NAME,..", value_delimiter = ',', requires = "agents")]
    pub fields: Vec<String>,
    /// The class of a model that --table and --agents list [default: its first]
    #[arg(long, value_name = "NAME", requires = "listing")]
    pub class: Option<String>,
    /// Write the metrics and --agents only at the start and at multiples of N
    #[arg(long, value_name = "N", requires = "logging", value_parser = whole(1..=MAX_STEPS))]
    pub every: Option<u64>,
    /// Write the agents at the end
    #[arg(long, value_name = "F.csv")]
    pub table: Option<PathBuf>,
    /// Draw the end state
    #[arg(long, value_name = "F.png|F.svg")]
    pub picture: Option<PathBuf>,
    /// Leave the recipe out of the PNG, and with it any model or input
    #[arg(long, requires = "picture")]
    pub no_recipe: bool,
    /// Put the recipe in the PNG even if it needs a table of examples or a photograph
    #[arg(long, requires = "picture", conflicts_with = "no_recipe")]
    pub with_input: bool,
    /// Film the run
    #[arg(long, value_name = "F.gif")]
    pub movie: Option<PathBuf>,
    /// Film one frame for every N steps [default: the scene's pace, or what fits 20 seconds]
    #[arg(long, value_name = "N", requires = "movie", value_parser = whole(1..=MAX_STEPS))]
    pub movie_every: Option<u64>,
    /// The size in pixels [default: 1600 along the longer side of a picture, and 640 of a movie]
    #[arg(long, value_name = "WxH", requires = "drawing")]
    pub size: Option<PictureSize>,
    /// The colours of the picture or movie [default: dark]
    #[arg(long, value_enum, requires = "drawing", ignore_case = true)]
    pub theme: Option<Theme>,
    /// Write the scene's own format, by extension, such as a Life pattern
    #[arg(long, value_name = "FILE")]
    pub export: Option<PathBuf>,
    /// Save the whole run, to resume; it is also written every minute, and when the run is stopped
    #[arg(long, value_name = "F.biotope")]
    pub save: Option<PathBuf>,
    /// Print the summary as one JSON object; on standard error, if any output is named -
    #[arg(long)]
    pub json: bool,
}

impl RunArgs {
    /// Each output's flag and path.
    pub fn outputs(&self) -> [(&'static str, &Option<PathBuf>); 7] {
        [
            ("--metrics", &self.metrics),
            ("--agents", &self.agents),
            ("--table", &self.table),
            ("--picture", &self.picture),
            ("--movie", &self.movie),
            ("--export", &self.export),
            ("--save", &self.save),
        ]
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Theme {
    Dark,
    Light,
}

pub fn palette(theme: Option<Theme>) -> Palette {
    if matches!(theme, Some(Theme::Light)) { Palette::LIGHT } else { Palette::DARK }
}

/// Returns the number of steps to take: the flag's, or else the recipe's, or else 1,000.
pub fn steps(flag: Option<u64>, setup: &Setup) -> u64 {
    flag.or(setup.steps).unwrap_or(1_000)
}

/// Returns a parser for an integer within `range`, which also accepts `1_000` and `1e6`.
pub fn whole(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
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
