//! Going back to any step of a run.

use std::sync::Arc;

use super::Run;
use super::snapshot::StateAtStep;
use crate::{Logged, Result};

const MAX_KEYFRAMES: usize = 256;

/// The steps between keyframes, until there are too many.
const FIRST_SPACING: u64 = 16;

/// Less than this, in bytes, no entity takes in a keyframe.
const MIN_ENTITY_BYTES: usize = 32;

/// Keyframes of one run. A step between two of them is reached by playing the log on from the
/// earlier one, so what the cap drops costs time, and never a step.
///
/// Call [`record`](Self::record) after steps, and [`branch`](Self::branch) after anything else
/// that changes the run.
#[derive(Clone)]
pub struct Timeline {
    /// In step order.
    keyframes: Vec<Keyframe>,
    spacing: u64,
    most_bytes: usize,
    /// Whether one keyframe alone has proved larger than the cap.
    is_outgrown: bool,
    end: u64,
}

#[derive(Clone)]
struct Keyframe {
    moment: Arc<StateAtStep>,
    /// How many commands had been given.
    logged: usize,
    /// Whether any of them was given at its own step.
    is_edited: bool,
}

impl Default for Timeline {
    fn default() -> Self {
        Self::within(256 << 20)
    }
}

impl Timeline {
    /// A timeline whose keyframes take at most so many bytes. The default is 256 MiB.
    pub fn within(most_bytes: usize) -> Self {
        Self {
            keyframes: Vec::new(),
            spacing: FIRST_SPACING,
            most_bytes,
            is_outgrown: false,
            end: 0,
        }
    }

    /// The farthest step that the run has reached.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// Roughly the memory that its keyframes take.
    pub fn bytes(&self) -> usize {
        self.keyframes.iter().map(|keyframe| keyframe.moment.bytes()).sum()
    }

    /// Takes a keyframe if one is due, and returns whether it did. Skipping calls does no harm.
    pub fn record(&mut self, run: &Run) -> Result<bool> {
        self.end = self.end.max(run.steps());
        let last = self.keyframe_by(run.steps()).map_or(0, |keyframe| keyframe.moment.step);
        let is_due = run.steps() - last >= self.spacing;
        if is_due {
            self.keep(run)?;
        }
        Ok(is_due)
    }

    /// Makes the run's present state the end: what came after it, and what was left of its script,
    /// is forgotten.
    pub fn branch(&mut self, run: &mut Run) {
        self.end = run.steps();
        self.keyframes.retain(|Keyframe { moment, is_edited, .. }| {
            moment.step < self.end || (moment.step == self.end && !is_edited)
        });
        run.ahead.clear();
    }

    /// Takes the run to a step, with the commands that were given there. The later ones wait in its
    /// script, so that it goes on as it did before.
    pub fn go_to(&mut self, run: &mut Run, step: u64) -> Result<()> {
        self.approach(run, step)?;
        run.retrace_to(step)
    }

    /// The quick part of [`go_to`](Self::go_to): it leaves the run at `step` or short of it.
    pub fn approach(&mut self, run: &mut Run, step: u64) -> Result<()> {
        self.end = self.end.max(run.steps());
        let nearest = self.keyframe_by(step).cloned();
        let reach = nearest.as_ref().map_or(0, |keyframe| keyframe.moment.step);
        if (reach..=step).contains(&run.steps()) {
            return Ok(());
        }
        let mut log: Vec<Logged> = run.log.iter().chain(&run.ahead).cloned().collect();
        let ahead = log.split_off(nearest.as_ref().map_or(0, |key| key.logged.min(log.len())));
        let mut arrived = match nearest {
            Some(keyframe) => keyframe.moment.restore(&run.start, log, &run.workers)?,
            None => Run::new(run.start.clone(), &run.workers)?,
        };
        arrived.ahead = ahead.into();
        arrived.follow_script()?;
        // They were made the first time round.
        arrived.take_notes();
        if run.steps() == self.end && run.crash.is_none() {
            self.keep(run)?;
        }
        *run = arrived;
        Ok(())
    }

    fn keyframe_by(&self, step: u64) -> Option<&Keyframe> {
        self.keyframes[..self.keyframes.partition_point(|key| key.moment.step <= step)].last()
    }

    fn keep(&mut self, run: &Run) -> Result<()> {
        let step = run.steps();
        let least_bytes = run.world.entities().len() as usize * MIN_ENTITY_BYTES;
        let is_kept = self.keyframe_by(step).is_some_and(|keyframe| keyframe.moment.step == step);
        if is_kept || self.is_outgrown || least_bytes > self.most_bytes {
            return Ok(());
        }
        let moment = Arc::new(StateAtStep::of(run)?);
        self.is_outgrown = moment.bytes() > self.most_bytes;
        if !self.is_outgrown {
            let is_edited = run.log.last().is_some_and(|last| last.step == step);
            let place = self.keyframes.partition_point(|keyframe| keyframe.moment.step < step);
            self.keyframes.insert(place, Keyframe { moment, logged: run.log.len(), is_edited });
            self.thin();
        }
        Ok(())
    }

    /// Drops those whose loss leaves the shortest gaps, so that the rest stay evenly spread.
    fn thin(&mut self) {
        while self.keyframes.len() > MAX_KEYFRAMES || self.bytes() > self.most_bytes {
            let step = |index: usize| self.keyframes[index].moment.step;
            let gap = |index: usize| step(index + 1) - index.checked_sub(1).map_or(0, step);
            let crowded = (0..self.keyframes.len() - 1).min_by_key(|&index| gap(index));
            self.keyframes.remove(crowded.unwrap_or(0));
            self.spacing = FIRST_SPACING.max(self.end / (2 * self.keyframes.len() as u64 + 1));
        }
    }
}
