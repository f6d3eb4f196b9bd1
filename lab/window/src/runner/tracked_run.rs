//! One run, with all that the window remembers of it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use biotope_engine::{
    Command, CowStr, Error, History, Playback, Reading, Result, Run, Timeline, Undo,
};
use web_time::Instant;

use super::view_request::CachedPicture;
use crate::autosave::Autosave;

/// Steps get this many times as long as keyframes take.
const STEPS_TO_KEYFRAMES: u32 = 30;

/// Metrics cost a tenth of a step. So with this many entities, a run that is hurrying to a step is
/// measured only at every [`SAMPLE_STRIDE`]th, and when it is drawn.
const LARGE_WORLD: u32 = 50_000;
const SAMPLE_STRIDE: u64 = 16;

pub(super) struct TrackedRun {
    pub run: Run,
    pub undo: Undo,
    pub timeline: Timeline,
    pub autosave: Autosave,
    pub cached: Option<CachedPicture>,
    /// By metric. An edit of a model may bring or take some.
    pub histories: BTreeMap<CowStr, History>,
    /// The steps that those cover.
    plotted: Option<RangeInclusive<u64>>,
    /// The metrics of the present state, once they are known.
    pub readings: Option<Vec<Reading>>,
    /// Whether its parameters may have changed without the inspector's knowing.
    pub has_drifted: bool,
    next_keyframe: Instant,
}

impl TrackedRun {
    pub fn new(run: Run, autosave: Autosave) -> Self {
        Self {
            histories: BTreeMap::new(),
            has_drifted: !run.log().is_empty(),
            run,
            undo: Undo::default(),
            timeline: Timeline::default(),
            autosave,
            cached: None,
            plotted: None,
            readings: None,
            next_keyframe: Instant::now(),
        }
    }

    /// Both start their animation afresh, so that they keep time.
    pub fn fork(&mut self) -> Result<Self> {
        let mut twin = Self::new(self.run.fork()?, self.autosave.forked());
        (twin.timeline, twin.histories) = (self.timeline.clone(), self.histories.clone());
        twin.plotted = self.plotted.clone();
        self.run.animate(Playback::Still).and(twin.run.animate(Playback::Still))?;
        Ok(twin)
    }

    pub fn is_replaying(&self) -> bool {
        self.run.steps() < self.timeline.end() || self.run.ahead().len() > 0
    }

    pub fn step(&mut self) -> Result<()> {
        let (began, waiting) = (Instant::now(), self.run.ahead().len());
        self.run.step()?;
        self.readings = None;
        self.autosave.note_step(began);
        if self.run.ahead().len() != waiting {
            (self.has_drifted, self.cached) = (true, None);
        }
        let began = Instant::now();
        if began >= self.next_keyframe && self.timeline.record(&self.run)? {
            self.next_keyframe = began + began.elapsed() * STEPS_TO_KEYFRAMES;
        }
        Ok(())
    }

    pub fn needs_measuring(&self, is_hurrying: bool) -> bool {
        let is_sampled = is_hurrying && self.run.world().entities().len() >= LARGE_WORLD;
        self.readings.is_none() && (!is_sampled || self.run.steps().is_multiple_of(SAMPLE_STRIDE))
    }

    pub fn measure(&mut self) -> Result<()> {
        let (step, readings) = (self.run.steps(), self.run.metrics());
        // Measuring the same again would be refused again.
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

    /// The run goes on from here, and what came after is forgotten.
    pub fn apply(&mut self, command: Command) -> Result<()> {
        let is_handiwork =
            !matches!(command, Command::Point { .. } | Command::Set { .. } | Command::Drive { .. });
        self.cached = None;
        self.undo.apply(&mut self.run, command)?;
        self.autosave.note_change(is_handiwork);
        self.branch();
        Ok(())
    }

    /// Undoes or redoes an edit, if there is one.
    pub fn travel(&mut self, is_redo: bool) -> Result<()> {
        if self.undo.offers()[usize::from(is_redo)] {
            let travel = if is_redo { Undo::redo } else { Undo::undo };
            travel(&mut self.undo, &mut self.run)?;
            self.autosave.note_change(true);
            self.branch();
            self.has_drifted = true;
        }
        Ok(())
    }

    /// Goes to a step, or to one before it from which it is to be reached by stepping.
    pub fn approach(&mut self, step: u64) -> Result<()> {
        let before = self.run.steps();
        self.timeline.approach(&mut self.run, step)?;
        if self.run.steps() != before {
            self.undo.forget_from(step);
            (self.readings, self.cached, self.has_drifted) = (None, None, true);
        }
        Ok(())
    }

    fn branch(&mut self) {
        self.timeline.branch(&mut self.run);
        if self.plotted.as_ref().is_some_and(|plotted| *plotted.end() > self.run.steps()) {
            self.unplot_from(self.run.steps());
        }
        (self.readings, self.cached) = (None, None);
    }

    fn unplot_from(&mut self, step: u64) {
        self.histories.values_mut().for_each(|history| history.rewind(step));
        let first =
            self.plotted.take().map(|plotted| *plotted.start()).filter(|&first| first < step);
        self.plotted = first.map(|first| first..=step - 1);
    }
}
