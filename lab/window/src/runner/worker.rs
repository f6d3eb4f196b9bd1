//! The scheduler on the run's thread, which chooses and performs the next job.
//!
//! The host drives it in turns. [`Worker::plan`] returns a job and a delay. If a request arrives
//! within the delay, the host calls [`Worker::handle`], and otherwise [`Worker::work`]. It then
//! passes the outcome to [`Worker::follow_up`].

use std::time::Duration;

use biotope_engine::files::Target;
use biotope_engine::{Catalog, Error, Playback, Result};
use web_time::Instant;

use super::pacer::Pacer;
use super::ticker::Ticker;
use super::tracked_run::TrackedRun;
use super::{Frame, SharedStatus, ViewRequest};
use crate::autosave::Autosave;
use crate::inbox::{Message, Sender};
use crate::lab::Lab;
use crate::notices::Notice;

/// The minimum time between frames while steps are overdue, and between frames of an animation.
const FRAME_GAP: Duration = Duration::from_millis(16);

/// The minimum time between frames while seeking, when they only show progress.
const SEEKING_FRAME_GAP: Duration = Duration::from_millis(250);

/// The minimum time between frames while playing with an unchanged picture, when they only update
/// the step and the metrics.
const STILL_FRAME_GAP: Duration = Duration::from_millis(250);

/// The idle time before a digest is computed, since that is slow for a large run.
const REST_BEFORE_DIGEST: Duration = Duration::from_millis(150);

/// Autosaves a run if it has anything worth saving, and notifies the interface.
pub(super) fn save(tracked: &mut TrackedRun, sender: &Sender) {
    if tracked.autosave.wait().is_none() || tracked.run.has_crashed() {
        return;
    }
    tracked.run.interrupt().clear();
    match tracked.save() {
        Ok(()) => _ = sender.send(Message::Autosaved),
        Err(error) => sender.notify(Notice::warning(format!("The run was not autosaved: {error}"))),
    }
}

/// The runs on one thread, and the state of their scheduling.
pub(super) struct Worker {
    /// The run, or two runs that are compared and step in lockstep.
    pub runs: Vec<TrackedRun>,
    /// The index of the run that receives commands.
    pub side: usize,
    pub status: SharedStatus,
    pub catalog: Catalog,
    pub sender: Sender,
    pub pacer: Pacer,
    pub ticker: Ticker,
    pub view_request: Option<ViewRequest>,
    /// The number of single steps that have been requested and not yet taken.
    pub single_steps: u32,
    /// The step that is being sought at full speed.
    pub goal: Option<u64>,
    /// The step that the timeline was last dragged to, until the seek to it starts.
    pub pending_seek: Option<u64>,
    /// When the last seek started, until the next frame is drawn.
    seek_started: Option<Instant>,
    pub picture_is_stale: bool,
    last_drawn: Instant,
    last_shown: Instant,
}

/// A unit of work between two checks for requests.
#[derive(Clone, Copy)]
pub(super) enum Job {
    Measure,
    Draw,
    Seek(u64),
    Step,
    Digest,
    Save,
}

impl Worker {
    pub fn tracked(&mut self) -> &mut TrackedRun {
        &mut self.runs[self.side]
    }

    /// The lowest and the highest current step of the runs.
    fn steps(&self) -> [u64; 2] {
        let [first, last] = [0, self.runs.len() - 1].map(|side| self.runs[side].run.steps());
        [first.min(last), first.max(last)]
    }

    /// Starts the run. If that fails, reports the error and returns `None`.
    pub fn start(
        target: Result<Target>,
        autosave: Autosave,
        status: SharedStatus,
        lab: &Lab,
    ) -> Option<Self> {
        let is_model =
            target.as_ref().is_ok_and(|target| target.setup().scene().source().is_some());
        let stop_quietly = |fault: Option<Error>| {
            let mut status = status.lock();
            (status.busy_since, status.crashed, status.fault) = (None, true, fault);
            drop(status);
            lab.sender.wake();
        };
        let give_up = |error: &Error| match error {
            Error::Input(_) if is_model => stop_quietly(Some(error.clone())),
            Error::Interrupted => stop_quietly(None),
            _ => status.crash(error, &lab.sender),
        };
        let run =
            target.and_then(|target| target.into_run(&lab.workers)).inspect_err(give_up).ok()?;
        status.lock().is_starting = false;
        Some(Self {
            runs: vec![TrackedRun::new(run, autosave)],
            side: 0,
            status,
            catalog: lab.catalog.clone(),
            sender: lab.sender.clone(),
            pacer: Pacer::paused(),
            ticker: Ticker::at(0.0),
            view_request: None,
            single_steps: 0,
            goal: None,
            pending_seek: None,
            seek_started: None,
            picture_is_stale: true,
            last_drawn: Instant::now(),
            last_shown: Instant::now(),
        })
    }

    /// Autosaves the runs, and reports the error that ended them, if any.
    pub fn end(&mut self, outcome: Result<()>) {
        self.runs.iter_mut().for_each(|tracked| save(tracked, &self.sender));
        if let Err(error) = outcome {
            self.status.crash(error, &self.sender);
        }
    }

    /// Begins a turn. Returns the next job, and how long to wait for a request before doing it.
    pub fn plan(&mut self) -> (Option<Job>, Duration) {
        self.status.lock().busy_since = None;
        self.tracked().run.interrupt().clear();
        self.next_job()
    }

    /// Ends a turn, and reports its outcome to the interface. A model's fault pauses the run, and
    /// an input error becomes a notice. Other failures are returned, and end the run.
    pub fn follow_up(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Ok(()) | Err(Error::Interrupted) => {}
            Err(fault)
                if self.runs[0].run.scene().source().is_some() && fault.location().is_some() =>
            {
                (self.pacer, self.ticker, self.single_steps) =
                    (Pacer::paused(), Ticker::at(0.0), 0);
                let mut status = self.status.lock();
                (status.fault, status.must_pause) = (Some(fault), true);
                drop(status);
                self.sender.wake();
            }
            Err(refusal @ Error::Input(_)) => self.sender.notify(Notice::error(refusal)),
            Err(failure) => return Err(failure),
        }
        for (side, tracked) in self.runs.iter_mut().enumerate() {
            let notes = tracked.run.take_notes();
            if !notes.is_empty() {
                self.sender.notify(Notice::of_notes(&notes));
            }
            // Do not report while seeking, or the sliders would flicker through past values.
            if self.goal.is_none() && std::mem::take(&mut tracked.must_report_setup) {
                self.status.lock().reverted[side] = Some(tracked.run.setup().clone());
            }
        }
        Ok(())
    }

    /// Returns the next job, which may be an autosave, and how long to wait for a request first.
    fn next_job(&self) -> (Option<Job>, Duration) {
        let (job, wait) = self.next_job_for_the_run();
        match self.runs.iter().filter_map(|tracked| tracked.autosave.wait()).min() {
            Some(until_save) if until_save <= wait => (Some(Job::Save), until_save),
            _ => (job, wait),
        }
    }

    /// Chooses the next job other than an autosave. The match arms are in order of priority.
    fn next_job_for_the_run(&self) -> (Option<Job>, Duration) {
        const INDEFINITELY: Duration = Duration::from_secs(3600);
        let (status, [behind, ahead]) = (self.status.lock(), self.steps());
        let is_wanted = self.single_steps > 0 || self.goal.is_some();
        let until_step = if is_wanted { Some(Duration::ZERO) } else { self.pacer.wait() };
        // A short seek draws no intermediate frames, and finishes before the next seek starts.
        let is_short_seek =
            self.seek_started.is_some_and(|then| then.elapsed() < SEEKING_FRAME_GAP);
        let has_room =
            self.view_request.is_some() && status.frame.is_none() && !status.is_frame_posted;
        let can_draw = self.picture_is_stale && has_room && !(is_short_seek && self.goal.is_some());
        let is_animating =
            has_room && self.ticker.is_running() && self.runs[0].run.scene().is_animated();
        let until_tick = FRAME_GAP.saturating_sub(self.last_drawn.elapsed());
        let gap = if self.goal.is_some() { SEEKING_FRAME_GAP } else { FRAME_GAP };
        let is_behind = until_step == Some(Duration::ZERO);
        match (until_step, self.pending_seek) {
            _ if status.halted => (None, INDEFINITELY),
            (_, Some(step)) if !is_short_seek => (Some(Job::Seek(step)), Duration::ZERO),
            _ if self.runs.iter().any(|tracked| tracked.needs_measuring(self.goal.is_some())) => {
                (Some(Job::Measure), Duration::ZERO)
            }
            _ if behind < ahead => (Some(Job::Step), Duration::ZERO),
            _ if can_draw && (!is_behind || self.last_drawn.elapsed() > gap) => {
                (Some(Job::Draw), Duration::ZERO)
            }
            (Some(wait), _) if is_animating && until_tick < wait => (Some(Job::Draw), until_tick),
            (Some(wait), _) => (Some(Job::Step), wait),
            (_, Some(_)) => (None, FRAME_GAP),
            _ if status.digests.is_empty() && !self.picture_is_stale => {
                (Some(Job::Digest), REST_BEFORE_DIGEST)
            }
            _ => (None, INDEFINITELY),
        }
    }

    pub fn work(&mut self, job: Job) -> Result<()> {
        self.status.lock().busy_since = (!matches!(job, Job::Save)).then(Instant::now);
        match job {
            Job::Measure => self.measure()?,
            Job::Draw => {
                self.measure()?;
                let drawn = self.draw();
                // Halt after a refusal, so that the same drawing is not retried forever.
                self.status.lock().halted |= matches!(drawn, Err(Error::Input(_)));
                drawn?;
            }
            Job::Seek(step) => {
                (self.pending_seek, self.seek_started) = (None, Some(Instant::now()));
                self.go_to(step)?;
            }
            Job::Step => self.step()?,
            Job::Digest => {
                let digests = self
                    .runs
                    .iter_mut()
                    .map(|tracked| tracked.run.digest())
                    .collect::<Result<_>>()?;
                self.status.lock().digests = digests;
                self.sender.wake();
            }
            Job::Save => self.runs.iter_mut().for_each(|tracked| save(tracked, &self.sender)),
        }
        Ok(())
    }

    fn measure(&mut self) -> Result<()> {
        let mut unmeasured = self.runs.iter_mut().filter(|tracked| tracked.readings.is_none());
        unmeasured.try_for_each(TrackedRun::measure)
    }

    /// Steps the runs that are at the lowest step. If one refuses, both return to that step.
    fn step(&mut self) -> Result<()> {
        let [behind, _] = self.steps();
        let mut laggards = self.runs.iter_mut().filter(|tracked| tracked.run.steps() == behind);
        let outcome = laggards.try_for_each(TrackedRun::step);
        if matches!(outcome, Err(Error::Input(_))) {
            (self.pacer, self.ticker, self.single_steps) = (Pacer::paused(), Ticker::at(0.0), 0);
            // For a model, `follow_up` sets this together with the fault.
            self.status.lock().must_pause |= self.runs[0].run.scene().source().is_none();
            self.go_to(behind)?;
        }
        outcome?;
        self.state_changed();
        let [behind, ahead] = self.steps();
        if self.goal.is_some_and(|goal| goal <= behind) {
            self.finish_seek()?;
        } else if behind == ahead && self.goal.is_none() {
            self.single_steps = self.single_steps.saturating_sub(1);
            self.pacer.count_step();
            if self.runs.iter().all(|tracked| tracked.run.has_ended()) {
                (self.pacer, self.ticker, self.single_steps) =
                    (Pacer::paused(), Ticker::at(0.0), 0);
                self.status.lock().must_pause = true;
            }
        }
        Ok(())
    }

    /// Starts seeking `step`, by jumping to the nearest known state at or before it.
    pub fn go_to(&mut self, step: u64) -> Result<()> {
        // Save before going back: a large run has no keyframe from which to restore its furthest
        // step.
        let leaving = self.runs.iter_mut().filter(|tracked| tracked.run.steps() > step);
        leaving.for_each(|tracked| save(tracked, &self.sender));
        self.state_changed();
        self.set_goal(Some(step));
        let outcome = self.runs.iter_mut().try_for_each(|tracked| tracked.approach(step));
        match outcome {
            Ok(()) if self.steps()[0] == step => self.finish_seek(),
            Ok(()) => Ok(()),
            Err(_) => self.finish_seek().and(outcome),
        }
    }

    /// Ends a seek. A paused run's animation is set to its still picture, since it would otherwise
    /// stay at its blank start.
    fn finish_seek(&mut self) -> Result<()> {
        self.set_goal(None);
        let mut resting = self.runs.iter_mut().filter(|_| !self.ticker.is_running());
        resting.try_for_each(|tracked| tracked.run.animate(Playback::Still))
    }

    pub fn set_goal(&mut self, goal: Option<u64>) {
        (self.goal, self.status.lock().goal) = (goal, self.pending_seek.or(goal));
        self.pacer.reset();
    }

    /// Invalidates the picture and the digests, and ends a halt.
    pub fn state_changed(&mut self) {
        self.picture_is_stale = true;
        let mut status = self.status.lock();
        status.digests.clear();
        status.halted = false;
    }

    fn draw(&mut self) -> Result<()> {
        let Some(view_request) = &self.view_request else {
            return Ok(());
        };
        let (ticks, rate) = (self.ticker.take(), self.pacer.measured_rate());
        let draw = |tracked: &mut TrackedRun| {
            tracked.run.animate(Playback::Advance(ticks))?;
            Frame::of(tracked, view_request, rate)
        };
        let mut frame = draw(&mut self.runs[0])?;
        if let [first, second] = &mut self.runs[..] {
            frame.twin = Some(Box::new(draw(second)?));
            frame.distance = first.run.distance_to(&mut second.run);
        }
        self.picture_is_stale = frame.sides().any(|side| side.canvas.is_unfinished());
        (self.last_drawn, self.seek_started) = (Instant::now(), None);
        let is_repeat = frame.sides().all(|side| side.is_repeat) && self.pacer.wait().is_some();
        if !(is_repeat && self.last_shown.elapsed() < STILL_FRAME_GAP) {
            (self.status.lock().frame, self.last_shown) = (Some(frame), Instant::now());
            self.sender.wake();
        }
        Ok(())
    }
}
