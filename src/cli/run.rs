//! The `run` command, which steps a scene without a window and writes the requested outputs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Catalog, Condition, Error, Result, Run, Scene};
use biotope_export::{AgentsWriter, Film, MetricsWriter};

use super::args::{self, RunArgs, SetupArgs};
use super::progress::{Progress, ProgressNotes};
use super::{outputs, paths, stopping, summary, target, terminal};

/// Stepping time between automatic saves. The interval grows if saving would otherwise take more
/// than a twentieth of the time.
const SAVE_EVERY: Duration = Duration::from_secs(60);

pub fn run(setup: &SetupArgs, args: &RunArgs, catalog: &Catalog) -> Result<()> {
    let workers = setup.workers();
    let target = target::open(setup, None, catalog, &workers)?;
    let steps = args::steps(args.steps, target.setup());
    let scene = measured_scene(&target, steps)?;
    let until = args.until.iter().map(|text| Condition::parse(text, &scene));
    let until = until.collect::<Result<_>>().map_err(|error| error.at("--until"))?;
    stopping::on_signal();
    outputs::check_formats(args, target.setup().scene())?;

    let interrupt = workers.interrupt();
    let mut run = stopping::within_grace(interrupt, || target.into_run(&workers))?;
    outputs::check_paths(args, &mut run)?;
    let mut notes = print_notes(&mut run);
    // A wrong class or field is refused before any step is taken.
    let listed = args.class.is_some() || args.agents.is_some();
    let table = listed.then(|| run.table_of(args.class.as_deref())).transpose()?;
    let agents = args.agents.as_ref().zip(table).map(|(path, table)| {
        let mut writer = AgentsWriter::new(&table, &args.fields, OutputFile::create(path)?)?;
        writer.write(run.steps(), &table).map_err(|error| error.in_file(path.display()))?;
        Ok::<_, Error>(writer)
    });
    let agents = agents.transpose()?;
    let log =
        args.metrics.as_ref().map(|path| MetricsWriter::new(&scene, OutputFile::create(path)?));
    let film = args.movie.as_ref().map(|path| outputs::start_film(args, &run, steps, path));
    let (log, film) = (log.transpose()?, film.transpose()?);
    if run.has_ended() && steps > 0 {
        let note =
            format!("the model has called stop() at step {}, so it takes no steps", run.steps());
        terminal::remark("note", &note);
        notes.push(note);
    }
    let mut stepper = Stepper {
        args,
        scene: &scene,
        steps,
        until,
        log,
        agents,
        film,
        stepping: Duration::ZERO,
        printed: 0,
    };

    let stepped = stopping::within_grace(interrupt, || {
        workers.keep_awake(usize::MAX, || stepper.drive(&mut run))
    });
    // Each output is attempted even if another fails, the most valuable first.
    let saved = outputs::save(args, &mut run);
    stepper.print_console(&run);
    let logged = stepper.finish_log(&stepped);
    let exported = stopping::within_grace(interrupt, || {
        let _notes = ProgressNotes::start("the export", interrupt.clone());
        let data = outputs::export_data(args, &mut run);
        let filmed = stepper.finish_film(&mut run, &stepped);
        data.and(filmed).and(outputs::export_picture(args, &mut run))
    });
    notes.extend(print_notes(&mut run));
    if stepped != Err(Error::Interrupted) {
        stepped?;
    }
    if stopping::is_requested() {
        terminal::remark("note", format!("interrupted at step {}", run.steps()));
    }
    saved.and(logged).and(exported)?;
    let mut summary = || {
        let reports_reason = stepper.until.len() > 1 && !stopping::is_requested();
        let readings = reports_reason.then(|| run.metrics_as(scene.metrics())).transpose()?;
        let ended_by = readings.map(|readings| run.reason_for_end(&stepper.until, &readings));
        summary::of(&mut run, stepper.stepping, ended_by, &notes, args.json)
    };
    if !paths::any_is_printed(&args.outputs()) {
        let printed = terminal::print(summary()?);
        // After SIGHUP there may be no terminal left to print on.
        if !stopping::is_requested() {
            printed?;
        }
    } else if args.json {
        terminal::print_aside(summary()?);
    }
    if stopping::is_requested() { Err(Error::Interrupted) } else { Ok(()) }
}

/// The scene whose metrics are logged and tested: for a model, as the last edit leaves it.
fn measured_scene(target: &Target, steps: u64) -> Result<Arc<Scene>> {
    match target {
        Target::Fresh(setup) => setup.final_scene(),
        Target::Resumed(run) => {
            let last = run.steps().saturating_add(steps);
            run.setup().scene_after(run.ahead().take_while(|logged| logged.step <= last))
        }
    }
}

fn print_notes(run: &mut Run) -> Vec<String> {
    let notes = run.take_notes();
    notes.iter().for_each(|note| terminal::remark("note", note));
    notes
}

/// The stepping loop, with the outputs that are written as the run goes.
struct Stepper<'a> {
    args: &'a RunArgs,
    /// The scene whose metrics are logged and tested. For a model, this follows the last edit.
    scene: &'a Scene,
    steps: u64,
    until: Vec<Condition>,
    log: Option<MetricsWriter<OutputFile>>,
    agents: Option<AgentsWriter<OutputFile>>,
    /// The number of lines printed by the model that have already been forwarded or skipped.
    printed: u64,
    film: Option<Film<OutputFile>>,
    /// The time spent stepping and measuring.
    stepping: Duration,
}

impl Stepper<'_> {
    /// Steps the run until it ends, an `--until` holds, the step limit is reached or a signal
    /// arrives.
    fn drive(&mut self, run: &mut Run) -> Result<()> {
        let mut progress = Progress::new(self.steps, "steps");
        let _notes = ProgressNotes::start("this step", run.interrupt().clone());
        let is_file = self.args.save.as_deref().is_some_and(|path| !OutputFile::is_stream(path));
        let (mut taken, mut save_due) = (0, SAVE_EVERY);
        loop {
            self.film.iter_mut().try_for_each(|film| film.keep_up(run))?;
            self.print_console(run);
            let is_over = self.measure(run, taken == 0)? || run.has_ended();
            if is_over || taken == self.steps || stopping::is_requested() {
                return Ok(());
            }
            let began = Instant::now();
            run.step()?;
            self.stepping += began.elapsed();
            taken += 1;
            progress.show(taken);
            if is_file && self.stepping > save_due {
                let began = Instant::now();
                // The save at the end may yet succeed, so the run goes on.
                outputs::save(self.args, run)
                    .unwrap_or_else(|error| terminal::remark("note", error));
                save_due = self.stepping + SAVE_EVERY.max(20 * began.elapsed());
            }
        }
    }

    /// Forwards what a model has printed to standard error, since standard output may carry data.
    fn print_console(&mut self, run: &Run) {
        let (lines, note) = run.take_printed(&mut self.printed);
        note.into_iter().for_each(|note| terminal::remark("note", note));
        lines.into_iter().for_each(terminal::print_aside);
    }

    /// Completes the files of metrics and agents. A refused step leaves the rows so far valid, but
    /// after a failure the files are dropped.
    fn finish_log(&mut self, stepped: &Result<()>) -> Result<()> {
        let files = [
            self.log.take().map(MetricsWriter::into_inner),
            self.agents.take().map(AgentsWriter::into_inner),
        ];
        let valid =
            files.into_iter().flatten().filter(|_| !matches!(stepped, Err(Error::Failure(_))));
        valid.map(|file| file?.finish()).fold(Ok(()), Result::and)
    }

    /// Completes the movie. After a failure it may be incomplete, so it is discarded.
    fn finish_film(&mut self, run: &mut Run, stepped: &Result<()>) -> Result<()> {
        let Some(film) = self.film.take().filter(|_| !matches!(stepped, Err(Error::Failure(_))))
        else {
            return Ok(());
        };
        if film.is_full() {
            terminal::remark("note", "the movie is full, and skips to the end; see --movie-every");
        }
        film.finish(run)?.finish()
    }

    /// Logs the metrics and the agents if they are due. The first agents have been logged already.
    /// Returns whether any `--until` holds.
    fn measure(&mut self, run: &mut Run, is_first: bool) -> Result<bool> {
        let is_due = is_first || run.steps().is_multiple_of(self.args.every.unwrap_or(1));
        if let Some((agents, path)) =
            self.agents.as_mut().zip(self.args.agents.as_ref()).filter(|_| is_due && !is_first)
        {
            let table = run.table_of(self.args.class.as_deref())?;
            agents.write(run.steps(), &table).map_err(|error| error.in_file(path.display()))?;
        }
        let log = self.log.as_mut().zip(self.args.metrics.as_ref()).filter(|_| is_due);
        if log.is_none() && self.until.is_empty() {
            return Ok(false);
        }
        // Measuring does the first half of the next step, so it counts as stepping.
        let began = Instant::now();
        let readings = run.metrics_as(self.scene.metrics())?;
        self.stepping += began.elapsed();
        if let Some((log, path)) = log {
            log.write(run.steps(), &readings).map_err(|error| error.in_file(path.display()))?;
        }
        Ok(self.until.iter().any(|until| until.holds(&readings)))
    }
}
