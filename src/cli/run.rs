//! `run`.

use std::time::{Duration, Instant};

use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Catalog, Condition, Error, Interrupt, Result, Run};
use biotope_export::MetricsWriter;
use indicatif::{ProgressBar, ProgressStyle};

use super::args::{RunArgs, SetupArgs};
use super::{outputs, stopping, summary, target, terminal};

pub fn run(setup: &SetupArgs, args: &RunArgs, catalog: &Catalog) -> Result<()> {
    let workers = setup.workers();
    let target = target::open(setup, catalog, &workers)?;
    let scene = target.setup().scene().clone();
    let until = args.until.as_ref().map(|text| Condition::parse(text, &scene));
    let until = until.transpose().map_err(|error| error.at("--until"))?;
    outputs::check(setup, args, target.setup(), matches!(target, Target::Resumed(_)))?;

    let stop = stopping::on_ctrl_c(workers.interrupt().clone());
    let mut run = target.into_run(&workers)?;
    run.take_notes().iter().for_each(|note| terminal::remark("note", note));
    let log =
        args.metrics.as_ref().map(|path| MetricsWriter::new(&scene, OutputFile::create(path)?));
    let mut stepper =
        Stepper { args, until, log: log.transpose()?, stop, stepping: Duration::ZERO };

    let stepped = workers.keep_awake(usize::MAX, || stepper.drive(&mut run));
    // Even if the metrics file has failed, the run itself may be worth saving.
    let written = outputs::write(args, &mut run);
    run.take_notes().iter().for_each(|note| terminal::remark("note", note));
    match (stepped, stepper.log) {
        (Ok(()) | Err(Error::Interrupted), Some(log)) => log.into_inner()?.finish()?,
        (Ok(()) | Err(Error::Interrupted), None) => {}
        // A step that was refused leaves the run, and its metrics so far, as they were.
        (Err(refusal @ Error::Input(_)), Some(log)) => {
            return log.into_inner()?.finish().and(Err(refusal));
        }
        (Err(failure), _) => return Err(failure),
    }
    if stepper.stop.is_raised() {
        terminal::remark("note", format!("interrupted at step {}", run.steps()));
    }
    written?;
    terminal::print(summary::of(&mut run, stepper.stepping, args.json)?)?;
    if stepper.stop.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
}

struct Stepper<'a> {
    args: &'a RunArgs,
    until: Option<Condition>,
    log: Option<MetricsWriter<OutputFile>>,
    stop: Interrupt,
    stepping: Duration,
}

impl Stepper<'_> {
    fn drive(&mut self, run: &mut Run) -> Result<()> {
        let mut progress = Progress::new(self.args.steps);
        let mut taken = 0;
        while !self.measure(run, taken == 0)? && taken < self.args.steps && !self.stop.is_raised() {
            let began = Instant::now();
            run.step()?;
            self.stepping += began.elapsed();
            taken += 1;
            progress.show(taken, self.stepping);
        }
        Ok(())
    }

    /// Logs the metrics if they are due. Returns whether `--until` holds.
    fn measure(&mut self, run: &mut Run, is_first: bool) -> Result<bool> {
        let is_due = is_first || run.steps().is_multiple_of(self.args.every.unwrap_or(1));
        let log = self.log.as_mut().zip(self.args.metrics.as_ref()).filter(|_| is_due);
        if log.is_none() && self.until.is_none() {
            return Ok(false);
        }
        // Measuring does the first half of the next step, so it counts as stepping.
        let began = Instant::now();
        let readings = run.metrics()?;
        self.stepping += began.elapsed();
        if let Some((log, path)) = log {
            log.write(run.steps(), &readings).map_err(|error| error.at(path.display()))?;
        }
        Ok(self.until.as_ref().is_some_and(|until| until.holds(&readings)))
    }
}

/// A bar on standard error, if that is a terminal, once the work has proved long.
struct Progress {
    steps: u64,
    bar: Option<ProgressBar>,
}

impl Progress {
    fn new(steps: u64) -> Self {
        Self { steps, bar: None }
    }

    fn show(&mut self, taken: u64, elapsed: Duration) {
        if elapsed < Duration::from_millis(400) {
            return;
        }
        let start = || {
            let style = ProgressStyle::with_template(
                "{wide_bar} {human_pos}/{human_len} steps, {eta} left",
            );
            let bar = ProgressBar::new(self.steps).with_position(taken);
            bar.reset_eta();
            bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        };
        self.bar.get_or_insert_with(start).set_position(taken);
    }
}
