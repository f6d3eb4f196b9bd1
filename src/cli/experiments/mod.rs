//! The experiment commands `sweep`, `sensitivity` and `calibrate`. This module dispatches them, and
//! holds the checks and outputs that they share.

mod args;
mod calibrate;
mod caller;
mod sensitivity;
mod slurm;
mod sweep;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use args::CommonArgs;
pub use args::Experiment;
use biotope_engine::canvas::Palette;
use biotope_engine::files::{InputFile, OutputFile, Target};
use biotope_engine::prelude::{Vec2, vec2};
use biotope_engine::{Catalog, Error, Result, Setup, Table, Workers, refuse};
use biotope_experiments::{Chart, Plan, UserTable};
use biotope_export::{write_picture, write_table};
pub use caller::{Caller, Terminal};

use super::args::{SetupArgs, palette, steps};
use super::{paths, stopping, target};

/// Nominal width of a plot's layout, in points. A plot with more pixels is scaled up from it.
const PLOT_WIDTH: f32 = 720.0;

/// Inputs that an embedding program supplies from memory, in place of files named by the arguments.
#[derive(Default)]
pub struct Given {
    /// The set-up or saved run on which to experiment.
    pub target: Option<Target>,
    /// The table of `--points` or `--observed`.
    pub table: Option<UserTable>,
}

/// An experiment in progress: its common arguments, workers and caller.
struct Job<'a> {
    setup: &'a SetupArgs,
    args: &'a CommonArgs,
    /// The tables to merge.
    parts: Vec<PathBuf>,
    workers: &'a Workers,
    caller: Arc<dyn Caller>,
}

impl Experiment {
    pub fn setup(&self) -> &SetupArgs {
        let (Self::Sweep { setup, .. }
        | Self::Sensitivity { setup, .. }
        | Self::Calibrate { setup, .. }) = self;
        setup
    }

    pub fn perform(
        &self,
        catalog: &Catalog,
        workers: &Workers,
        given: Given,
        caller: Arc<dyn Caller>,
    ) -> Result<()> {
        let (Self::Sweep { common, .. }
        | Self::Sensitivity { common, .. }
        | Self::Calibrate { common, .. }) = self;
        if common.slurm.is_some() && (given.target.is_some() || given.table.is_some()) {
            refuse!(
                "--slurm: a cluster's jobs read files, so save the target and any table, and give their names"
            );
        }
        let target = target::open(self.setup(), given.target, catalog, workers)?;
        let parts = paths::parts(&common.merge).map_err(|error| error.at("--merge"))?;
        let job = Job { setup: self.setup(), args: common, parts, workers, caller };
        match self {
            Self::Sweep { own, .. } => sweep::sweep(&job, own, target, given.table),
            Self::Sensitivity { own, .. } => sensitivity::analyse(&job, own, target),
            Self::Calibrate { own, .. } => calibrate::calibrate(&job, own, target, given.table),
        }
    }
}

/// Reads the table that a flag names, and protects its file from being overwritten by an output.
fn read_table(
    path: &Path,
    target: &mut Target,
    is_expected: impl Fn(&str, &Setup) -> bool,
) -> Result<UserTable> {
    let file = InputFile::read(path)?;
    target.stage(|setup| setup.protect_input(&file));
    UserTable::read(&file, |name| is_expected(name, target.setup()))
}

impl Job<'_> {
    /// Builds a plan from the flags that all experiments share.
    fn plan(&self, setup: &Setup) -> Plan {
        let mut plan = Plan::default();
        (plan.until, plan.average_from) = (self.args.until.clone(), self.args.average_from);
        (plan.repeats, plan.steps) =
            (self.args.repeats.unwrap_or(1), steps(self.args.steps, setup));
        let assignments = self.setup.set.iter().filter_map(|assignment| assignment.split_once('='));
        plan.fixed = assignments.map(|(name, _)| name.to_owned()).collect();
        plan
    }

    /// Rejects any output, including `series_out`, that cannot be written or would overwrite an
    /// input.
    fn check_paths(&self, setup: &Setup, series_out: &Option<PathBuf>) -> Result<()> {
        let CommonArgs { out, summary, plot, .. } = self.args;
        let outputs = [
            ("--out", out),
            ("--summary", summary),
            ("--plot", plot),
            ("--series-out", series_out),
        ];
        paths::check(setup, |_| None, &outputs)?;
        // `--out` may be one of the tables to merge, as it only gains rows.
        for (flag, path) in
            outputs[1..].iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?)))
        {
            let own = OutputFile::destination(path);
            if self.parts.iter().any(|part| OutputFile::destination(part) == own) {
                refuse!(
                    "{flag}: {} is also a table to merge; give each its own file",
                    path.display()
                );
            }
        }
        let format = plot.as_deref().map(paths::picture_format).transpose();
        format.map(drop).map_err(|error| error.at("--plot"))
    }

    /// For an experiment whose result needs all shards, rejects `--summary` and `--plot` in a
    /// single shard, and a shard with nowhere to put its rows.
    fn check_shard_outputs(&self) -> Result<()> {
        if self.is_shard() && (self.args.summary.is_some() || self.args.plot.is_some()) {
            refuse!(
                "--shard: a shard has only some of the rows; give --summary and --plot to the --merge"
            );
        } else if self.is_shard() && self.args.out.is_none() && !self.caller.takes_tables() {
            refuse!("--shard: give --out, for the rows that are to be merged");
        }
        Ok(())
    }

    /// Whether this job is one shard of several.
    fn is_shard(&self) -> bool {
        self.args.shard.is_some_and(|shard| shard != biotope_experiments::Shard::WHOLE)
    }

    /// Whether `--out`, `--summary` or `--plot` is a stream, with which printed text could get
    /// mixed.
    fn writes_to_stream(&self) -> bool {
        [&self.args.out, &self.args.summary, &self.args.plot]
            .into_iter()
            .flatten()
            .any(|path| OutputFile::is_stream(path))
    }

    /// Tells the user how to resume if `error` came from a signal, and returns the error. `done`
    /// describes the finished work, as in "12 runs".
    fn note_interruption(&self, error: Error, done: String) -> Error {
        if error == Error::Interrupted && stopping::is_requested() {
            let advice = if self.args.out.is_some() { "; run it again to go on" } else { "" };
            self.caller.note(&format!("interrupted after {done}{advice}"));
        }
        error
    }

    /// Writes `--summary`, and hands the table to a caller that takes it.
    fn deliver(&self, name: &'static str, table: Table) -> Result<()> {
        let written = self
            .args
            .summary
            .iter()
            .try_for_each(|path| OutputFile::write(path, |file| write_table(&table, file)));
        self.caller.table(name, table);
        written
    }

    /// Writes `--plot`. `draw` gets the size in points, the pixels per point, and the colours.
    fn plot(&self, draw: impl FnOnce(Vec2, f32, Palette) -> Chart) -> Result<()> {
        let Some(path) = &self.args.plot else {
            return Ok(());
        };
        let [width, height] =
            self.args.size.map_or([1440, 960], |size| size.pixels()).map(|side| side as f32);
        let scale = (width / PLOT_WIDTH).min(height / (PLOT_WIDTH / 2.0)).max(1.0);
        let (chart, format) = (
            draw(vec2(width, height) / scale, scale, palette(self.args.theme)),
            paths::picture_format(path)?,
        );
        OutputFile::write(path, |file| write_picture(&chart.canvas, format, file))
    }
}
