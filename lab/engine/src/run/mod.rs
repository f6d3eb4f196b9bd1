//! [`Run`]: one scene being simulated in its own ECS world, independently of any window.
//!
//! This file holds the type and its stepping logic. The submodules add commands, observation,
//! saving, undo and the timeline.
//!
//! # The two passes of a step
//!
//! A step runs the `Step` schedule twice. The *perceive* pass runs the `Index` and `Sense` stages,
//! which derive data such as spatial hashes and neighbour sums without changing the state. The
//! *act* pass runs the remaining stages and advances the clock. Because perceiving changes no
//! state, an interrupt can abandon it at any point, and metrics and drawing can run it early. The
//! next step then reuses the result, unless a command has been applied in between.

mod commands;
mod drivers;
mod nudge;
mod observe;
mod saving;
mod script;
mod snapshot;
mod starting;
mod systems;
mod timeline;
mod undo;
mod view_settings;

use std::collections::VecDeque;
use std::sync::Arc;

use bevy_ecs::prelude::*;
pub use observe::{Handle, Selected};
pub use snapshot::Snapshot;
use systems::{Systems, outcome};
pub use timeline::Timeline;
pub use undo::Undo;

use crate::panics::catch_panic;
use crate::{Clock, Error, Halt, Interrupt, Logged, Result, Scene, Setup, Step, Workers};
use biotope_core::internal::Pass;

/// Entity count from which a step runs inside the thread pool, with a helper thread kept spinning.
const LARGE_WORLD: u32 = 4_000;

/// A running simulation of one [`Scene`], which owns its ECS world.
///
/// If the scene's code panics, the panic is caught: that call and every later call into the scene
/// return an error.
pub struct Run {
    world: World,
    /// The scene's systems that run outside the `Step` schedule.
    systems: Systems,
    workers: Workers,
    /// The set-up at step 0, without its script.
    start: Setup,
    /// The set-up as commands have modified it: current values, drivers and model source.
    current: Setup,
    /// The commands applied so far, oldest first.
    log: Vec<Logged>,
    /// The script: commands scheduled but not yet applied, in step order.
    ahead: VecDeque<Logged>,
    /// Whether the perceive pass has run on the current state.
    perceived: bool,
    /// The panic or failure that ended the run, if any.
    crash: Option<Error>,
}

/// Queue of non-fatal messages for the user, such as how an unusual input was interpreted.
/// [`Run::take_notes`] drains the queue.
#[derive(Resource, Debug, Default)]
pub struct Notes(Vec<String>);

impl Notes {
    /// Queues a message, unless an identical one is already queued.
    pub fn add(&mut self, note: String) {
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    /// Returns whether `count` is below `limit`, so that one more item fits. If not, queues a
    /// message for the user, in which `things` is the plural noun for the items.
    pub fn has_room(&mut self, count: usize, limit: usize, things: &str) -> bool {
        if count >= limit {
            self.add(format!("There are {limit} {things}, which is the limit."));
        }
        count < limit
    }
}

impl Run {
    /// Advances by one step, then applies the scripted commands that have become due.
    ///
    /// If the step is interrupted or refused, the step count does not change. Drivers are updated
    /// after the step, so if the scene refuses a driven value or a scripted command, the error is
    /// returned with the step already taken.
    pub fn step(&mut self) -> Result<()> {
        // An error or interrupt may have left commands for the current step unapplied.
        self.apply_due_commands()?;
        self.on_workers(|run| {
            run.perceive_if_stale()?;
            run.run_pass(Pass::Act);
            run.perceived = false;
            run.world.clear_trackers();
            run.world.resource::<Halt>().reason().cloned().map_or_else(|| run.drive(), Err)
        })?;
        self.apply_due_commands()
    }

    /// Advances by `steps` steps, stopping at the first error.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        (0..steps).try_for_each(|_| self.step())
    }

    /// The number of steps completed so far.
    pub fn steps(&self) -> u64 {
        self.world.resource::<Clock>().step
    }

    /// Whether the scene has panicked or failed, which ends the run.
    pub fn has_crashed(&self) -> bool {
        self.crash.is_some()
    }

    /// The worker threads that this run computes on.
    pub fn workers(&self) -> &Workers {
        &self.workers
    }

    /// The scene being run. For a model, this is the scene compiled from the latest edit.
    pub fn scene(&self) -> &Arc<Scene> {
        self.current.scene()
    }

    /// The set-up that the run started from. Together with the [`log`](Self::log), it reproduces
    /// the run.
    pub fn start(&self) -> &Setup {
        &self.start
    }

    /// The run's set-up with the current parameter values and drivers.
    pub fn setup(&self) -> &Setup {
        &self.current
    }

    /// The run's ECS world.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The run's cancellation flag. Raise it from any thread to abandon a slow step, but clear it
    /// only on the run's own thread.
    pub fn interrupt(&self) -> &Interrupt {
        self.workers.interrupt()
    }

    /// Removes and returns the messages queued in [`Notes`].
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.world.resource_mut::<Notes>().0)
    }

    /// Runs the perceive pass unless its results are up to date. The next step reuses them.
    fn perceive(&mut self) -> Result<()> {
        if self.perceived && self.crash.is_none() {
            return Ok(());
        }
        self.on_workers(Self::perceive_if_stale)
    }

    /// The body of `perceive`, for callers that are already inside `on_workers`.
    fn perceive_if_stale(&mut self) -> Result<()> {
        if !self.perceived {
            self.run_pass(Pass::Perceive);
            if self.interrupt().is_raised() {
                return Err(Error::Interrupted);
            }
            self.perceived = true;
        }
        Ok(())
    }

    fn run_pass(&mut self, pass: Pass) {
        *self.world.resource_mut::<Pass>() = pass;
        self.world.run_schedule(Step);
    }

    /// Runs the scene's tuning systems, which copy parameter values on to entities. A tuning system
    /// may refuse the values.
    fn tune(&mut self) -> Result<()> {
        for tuner in &mut self.systems.tuners {
            outcome(tuner.run((), &mut self.world))?;
        }
        Ok(())
    }

    /// Runs `work` under `guarded`, on a thread of the pool if the world is large.
    fn on_workers(&mut self, work: impl FnOnce(&mut Self) -> Result<()> + Send) -> Result<()> {
        let large = self.world.entities().len() >= LARGE_WORLD;
        self.workers.clone().enter(|| self.guarded(work), large)
    }

    /// Runs `work`, which calls the scene's code, and catches any panic.
    ///
    /// A panic or an `Error::Failure` may leave the world partly updated, so either ends the run:
    /// every later call returns that error. Refusals and interrupts are passed on and do not end
    /// it.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(crash) = &self.crash {
            return Err(crash.clone());
        }
        let result = catch_panic(self.scene().clone().id(), || work(self));
        if let Err(failure @ Error::Failure(_)) = &result {
            self.crash = Some(failure.clone());
        }
        result
    }
}
