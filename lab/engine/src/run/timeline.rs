//! Seeking to any step of a run, using keyframes and command-log replay.
//!
//! A keyframe is a copy of the run's state at one step. Runs are deterministic, so any other step
//! can be reconstructed by restoring the latest keyframe at or before it, then stepping forward
//! while reapplying the logged commands. Before the first keyframe, replay starts from the run's
//! set-up. Commands beyond the target move to the run's script, so playing on repeats the original
//! run.
//!
//! # Thinning
//!
//! Keyframes are limited in number and in total size. While either limit is exceeded, the keyframe
//! whose removal leaves the smallest gap between its neighbours is dropped, which keeps the rest
//! evenly spread. The latest keyframe is dropped last. The recording interval then grows to about
//! half the mean gap, so that a long run does not keep capturing keyframes only to drop them.

use std::sync::Arc;

use super::Run;
use super::snapshot::StateAtStep;
use crate::{Logged, Result};

const MAX_KEYFRAMES: usize = 256;

/// The interval between keyframes, in steps, until thinning first lengthens it.
const INITIAL_SPACING: u64 = 16;

/// Lower bound on the bytes per entity in a keyframe. Used to skip capturing a world that is
/// certain to exceed the memory budget.
const MIN_ENTITY_BYTES: usize = 32;

/// Keyframes of one [`Run`], which allow seeking to any of its steps.
///
/// A step between keyframes is reached by restoring the earlier keyframe and replaying the command
/// log. Dropping keyframes to meet the memory budget therefore makes seeking slower, but never
/// makes a step unreachable.
///
/// Call [`record`](Self::record) after stepping, and [`branch`](Self::branch) after anything else
/// that changes the run.
#[derive(Clone)]
pub struct Timeline {
    /// The keyframes, sorted by step, with at most one per step.
    keyframes: Vec<Keyframe>,
    /// The number of steps after a keyframe at which the next is due.
    spacing: u64,
    /// The memory budget for all keyframes together, in bytes.
    max_bytes: usize,
    /// Whether a single keyframe has exceeded the budget. Once set, no more are captured.
    is_state_too_large: bool,
    /// The furthest step reached on the current branch.
    end: u64,
}

/// A captured state, and its position in the command log.
#[derive(Clone)]
struct Keyframe {
    state: Arc<StateAtStep>,
    /// The length of the command log when the state was captured.
    log_len: usize,
    /// Whether the state includes a command applied at the keyframe's own step.
    is_edited: bool,
}

impl Default for Timeline {
    fn default() -> Self {
        Self::within(256 << 20)
    }
}

impl Timeline {
    /// Creates a timeline whose keyframes use at most `max_bytes` bytes. The default is 256 MiB.
    pub fn within(max_bytes: usize) -> Self {
        Self {
            keyframes: Vec::new(),
            spacing: INITIAL_SPACING,
            max_bytes,
            is_state_too_large: false,
            end: 0,
        }
    }

    /// The furthest step that the run has reached since it last [branched](Self::branch).
    pub fn end(&self) -> u64 {
        self.end
    }

    /// The approximate memory used by the keyframes, in bytes.
    pub fn bytes(&self) -> usize {
        self.keyframes.iter().map(|keyframe| keyframe.state.bytes()).sum()
    }

    /// Captures a keyframe if one is due and fits the memory budget. Returns whether one was due.
    ///
    /// Calling this after every step is optional: fewer calls only leave keyframes further apart.
    pub fn record(&mut self, run: &Run) -> Result<bool> {
        self.end = self.end.max(run.steps());
        let last =
            self.keyframe_at_or_before(run.steps()).map_or(0, |keyframe| keyframe.state.step);
        let is_due = run.steps() - last >= self.spacing;
        if is_due {
            self.capture(run)?;
        }
        Ok(is_due)
    }

    /// Makes the run's current state the end of the timeline, discarding later keyframes and the
    /// run's remaining scripted commands.
    pub fn branch(&mut self, run: &mut Run) {
        self.end = run.steps();
        // A keyframe at this very step is kept only if it precedes the step's commands, as those
        // may since have been undone or merged in the log.
        self.keyframes.retain(|Keyframe { state, is_edited, .. }| {
            state.step < self.end || (state.step == self.end && !is_edited)
        });
        run.ahead.clear();
    }

    /// Moves the run to `step`, including the commands logged at that step. Later commands move to
    /// the run's script, so that stepping on repeats the original run.
    pub fn go_to(&mut self, run: &mut Run, step: u64) -> Result<()> {
        self.approach(run, step)?;
        run.replay_to(step)
    }

    /// The fast part of [`go_to`](Self::go_to): moves the run to the nearest known state at or
    /// before `step`, and leaves the remaining steps to the caller.
    pub fn approach(&mut self, run: &mut Run, step: u64) -> Result<()> {
        self.end = self.end.max(run.steps());
        let nearest = self.keyframe_at_or_before(step).cloned();
        let keyframe_step = nearest.as_ref().map_or(0, |keyframe| keyframe.state.step);
        // The run is already at least as close to the target as the nearest keyframe.
        if (keyframe_step..=step).contains(&run.steps()) {
            return Ok(());
        }
        // Split the full command history at the keyframe: the past is the log, the rest the script.
        let mut log: Vec<Logged> = run.log.iter().chain(&run.ahead).cloned().collect();
        let ahead = log.split_off(nearest.as_ref().map_or(0, |key| key.log_len.min(log.len())));
        let mut restored = match nearest {
            Some(keyframe) => keyframe.state.restore(&run.start, log, &run.workers)?,
            None => Run::new(run.start.clone(), &run.workers)?,
        };
        restored.ahead = ahead.into();
        restored.apply_due_commands()?;
        // Discard notes from the replay: the user saw them when these steps first ran.
        restored.take_notes();
        // When leaving the end of the timeline, capture it so that returning there is fast.
        if run.steps() == self.end && run.crash.is_none() {
            self.capture(run)?;
        }
        *run = restored;
        Ok(())
    }

    /// The latest keyframe at or before `step`.
    fn keyframe_at_or_before(&self, step: u64) -> Option<&Keyframe> {
        self.keyframes[..self.keyframes.partition_point(|key| key.state.step <= step)].last()
    }

    /// Captures the run's state as a keyframe, unless its step has one or it exceeds the budget.
    fn capture(&mut self, run: &Run) -> Result<()> {
        let step = run.steps();
        let min_bytes = run.world.entities().len() as usize * MIN_ENTITY_BYTES;
        let exists =
            self.keyframe_at_or_before(step).is_some_and(|keyframe| keyframe.state.step == step);
        if exists || self.is_state_too_large || min_bytes > self.max_bytes {
            return Ok(());
        }
        let state = Arc::new(StateAtStep::of(run)?);
        self.is_state_too_large = state.bytes() > self.max_bytes;
        if !self.is_state_too_large {
            let is_edited = run.log.last().is_some_and(|last| last.step == step);
            let place = self.keyframes.partition_point(|keyframe| keyframe.state.step < step);
            self.keyframes.insert(place, Keyframe { state, log_len: run.log.len(), is_edited });
            self.thin();
        }
        Ok(())
    }

    /// Drops keyframes until both limits are met, each time choosing the one whose removal leaves
    /// the smallest gap, and adapts the recording interval to match.
    fn thin(&mut self) {
        while self.keyframes.len() > MAX_KEYFRAMES || self.bytes() > self.max_bytes {
            let step = |index: usize| self.keyframes[index].state.step;
            let gap = |index: usize| step(index + 1) - index.checked_sub(1).map_or(0, step);
            let densest = (0..self.keyframes.len() - 1).min_by_key(|&index| gap(index));
            self.keyframes.remove(densest.unwrap_or(0));
            self.spacing = INITIAL_SPACING.max(self.end / (2 * self.keyframes.len() as u64 + 1));
        }
    }
}
