//! A run together with its timeline, undo history, metric histories and autosave.
//!
//! A command applied at an earlier step discards the run's future. The whole history is first set
//! aside as a [`Branch`], which Undo restores once the current branch has no edits left to undo.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::mem::{replace, take};
use std::ops::RangeInclusive;

use biotope_engine::{
    Command, CowStr, Error, History, Playback, Reading, Result, Run, Timeline, Undo,
};
use web_time::Instant;

use super::view_request::CachedPicture;
use crate::autosave::{Autosave, Change};

/// The minimum ratio of the time between keyframes to the time that recording one takes.
const STEPS_TO_KEYFRAMES: u32 = 30;

/// The entity count from which a seeking run is measured only every [`SAMPLE_STRIDE`] steps and
/// when it is drawn. Metrics cost about a tenth of a step.
const LARGE_WORLD: u32 = 50_000;
const SAMPLE_STRIDE: u64 = 16;

/// The maximum number of replaced branches that Undo can restore.
const MAX_REPLACED_FUTURES: usize = 8;

/// A whole history of the run, set aside at the step where another diverges from it.
struct Branch {
    run: Run,
    undo: Undo,
    timeline: Timeline,
    histories: BTreeMap<CowStr, History>,
    plotted: Option<RangeInclusive<u64>>,
}

/// A run, and the state that the window keeps about it.
pub(super) struct TrackedRun {
    pub run: Run,
    pub undo: Undo,
    pub timeline: Timeline,
    pub autosave: Autosave,
    pub cached: Option<CachedPicture>,
    /// The plot history of each metric, by name, since editing a model may add or remove metrics.
    pub histories: BTreeMap<CowStr, History>,
    /// The range of steps that `histories` covers.
    plotted: Option<RangeInclusive<u64>>,
    /// The metrics of the current state, or `None` if they have not been measured yet.
    pub readings: Option<Vec<Reading>>,
    /// Whether the parameters may differ from the inspector's, and so must be reported to it.
    pub must_report_setup: bool,
    next_keyframe: Instant,
    /// The branches that changes in the past have replaced, oldest first.
    replaced: Vec<Branch>,
    /// The branches that Undo has left. Redo returns to the last.
    undone: Vec<Branch>,
}

impl TrackedRun {
    pub fn new(run: Run, autosave: Autosave) -> Self {
        Self {
            histories: BTreeMap::new(),
            must_report_setup: !run.log().is_empty(),
            run,
            undo: Undo::default(),
            timeline: Timeline::default(),
            autosave,
            cached: None,
            plotted: None,
            readings: None,
            next_keyframe: Instant::now(),
            replaced: Vec::new(),
            undone: Vec::new(),
        }
    }

    /// Forks the run, with its timeline and plots. The animations of both are reset, so that they
    /// stay in sync.
    pub fn fork(&mut self) -> Result<Self> {
        let mut twin = Self::new(self.run.fork()?, self.autosave.forked());
        (twin.timeline, twin.histories) = (self.timeline.clone(), self.histories.clone());
        twin.plotted = self.plotted.clone();
        self.run.animate(Playback::Still).and(twin.run.animate(Playback::Still))?;
        Ok(twin)
    }

    /// Whether the run is before the end of its timeline, or has scripted commands ahead.
    pub fn is_replaying(&self) -> bool {
        self.is_in_past() || self.run.ahead().len() > 0
    }

    fn is_in_past(&self) -> bool {
        self.run.steps() < self.timeline.end()
    }

    pub fn is_too_large_to_keep(&self) -> bool {
        self.run.world().entities().len() > Undo::MAX_ENTITIES
    }

    /// Returns `[can_undo, can_redo]`.
    pub fn offers(&self) -> [bool; 2] {
        let [can_undo, can_redo] = self.undo.offers();
        [can_undo || !self.replaced.is_empty(), can_redo || !self.undone.is_empty()]
    }

    /// Autosaves the run at the furthest step that it has reached, whatever its current step.
    pub fn save(&mut self) -> Result<()> {
        if !self.is_in_past() {
            return self.autosave.save(&mut self.run);
        }
        let (mut furthest, mut timeline) = (self.run.fork()?, self.timeline.clone());
        timeline.go_to(&mut furthest, self.timeline.end())?;
        self.autosave.save(&mut furthest)
    }

    pub fn step(&mut self) -> Result<()> {
        let (began, waiting) = (Instant::now(), self.run.ahead().len());
        let is_new = !self.is_in_past();
        self.run.step()?;
        self.readings = None;
        if is_new {
            self.autosave.note_step(began);
        }
        if self.run.ahead().len() != waiting {
            (self.must_report_setup, self.cached) = (true, None);
        }
        let began = Instant::now();
        if began >= self.next_keyframe && self.timeline.record(&self.run)? {
            self.next_keyframe = began + began.elapsed() * STEPS_TO_KEYFRAMES;
        }
        Ok(())
    }

    pub fn needs_measuring(&self, is_seeking: bool) -> bool {
        let is_sampled = is_seeking && self.run.world().entities().len() >= LARGE_WORLD;
        self.readings.is_none() && (!is_sampled || self.run.steps().is_multiple_of(SAMPLE_STRIDE))
    }

    /// Computes the current metrics, and appends them to the histories if the step is new.
    pub fn measure(&mut self) -> Result<()> {
        let (step, readings) = (self.run.steps(), self.run.metrics());
        // Store empty readings after a refusal, so that the measurement is not retried forever.
        self.readings = matches!(readings, Err(Error::Input(_))).then(Vec::new);
        let readings = readings?;
        if self.plotted.as_ref().is_some_and(|plotted| step < *plotted.start()) {
            self.unplot_from(0);
        }
        if self.plotted.as_ref().is_none_or(|plotted| step > *plotted.end()) {
            for (metric, reading) in self.run.scene().metrics().zip(&readings) {
                self.histories
                    .entry(metric.name.clone())
                    .or_default()
                    .record(step, reading.as_f64());
            }
            self.plotted =
                Some(self.plotted.as_ref().map_or(step, |plotted| *plotted.start())..=step);
        }
        self.readings = Some(readings);
        Ok(())
    }

    /// Applies a command at the current step. If that discards a future, Undo can restore it, and
    /// its autosave is kept as a version. Setting a view parameter discards nothing.
    pub fn apply(&mut self, command: Command) -> Result<()> {
        if let Command::Set { name, value } = &command
            && self.run.set_view(name, value)?
        {
            self.autosave.note_change(Change::Tuning);
            return Ok(());
        }
        let change = Change::of(&command, self.run.scene());
        let is_pointing = matches!(command, Command::Point { .. });
        self.cached = None;
        if self.is_replaying() {
            self.diverge(command)?;
        } else {
            self.undo.apply(&mut self.run, command)?;
        }
        if !is_pointing {
            self.undone.clear();
        }
        self.autosave.note_change(change);
        self.branch();
        Ok(())
    }

    /// Applies a command in the past, and sets the history that it replaces aside. That history
    /// takes its undo checkpoints with it, as they refer to its log.
    fn diverge(&mut self, command: Command) -> Result<()> {
        let before = (!self.is_too_large_to_keep()).then(|| self.run.fork()).transpose()?;
        self.run.apply(command)?;
        self.autosave.keep_version();
        let mut undo = take(&mut self.undo);
        let Some(run) = before else {
            self.replaced.clear();
            return Ok(());
        };
        // Clear the old branch's redo stack, so that a later Redo returns to the new branch.
        undo.before_playing(&run);
        let (timeline, histories) = (self.timeline.clone(), self.histories.clone());
        self.replaced.push(Branch {
            run,
            undo,
            timeline,
            histories,
            plotted: self.plotted.clone(),
        });
        self.replaced.drain(..self.replaced.len().saturating_sub(MAX_REPLACED_FUTURES));
        Ok(())
    }

    /// Undoes or redoes an edit on this branch, or failing that, switches to the adjacent branch.
    pub fn undo_or_redo(&mut self, is_redo: bool) -> Result<()> {
        if self.undo.offers()[usize::from(is_redo)] {
            self.undo_or_redo_on_branch(is_redo)?;
        } else if let Some(other) = if is_redo { self.undone.pop() } else { self.replaced.pop() } {
            let left = Branch {
                run: replace(&mut self.run, other.run),
                undo: replace(&mut self.undo, other.undo),
                timeline: replace(&mut self.timeline, other.timeline),
                histories: replace(&mut self.histories, other.histories),
                plotted: replace(&mut self.plotted, other.plotted),
            };
            if is_redo { &mut self.replaced } else { &mut self.undone }.push(left);
            self.autosave.keep_version();
        } else {
            return Ok(());
        }
        self.autosave.note_change(Change::Edit);
        (self.readings, self.cached, self.must_report_setup) = (None, None, true);
        Ok(())
    }

    fn undo_or_redo_on_branch(&mut self, is_redo: bool) -> Result<()> {
        let place = |run: &Run| (run.steps(), run.log().len());
        let (shown, was_in_past) = (place(&self.run), self.is_in_past());
        // Checkpoints refer to the whole log, and the opposite action must restore the whole
        // future.
        if was_in_past {
            let end = self.timeline.end();
            self.timeline.go_to(&mut self.run, end)?;
        }
        let undo_or_redo = if is_redo { Undo::redo } else { Undo::undo };
        undo_or_redo(&mut self.undo, &mut self.run)?;
        // The user had already gone back to this state, and expects a visible change.
        if was_in_past && place(&self.run) == shown {
            undo_or_redo(&mut self.undo, &mut self.run)?;
        }
        self.branch();
        Ok(())
    }

    /// Moves to the nearest known state at or before `step`. The caller takes the remaining steps.
    pub fn approach(&mut self, step: u64) -> Result<()> {
        let before = self.run.steps();
        self.timeline.approach(&mut self.run, step)?;
        if self.run.steps() != before {
            (self.readings, self.cached, self.must_report_setup) = (None, None, true);
        }
        Ok(())
    }

    /// Makes the current step the end of the timeline, and truncates the plots to match.
    fn branch(&mut self) {
        self.timeline.branch(&mut self.run);
        if self.plotted.as_ref().is_some_and(|plotted| *plotted.end() > self.run.steps()) {
            self.unplot_from(self.run.steps());
        }
        (self.readings, self.cached) = (None, None);
    }

    /// Removes `step` and all later steps from the metric histories.
    fn unplot_from(&mut self, step: u64) {
        self.histories.values_mut().for_each(|history| history.rewind(step));
        let first =
            self.plotted.take().map(|plotted| *plotted.start()).filter(|&first| first < step);
        self.plotted = first.map(|first| first..=step - 1);
    }
}
