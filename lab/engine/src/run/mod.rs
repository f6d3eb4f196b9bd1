//! One scene, under way in a world of its own.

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

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bevy_ecs::prelude::*;
pub use observe::{Handle, Selected};
pub use snapshot::Snapshot;
use systems::{Systems, outcome};
pub use timeline::Timeline;
pub use undo::Undo;

use crate::{Clock, Error, Halt, Interrupt, Logged, Result, Scene, Setup, Step, Workers};
use biotope_core::internal::Pass;

/// With this many entities, a step's loops are long enough to be worth other threads.
const LARGE_WORLD: u32 = 4_000;

/// A scene under way. Dropping it drops everything that the scene made.
///
/// If the scene panics, that call and every later one returns an error instead.
pub struct Run {
    world: World,
    systems: Systems,
    workers: Workers,
    start: Setup,
    current: Setup,
    log: Vec<Logged>,
    /// What is left of its script.
    ahead: VecDeque<Logged>,
    /// Whether the `Index` and `Sense` stages have run on the present state.
    perceived: bool,
    crash: Option<Error>,
}

/// Remarks for the user that are no errors, such as what was done with an odd input.
#[derive(Resource, Debug, Default)]
pub struct Notes(Vec<String>);

impl Notes {
    /// Adds a remark, unless it is already waiting.
    pub fn add(&mut self, note: String) {
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    /// Whether one more fits beside `count` things of which there may be `most`. If not, the user
    /// is told.
    pub fn has_room(&mut self, count: usize, most: usize, things: &str) -> bool {
        if count >= most {
            self.add(format!("There are {most} {things}, which is the limit."));
        }
        count < most
    }
}

impl Run {
    /// Takes one step, and then the commands that its script has there. If the step is interrupted
    /// or refused, the run stays where it was.
    pub fn step(&mut self) -> Result<()> {
        // An interrupt may have left some for now.
        self.follow_script()?;
        self.on_workers(|run| {
            run.perceive_here()?;
            run.run_pass(Pass::Act);
            run.perceived = false;
            run.world.clear_trackers();
            run.world.resource::<Halt>().reason().cloned().map_or_else(|| run.drive(), Err)
        })?;
        self.follow_script()
    }

    /// Takes several steps.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        (0..steps).try_for_each(|_| self.step())
    }

    /// The steps completed so far.
    pub fn steps(&self) -> u64 {
        self.world.resource::<Clock>().step
    }

    /// Whether the scene has panicked or failed, which ends the run.
    pub fn has_crashed(&self) -> bool {
        self.crash.is_some()
    }

    /// The threads that it computes with.
    pub fn workers(&self) -> &Workers {
        &self.workers
    }

    /// The scene. A model's is as its last edit left it.
    pub fn scene(&self) -> &Arc<Scene> {
        self.current.scene()
    }

    /// What the run started from. With its [`log`](Self::log), this reproduces it.
    pub fn start(&self) -> &Setup {
        &self.start
    }

    /// The same, with the parameters and drivers as they are now.
    pub fn setup(&self) -> &Setup {
        &self.current
    }

    /// The run's world.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// Raise it from any thread to abandon a slow step. Clear it only on the run's own thread.
    pub fn interrupt(&self) -> &Interrupt {
        self.workers.interrupt()
    }

    /// The remarks that the scene has made since this was last called.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.world.resource_mut::<Notes>().0)
    }

    /// Brings what agents perceive up to date. The next step reuses the work.
    fn perceive(&mut self) -> Result<()> {
        if self.perceived && self.crash.is_none() {
            return Ok(());
        }
        self.on_workers(Self::perceive_here)
    }

    fn perceive_here(&mut self) -> Result<()> {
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

    fn tune(&mut self) -> Result<()> {
        for tuner in &mut self.systems.tuners {
            outcome(tuner.run((), &mut self.world))?;
        }
        Ok(())
    }

    fn on_workers(&mut self, work: impl FnOnce(&mut Self) -> Result<()> + Send) -> Result<()> {
        let large = self.world.entities().len() >= LARGE_WORLD;
        self.workers.clone().enter(|| self.guarded(work), large)
    }

    /// Runs the scene's own code. A failure inside it may leave the world half changed, so it
    /// ends the run.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(crash) = &self.crash {
            return Err(crash.clone());
        }
        let result = contain_panic(&self.scene().clone(), || work(self));
        if let Err(failure @ Error::Failure(_)) = &result {
            self.crash = Some(failure.clone());
        }
        result
    }
}

fn contain_panic<T>(scene: &Scene, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = (payload.downcast_ref::<String>().map(String::as_str))
            .or_else(|| payload.downcast_ref::<&str>().copied())
            .unwrap_or("no reason was given");
        Err(Error::Failure(format!("the scene {} crashed: {cause}", scene.id)))
    })
}
