//! One run's own copies of the systems that its scene declares.

use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem, RunSystemError};

use crate::outcome::system_error;
use crate::scene::{Inspector, Make, MetricSystem, Painter, Tool};
use crate::{Panel, Pasted, Playback, Result, Scene, Table};

/// Each list is in the order of the scene's own.
pub(super) struct Systems {
    pub spawners: Vec<BoxedSystem>,
    pub auditors: Vec<BoxedSystem>,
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
        let mut metrics: Vec<MetricSystem> = scene.metrics.iter().map(|(_, make)| make()).collect();
        for metric in &mut metrics {
            match metric {
                MetricSystem::Count(system) => system.initialize(world),
                MetricSystem::LargeCount(system) => system.initialize(world),
                MetricSystem::Real(system) => system.initialize(world),
                MetricSystem::Any(system) => system.initialize(world),
            };
        }
        Self {
            spawners: scene.spawners.iter().map(|make| ready(make, world)).collect(),
            auditors: scene.auditors.iter().map(|make| ready(make, world)).collect(),
            tuners: scene.tuners.iter().map(|make| ready(make, world)).collect(),
            painters: scene.painters.iter().map(|(_, make)| ready(make, world)).collect(),
            inspectors: scene.inspectors.iter().map(|make| ready(make, world)).collect(),
            metrics,
            tools: scene.tools.iter().map(|(_, make)| ready(make, world)).collect(),
            actions: scene.actions.iter().map(|(.., make)| ready(make, world)).collect(),
            copy: scene.clipboard.as_ref().map(|clipboard| ready(&clipboard.copy, world)),
            paste: scene.clipboard.as_ref().map(|clipboard| ready(&clipboard.paste, world)),
            animator: scene.animator.as_ref().map(|make| ready(make, world)),
            panel: scene.panel.as_ref().map(|make| ready(make, world)),
            table: ready(&scene.table, world),
        }
    }
}

fn ready<S: System + ?Sized>(make: &Make<Box<S>>, world: &mut World) -> Box<S> {
    let mut system = make();
    system.initialize(world);
    system
}

/// A system that Bevy skips, such as one whose `Single` matches nothing, gives the default.
pub(super) fn outcome<T: Default>(result: Result<T, RunSystemError>) -> Result<T> {
    match result {
        Ok(value) => Ok(value),
        Err(RunSystemError::Skipped(_)) => Ok(T::default()),
        Err(RunSystemError::Failed(error)) => Err(system_error(error)),
    }
}
