//! A run, for `biotope.Run` to wrap.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use biotope::embedding::{self, Request};
use biotope_engine::canvas::Palette;
use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{
    Condition, Error, FileRole, Logged, Look, Reading, Result, Run, SimdLevel, Workers,
};
use biotope_export::{PictureFormat, PictureSize, draw_picture_for, write_picture};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::history::History;
use crate::tables::{self, Columns, Scalar};
use crate::targets::{CATALOG, Source};
use crate::waiting::wait_for;

/// Steps that are expected to take less than this in all are taken on the calling thread, which saves starting another.
const MAX_INLINE: Duration = Duration::from_millis(2);

/// A run with its history. PyO3 refuses a call while another thread is in one.
#[pyclass(name = "Run", module = "biotope._native")]
pub struct NativeRun {
    /// The mutex is never locked. It only makes the class `Sync`, as PyO3 requires.
    run: std::sync::Mutex<Run>,
    history: History,
    /// The mean time of the steps of the last call.
    step_time: Duration,
    /// How many printed lines have been passed on.
    printed: u64,
    /// The process whose threads the run has.
    process: u32,
}

/// How much of some work is done, for another thread to show.
#[derive(Default)]
struct Meter([AtomicU64; 2]);

impl Meter {
    fn set(&self, done: u64, total: u64) {
        self.0.iter().zip([done, total]).for_each(|(own, count)| own.store(count, Relaxed));
    }

    fn show(&self, py: Python<'_>, progress: &Py<PyAny>) -> PyResult<()> {
        progress.call1(py, (self.0[0].load(Relaxed), self.0[1].load(Relaxed), "steps")).map(drop)
    }
}

fn saved(run: &mut Run) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    run.save(&mut bytes).map(|()| bytes)
}

fn workers_like(workers: &Workers) -> Workers {
    Workers::new(NonZeroUsize::new(workers.threads()), workers.simd())
}

impl NativeRun {
    fn of(run: Run, history: History) -> Self {
        Self {
            run: run.into(),
            history,
            step_time: Duration::MAX,
            printed: 0,
            process: std::process::id(),
        }
    }

    /// The run and its history. A process that was forked has none of its parent's threads, so there the run gets new ones.
    fn parts(&mut self) -> PyResult<(&mut Run, &mut History)> {
        let run = self.run.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
        if self.process != std::process::id() {
            let moved = run.fork_on(&workers_like(run.workers())).map_err(exception)?;
            std::mem::forget(std::mem::replace(run, moved));
            (self.process, self.printed) = (std::process::id(), 0);
        }
        Ok((run, &mut self.history))
    }

    /// Does short work with the run, without the global interpreter lock.
    fn with<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Run) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (run, _) = self.parts()?;
        py.detach(|| work(run)).map_err(exception)
    }

    /// Does work with the run that may be long enough to interrupt.
    fn at_length<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Run) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (run, _) = self.parts()?;
        wait_for(py, &run.interrupt().clone(), || work(run), |_| Ok(()))
    }
}

#[pymethods]
impl NativeRun {
    /// Starts or resumes a target, with the arguments of `biotope open`.
    #[new]
    fn new(py: Python<'_>, target: Source, arguments: Vec<OsString>) -> PyResult<Self> {
        let request = Request::parse(arguments).map_err(exception)?;
        let workers = request.workers();
        let start = || match request.open(Some(target.open(&workers)?), &CATALOG, &workers)? {
            Target::Fresh(setup) => Ok(Self::of(Run::new(setup, &workers)?, History::default())),
            Target::Resumed(mut run) => {
                let origin = (saved(&mut run)?.into(), Vec::new());
                Ok(Self::of(*run, History::since(Some(origin))))
            }
        };
        wait_for(py, workers.interrupt(), start, |_| Ok(()))
    }

    /// Takes steps, until the model stops or any condition holds.
    fn step(
        &mut self,
        py: Python<'_>,
        steps: u64,
        until: Vec<String>,
        progress: Py<PyAny>,
    ) -> PyResult<()> {
        let is_short =
            self.step_time.saturating_mul(steps.try_into().unwrap_or(u32::MAX)) < MAX_INLINE;
        let ((run, history), meter, began) = (self.parts()?, Meter::default(), Instant::now());
        let (scene, workers, first) = (run.scene().clone(), run.workers().clone(), run.steps());
        let until = until.iter().map(|text| {
            Condition::parse(text, &scene).map_err(|error| exception(error.at("--until")))
        });
        let until = until.collect::<PyResult<Vec<_>>>()?;
        let mut work = || {
            for taken in 0..steps {
                meter.set(taken, steps);
                if workers.interrupt().is_raised() {
                    return Err(Error::Interrupted);
                }
                let readings =
                    if until.is_empty() { Vec::new() } else { run.metrics_as(scene.metrics())? };
                if run.has_ended() || until.iter().any(|condition| condition.holds(&readings)) {
                    break;
                }
                let stepped = run.step();
                history.follow(run);
                stepped?;
            }
            Ok(())
        };
        let outcome = match is_short {
            true => py.detach(work).map_err(exception),
            false => wait_for(
                py,
                workers.interrupt(),
                || workers.keep_awake(usize::MAX, &mut work),
                |py| meter.show(py, &progress),
            ),
        };
        let taken = (run.steps() - first).try_into().unwrap_or(u32::MAX);
        self.step_time = began.elapsed().checked_div(taken).unwrap_or(self.step_time);
        outcome
    }

    /// Gives commands, as `--do` spells them, at the present step. If one is refused, those before it stand.
    fn command(&mut self, py: Python<'_>, texts: Vec<String>) -> PyResult<()> {
        let (run, history) = self.parts()?;
        let give = || {
            let parse = |text: &String| format!("{} {text}", run.steps()).parse::<Logged>();
            for logged in texts.iter().map(parse).collect::<Result<Vec<_>>>()? {
                run.apply(logged.command.clone())?;
                history.origin.iter_mut().for_each(|(_, commands)| commands.push(logged.clone()));
                history.follow(run);
            }
            Ok(())
        };
        let outcome = py.detach(give).map_err(exception);
        self.step_time = Duration::MAX;
        outcome
    }

    /// Refuses any of these assignments that `set` would, and changes nothing.
    fn check_settings(
        &mut self,
        py: Python<'_>,
        assignments: Vec<(String, String)>,
    ) -> PyResult<()> {
        self.with(py, |run| {
            let mut trial = run.setup().clone();
            assignments.iter().try_for_each(|(name, value)| {
                trial.scene().find_live_param(name)?;
                trial.set(name, &**value).map(drop)
            })
        })
    }

    /// The scene's id, the seed, the steps completed, whether the model has stopped, and the scene's steps a second.
    fn status(&mut self) -> PyResult<(String, u64, u64, bool, f64)> {
        let (run, _) = self.parts()?;
        Ok((
            run.scene().id().to_owned(),
            run.setup().seed,
            run.steps(),
            run.has_ended(),
            run.scene().steps_per_second(),
        ))
    }

    /// The lines that the model has printed since the last call, and any new notes.
    fn take_output(&mut self) -> PyResult<(Vec<String>, Vec<String>)> {
        let (mut seen, (run, _)) = (self.printed, self.parts()?);
        let ((lines, note), mut notes) = (run.take_printed(&mut seen), run.take_notes());
        notes.extend(note);
        self.printed = seen;
        Ok((lines, notes))
    }

    fn metrics(&mut self, py: Python<'_>) -> PyResult<Vec<(String, Py<PyAny>)>> {
        let (scene, readings) = self.with(py, |run| Ok((run.scene().clone(), run.metrics()?)))?;
        let value = |reading: Reading| match reading {
            Reading::Count(count) => count.into_py_any(py),
            _ => reading.as_f64().into_py_any(py),
        };
        scene
            .metrics()
            .zip(readings)
            .map(|(metric, reading)| Ok((metric.name.to_string(), value(reading)?)))
            .collect()
    }

    fn params(&mut self) -> PyResult<Vec<(String, Scalar)>> {
        let (run, _) = self.parts()?;
        Ok(run
            .scene()
            .specs()
            .iter()
            .zip(run.values())
            .map(|(spec, value)| (spec.name.to_string(), value.into()))
            .collect())
    }

    /// The live numbers, switches and choices: each one's name, and the ends of its slider and whether that is logarithmic.
    fn controls(&mut self) -> PyResult<Vec<(String, Option<(f64, f64, bool)>)>> {
        let (run, _) = self.parts()?;
        let specs = run
            .scene()
            .specs()
            .iter()
            .enumerate()
            .filter(|(index, spec)| spec.live && run.setup().matters(*index));
        let ends = |spec: &biotope_engine::params::Spec| {
            spec.slider
                .clone()
                .or(spec.limits.clone())
                .map(|own| (*own.start(), *own.end(), spec.logarithmic))
        };
        Ok(specs.map(|(_, spec)| (spec.name.to_string(), ends(spec))).collect())
    }

    fn describe(&mut self) -> PyResult<String> {
        Ok(embedding::describe(self.parts()?.0.scene()))
    }

    fn digest(&mut self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run| Ok(run.digest()?.to_string()))
    }

    fn table(&mut self, py: Python<'_>, class: Option<String>) -> PyResult<Columns> {
        tables::to_python(py, self.with(py, |run| run.table_of(class.as_deref()))?)
    }

    fn history(&mut self, py: Python<'_>, progress: Py<PyAny>) -> PyResult<Columns> {
        let ((run, history), meter) = (self.parts()?, Meter::default());
        let (interrupt, run) = (run.interrupt().clone(), &mut *run);
        let meter_in_use = &meter;
        let replay = move || history.table(run, |done, total| meter_in_use.set(done, total));
        tables::to_python(py, wait_for(py, &interrupt, replay, |py| meter.show(py, &progress))?)
    }

    /// A picture in the format of the file `name`, with `side` pixels along its longer side.
    fn picture(
        &mut self,
        py: Python<'_>,
        name: PathBuf,
        side: f32,
        is_light: bool,
    ) -> PyResult<Vec<u8>> {
        self.at_length(py, |run| {
            let (look, format, mut bytes) =
                (Look::of(run.setup()), PictureFormat::of(&name)?, Vec::new());
            let size = PictureSize::in_shape(run.extent_for(&look).area.size(), side);
            let canvas = draw_picture_for(
                format,
                run,
                size,
                if is_light { Palette::LIGHT } else { Palette::DARK },
                &look,
            )?;
            write_picture(&canvas, format, &mut bytes).map(|()| bytes)
        })
    }

    /// Writes these bytes, or else the saved run, whole or not at all. It refuses to replace a file that the run has read,
    /// other than a saved run with a newer one.
    fn write(
        &mut self,
        py: Python<'_>,
        path: PathBuf,
        content: Option<PyBackedBytes>,
    ) -> PyResult<()> {
        self.with(py, |run| {
            OutputFile::check(&path)?;
            run.setup().check_output(&path, content.is_none().then_some(FileRole::SavedRun))?;
            match &content {
                Some(bytes) => OutputFile::write_bytes(&path, bytes),
                None => OutputFile::write(&path, |file| run.save(file)),
            }
        })
    }

    fn fork(&mut self, py: Python<'_>) -> PyResult<Self> {
        let fork = self.with(py, |run| run.fork_on(&workers_like(run.workers())))?;
        Ok(Self::of(fork, self.history.clone()))
    }

    /// The saved run, and where its history starts: any earlier saved run, and the commands since.
    fn state(&mut self, py: Python<'_>) -> PyResult<(Vec<u8>, Option<(Vec<u8>, Vec<String>)>)> {
        let origin = self.history.origin.as_ref().map(|(saved, commands)| {
            (saved.to_vec(), commands.iter().map(ToString::to_string).collect())
        });
        Ok((self.with(py, saved)?, origin))
    }

    /// The run that `state` has given.
    #[staticmethod]
    fn from_state(
        py: Python<'_>,
        saved: PyBackedBytes,
        origin: Option<(PyBackedBytes, Vec<String>)>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Self> {
        let restore = || {
            let origin = origin.map(|(saved, commands)| {
                Ok::<_, Error>((
                    saved[..].into(),
                    commands.iter().map(|text| text.parse()).collect::<Result<_>>()?,
                ))
            });
            let run = Run::resume(&saved, &CATALOG, &Workers::new(threads, SimdLevel::best()))?;
            Ok(Self::of(run, History::since(origin.transpose()?)))
        };
        py.detach(restore).map_err(exception)
    }
}
