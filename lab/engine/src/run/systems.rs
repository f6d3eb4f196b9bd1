//! A run's instances of the scene's systems that execute outside the `Step` schedule.

use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem, RunSystemError};

use crate::outcome::system_error;
use crate::scene::{Factory, Inspector, MetricSystem, Painter, Tool};
use crate::{Panel, Pasted, Playback, Result, Scene, Table};

/// The initialised systems of one run. Each list is parallel to the list of factories in the scene.
pub(super) struct Systems {
    /// Systems that create the initial state.
    pub spawners: Vec<BoxedSystem>,
    /// Systems that validate a restored state.
    pub auditors: Vec<BoxedSystem>,
    /// Idempotent systems that copy parameter values on to entities.
    pub tuners: Vec<BoxedSystem>,
    pub painters: Vec<Painter>,
    pub inspectors: Vec<Inspector>,
    pub metrics: Vec<MetricSystem>,
    pub tools: Vec<Tool>,
    pub actions: Vec<BoxedSystem>,
    pub copy: Option<BoxedReadOnlySystem<(), String>>,
    pub paste: Option<BoxedSystem<In<Pasted>>>,
    pub animator: Option<BoxedSystem<In<Playback>>>,
    pub panel: Option<BoxedReadOnlySystem<InMut<'static, Panel>>>,
    pub table: BoxedReadOnlySystem<(), Table>,
}

impl Systems {
    pub fn new(scene: &Scene, world: &mut World) -> Self {
        let mut metrics: Vec<MetricSystem> =
            scene.instruments.metrics.iter().map(|(_, make)| make()).collect();
        for metric in &mut metrics {
            match metric {
                MetricSystem::Count(system) => system.initialize(world),
                MetricSystem::LargeCount(system) => system.initialize(world),
                MetricSystem::Real(system) => system.initialize(world),
                MetricSystem::Any(system) => system.initialize(world),
            };
        }
        Self {
            spawners: scene
                .behaviour
                .spawners
                .iter()
                .map(|make| instantiate(make, world))
                .collect(),
            auditors: scene
                .behaviour
                .auditors
                .iter()
                .map(|make| instantiate(make, world))
                .collect(),
            tuners: scene.behaviour.tuners.iter().map(|make| instantiate(make, world)).collect(),
            painters: scene
                .display
                .painters
                .iter()
                .map(|(_, make)| instantiate(make, world))
                .collect(),
            inspectors: scene
                .instruments
                .inspectors
                .iter()
                .map(|make| instantiate(make, world))
                .collect(),
            metrics,
            tools: scene.editing.tools.iter().map(|(_, make)| instantiate(make, world)).collect(),
            actions: scene
                .editing
                .actions
                .iter()
                .map(|(.., make)| instantiate(make, world))
                .collect(),
            copy: scene
                .editing
                .clipboard
                .as_ref()
                .map(|clipboard| instantiate(&clipboard.copy, world)),
            paste: scene
                .editing
                .clipboard
                .as_ref()
                .map(|clipboard| instantiate(&clipboard.paste, world)),
            animator: scene.display.animator.as_ref().map(|make| instantiate(make, world)),
            panel: scene.display.panel.as_ref().map(|make| instantiate(make, world)),
            table: instantiate(&scene.instruments.table, world),
        }
    }
}

/// Makes a system from its factory and initialises it for `world`.
fn instantiate<S: System + ?Sized>(make: &Factory<Box<S>>, world: &mut World) -> Box<S> {
    let mut system = make();
    system.initialize(world);
    system
}

/// Converts the result of running a Bevy system into the engine's `Result`. A system that Bevy
/// skips, such as one whose `Single` matches nothing, yields `T::default()`.
pub(super) fn outcome<T: Default>(result: Result<T, RunSystemError>) -> Result<T> {
    match result {
        Ok(value) => Ok(value),
        Err(RunSystemError::Skipped(_)) => Ok(T::default()),
        Err(RunSystemError::Failed(error)) => Err(system_error(error)),
    }
}
