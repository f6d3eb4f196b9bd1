//! The flags of `sweep`, `sensitivity` and `calibrate`.

use std::path::PathBuf;

use biotope_experiments::{Search, Shard};
use biotope_export::PictureSize;
use clap::{ArgGroup, Args, Subcommand};

use crate::cli::args::{MAX_STEPS, SetupArgs, Theme, whole};

#[derive(Subcommand)]
pub enum Experiment {
    /// Run every combination of some parameters' values, each row of a table, or a sample of some ranges
    #[command(
        after_help = "Example:\n  biotope sweep vicsek --vary noise=0:5:0.5 --repeats 10 --out runs.csv --plot order.png"
    )]
    Sweep {
        #[command(flatten)]
        setup: SetupArgs,
        #[command(flatten)]
        own: SweepArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Find how much of a metric's variance each parameter accounts for
    #[command(
        after_help = "Example:\n  biotope sensitivity epidemic --range r0=1:5 --range duration=20:80 --steps 200 --measure recovered --plot sobol.png"
    )]
    Sensitivity {
        #[command(flatten)]
        setup: SetupArgs,
        #[command(flatten)]
        own: SensitivityArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
    /// Find the parameters whose metrics best match target values or an observed series
    #[command(
        after_help = "Example:\n  biotope calibrate epidemic --range r0=1:5 --range duration=20:80 --observed cases.csv --plot fit.png"
    )]
    Calibrate {
        #[command(flatten)]
        setup: SetupArgs,
        #[command(flatten)]
        own: CalibrateArgs,
        #[command(flatten)]
        common: CommonArgs,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Sweep")]
#[command(group = ArgGroup::new("sample").args(["lhs", "sobol"]).requires("range"))]
pub struct SweepArgs {
    /// Values for a parameter: KEY=a,b,c or KEY=FROM:TO:STEP, with TO included; repeatable
    #[arg(long, value_name = "KEY=VALUES")]
    pub vary: Vec<String>,
    /// Run each row of a table, whose columns are parameters, and perhaps seed
    #[arg(long, value_name = "F.csv", conflicts_with = "range")]
    pub points: Option<PathBuf>,
    /// A parameter's range for --lhs or --sobol; add :log to sample its logarithm; repeatable
    #[arg(long, value_name = "KEY=LOW:HIGH", requires = "sample")]
    pub range: Vec<String>,
    /// Run a Latin hypercube of N points
    #[arg(long, value_name = "N", value_parser = whole(1..=u64::MAX))]
    pub lhs: Option<u64>,
    /// Run N points of a Sobol sequence; a power of two is best
    #[arg(long, value_name = "N", value_parser = whole(1..=u64::MAX))]
    pub sobol: Option<u64>,
    /// Record these metrics' time series in each row, and plot their mean over time
    #[arg(long, value_name = "METRIC,..", value_delimiter = ',')]
    pub series: Vec<String>,
    /// Sample the series at the start and at multiples of N [default: 1]
    #[arg(long, value_name = "N", requires = "series", value_parser = whole(1..=MAX_STEPS))]
    pub every: Option<u64>,
    /// Write the series with a row for each run and step
    #[arg(long, value_name = "F.csv", requires = "series")]
    pub series_out: Option<PathBuf>,
    /// What to plot and print: a metric, or step [default: step with --until; else the scene's first]
    #[arg(long, value_name = "METRIC")]
    pub measure: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Sensitivity")]
pub struct SensitivityArgs {
    /// A parameter's range; add :log to sample its logarithm; repeatable
    #[arg(long, value_name = "KEY=LOW:HIGH", required = true)]
    pub range: Vec<String>,
    /// The size of the sample, best a power of two; there are N × (ranges + 2) points
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = whole(2..=u64::MAX))]
    pub samples: u64,
    /// What to analyse: a metric, or step [default: step with --until; else the scene's first]
    #[arg(long, value_name = "METRIC")]
    pub measure: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Calibration")]
pub struct CalibrateArgs {
    /// A parameter's range; add :log to search its logarithm; repeatable
    #[arg(long, value_name = "KEY=LOW:HIGH", required = true)]
    pub range: Vec<String>,
    /// A value to match at a run's end, or with --average-from over time; repeatable
    #[arg(long = "target", value_name = "METRIC=VALUE")]
    pub targets: Vec<String>,
    /// Time series to match: a table with the column step, and one for each observed metric
    #[arg(long, value_name = "F.csv")]
    pub observed: Option<PathBuf>,
    /// The most sets of values that a search tries
    #[arg(long, value_name = "N", default_value_t = Search::default().trials, value_parser = whole(10..=1_000_000))]
    pub trials: u64,
    /// Independent searches, of which the best wins; shards share them out
    #[arg(long, value_name = "N", default_value_t = Search::default().searches, value_parser = whole(1..=10_000))]
    pub searches: u64,
    /// Fresh seeds to run the result with
    #[arg(long, value_name = "N", default_value_t = Search::default().validation_runs, value_parser = whole(1..=1_000_000))]
    pub validate: u64,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct CommonArgs {
    /// Runs of each set of values, with the seed and those after it [default: 1, or 5 to calibrate]
    #[arg(long, help_heading = "Runs", value_name = "N", value_parser = whole(1..=u64::MAX))]
    pub repeats: Option<u64>,
    /// The most steps of each run [default: up to the last observation; the recipe's; or 1000]
    #[arg(long, help_heading = "Runs", value_name = "N", value_parser = whole(0..=MAX_STEPS))]
    pub steps: Option<u64>,
    /// Stop a run early when a metric passes a value; also >, <, <= and ==; repeatable
    #[arg(long, help_heading = "Runs", value_name = "METRIC>=X")]
    pub until: Vec<String>,
    /// Also record each metric's mean and standard deviation from this step to the last, and use the mean
    #[arg(long, help_heading = "Runs", value_name = "STEP", value_parser = whole(0..=MAX_STEPS))]
    pub average_from: Option<u64>,
    /// Write a row for each run, or each trial; run again to resume [default for a sweep: standard output]
    #[arg(long, help_heading = "Results", value_name = "F.csv")]
    pub out: Option<PathBuf>,
    /// Write the result: each combination's statistics, the Sobol indices, or the fit to each observation
    #[arg(long, help_heading = "Results", value_name = "F.csv")]
    pub summary: Option<PathBuf>,
    /// Draw the result
    #[arg(long, help_heading = "Results", value_name = "F.png|F.svg")]
    pub plot: Option<PathBuf>,
    /// The plot's size in pixels [default: 1440x960]
    #[arg(long, help_heading = "Results", value_name = "WxH", requires = "plot")]
    pub size: Option<PictureSize>,
    /// The plot's colours [default: dark]
    #[arg(long, help_heading = "Results", value_enum, requires = "plot", ignore_case = true)]
    pub theme: Option<Theme>,
    /// Do only every N-th run or search, from the I-th
    #[arg(long, help_heading = "Cluster", value_name = "I/N", conflicts_with_all = ["slurm", "merge"])]
    pub shard: Option<Shard>,
    /// Take the rows from the shards' tables, or from a folder of them, instead of running them
    #[arg(long, help_heading = "Cluster", value_name = "F.csv", num_args = 1.., conflicts_with = "slurm")]
    pub merge: Vec<PathBuf>,
    /// Submit N shards as a Slurm job array, and a job that merges them
    #[arg(long, help_heading = "Cluster", value_name = "N", requires = "out", value_parser = whole(1..=Shard::MAX))]
    pub slurm: Option<u64>,
    /// Let at most N of those shards run at once
    #[arg(long, help_heading = "Cluster", value_name = "N", requires = "slurm", value_parser = whole(1..=Shard::MAX))]
    pub throttle: Option<u64>,
    /// Print the Slurm script instead of running it
    #[arg(long, help_heading = "Cluster", requires = "slurm", visible_alias = "dry-run")]
    pub print_script: bool,
    /// Options for sbatch, such as --time=2:00:00
    #[arg(last = true, help_heading = "Cluster", value_name = "SBATCH_OPTION", requires = "slurm")]
    pub sbatch: Vec<String>,
}
