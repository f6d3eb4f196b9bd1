//! A scene's behaviour: the plugins and systems that create its state and advance it.

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::system::BoxedSystem;

use super::Scene;
use super::system::{Factory, Writes, factory};
use crate::{RequirePlugin, Stage, Step};

/// The part of a [`Scene`] that decides how its state begins and changes.
#[derive(Default)]
pub(crate) struct Behaviour {
    /// Functions that add plugins and systems to each run's app.
    pub builders: Vec<Box<dyn Fn(&mut App) + Send + Sync>>,
    /// Systems that create the initial state.
    pub spawners: Vec<Factory<BoxedSystem>>,
    /// Systems that validate a restored state.
    pub auditors: Vec<Factory<BoxedSystem>>,
    /// Idempotent systems that copy parameter values on to entities.
    pub tuners: Vec<Factory<BoxedSystem>>,
    /// Whether a world can be cleared and used for another run.
    pub is_reusable: bool,
    /// Whether the step always reads the pointer, whatever the parameters.
    pub senses_pointer: bool,
    /// The index of the parameter that makes the step read the pointer.
    pub pointer_switch: Option<usize>,
    pub skip: Option<Skip>,
}

/// A stretch of a run that the window offers to take at full speed.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Skip {
    /// What is skipped, such as "10 generations".
    pub name: &'static str,
    /// Returns the number of steps to skip, from the world's current state.
    pub steps: fn(&World) -> u64,
}

impl Scene {
    /// Adds a plugin to each run, unless another plugin has already added it.
    pub fn plugin(self, plugin: impl Plugin + Clone) -> Self {
        self.build(move |app| {
            app.require_plugin(plugin.clone());
        })
    }

    /// Adds a system to a stage of the step.
    pub fn step<M>(self, stage: Stage, system: impl Writes<(), (), M>) -> Self {
        self.build(move |app| {
            app.add_systems(Step, IntoSystem::into_system(system).in_set(stage));
        })
    }

    /// Calls `build` on each run's app, for anything else, such as ordering systems or registering
    /// state.
    pub fn build(mut self, build: impl Fn(&mut App) + Send + Sync + 'static) -> Self {
        self.behaviour.builders.push(Box::new(build));
        self
    }

    /// Adds a system that creates the initial state. It does not run when a saved run is opened.
    pub fn spawn<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.behaviour.spawners.push(factory(system));
        self
    }

    /// Adds a system that copies parameter values on to entities.
    ///
    /// The system runs after spawning or resuming, and whenever a parameter changes, a tool is used
    /// or an entity is removed. It must be idempotent: running it twice is the same as running it
    /// once.
    pub fn tune<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.behaviour.tuners.push(factory(system));
        self
    }

    /// Adds a system that validates a restored state, before any other system reads it.
    pub fn audit<M>(mut self, system: impl Writes<(), (), M>) -> Self {
        self.behaviour.auditors.push(factory(system));
        self
    }

    /// Lets a sweep build the scene's world once, and clear it between runs.
    ///
    /// This is valid only if all of the state is in entities with an [`Id`](crate::Id), and nothing
    /// is [built](Self::build) from the seed or the parameters.
    pub fn reusable(mut self) -> Self {
        self.behaviour.is_reusable = true;
        self
    }

    /// Keeps the [`UserPointer`](crate::UserPointer) resource up to date while the parameter `param`
    /// is neither false nor zero.
    pub fn follows_pointer(mut self, param: &str) -> Self {
        self.behaviour.pointer_switch = Some(self.declared(param));
        self
    }

    /// Sets whether the [`UserPointer`](crate::UserPointer) resource is always kept up to date. For
    /// compilers.
    #[doc(hidden)]
    pub fn senses_pointer(mut self, senses_pointer: bool) -> Self {
        self.behaviour.senses_pointer = senses_pointer;
        self
    }

    /// Adds a button that takes some steps at full speed. `name` completes its label, "Skip …".
    pub fn skips(mut self, name: &'static str, steps: fn(&World) -> u64) -> Self {
        self.behaviour.skip = Some(Skip { name, steps });
        self
    }

    /// The stretch that the scene offers to [skip](Self::skips), if any.
    pub fn skip(&self) -> Option<Skip> {
        self.behaviour.skip
    }
}
