//! Starting a run from a [`Setup`], either in a new world or by reusing a previous run's world.

use std::collections::VecDeque;
use std::sync::Arc;

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{LogLevel, ScheduleBuildSettings};

use super::{Notes, Run, Selected, Systems, catch_panic, outcome};
use crate::{Clock, EnginePlugin, Halt, Id, Result, Seed, Setup, Step, UserPointer, Workers};
use biotope_core::internal::NextId;

impl Run {
    /// Starts a run at step 0, and applies the commands that the set-up's script has for that step.
    pub fn new(setup: Setup, workers: &Workers) -> Result<Self> {
        Self::empty(setup.unscripted(), workers)?.begin(&setup)
    }

    /// Replaces this run with the one that [`new`](Self::new) would create for `setup`, on the same
    /// worker threads.
    ///
    /// If the scene is [reusable](crate::Scene::reusable), and `setup` has the same scene and input
    /// file, the world is cleared instead of rebuilt, which is much faster.
    pub fn restart(mut self, setup: Setup) -> Result<Self> {
        // Input files are compared by address, which avoids reading their contents.
        let input = |setup: &Setup| setup.input().map(|file| std::ptr::from_ref(file.bytes()));
        let is_same_source = Arc::ptr_eq(self.scene(), setup.scene())
            && input(&self.start) == input(&setup)
            && self.start.reading_key() == setup.reading_key();
        if !is_same_source || !self.scene().behaviour.is_reusable || self.has_crashed() {
            let workers = self.workers.clone();
            // Free the old world before allocating the new one.
            drop(self);
            return Self::new(setup, &workers);
        }
        (self.start, self.current) = (setup.unscripted(), setup.unscripted());
        (self.log, self.perceived) = (Vec::new(), false);
        self.guarded(|run| {
            clear_world(&mut run.world);
            insert_setup(&mut run.world, &setup);
            Ok(())
        })?;
        self.begin(&setup)
    }

    /// Builds a run whose world has the scene's plugins, parameters and input, but in which the
    /// spawning systems have not run.
    pub(super) fn empty(setup: Setup, workers: &Workers) -> Result<Self> {
        let scene = setup.scene().clone();
        catch_panic(scene.id(), || {
            let mut app = App::empty();
            app.insert_resource(workers.clone());
            insert_setup(app.world_mut(), &setup);
            app.add_plugins(EnginePlugin).edit_schedule(Step, |schedule| {
                // Runs must be deterministic, so an ambiguous system order is an error.
                let ambiguity_detection = LogLevel::Error;
                schedule.set_build_settings(ScheduleBuildSettings {
                    ambiguity_detection,
                    ..Default::default()
                });
            });
            scene.behaviour.builders.iter().for_each(|build| build(&mut app));
            app.finish();
            app.cleanup();
            let mut world = std::mem::take(app.world_mut());
            // Build the schedule now, not in the first step. If that fails, the first step tries
            // again and reports the error.
            world.schedule_scope(Step, |world, schedule| _ = schedule.initialize(world));
            Ok(Self {
                systems: Systems::new(&scene, &mut world),
                world,
                workers: workers.clone(),
                start: setup.clone(),
                current: setup,
                log: Vec::new(),
                ahead: VecDeque::new(),
                perceived: false,
                crash: None,
            })
        })
    }

    /// Spawns the initial state in an empty run, and loads the script of `setup`.
    fn begin(mut self, setup: &Setup) -> Result<Self> {
        self.ahead = setup.script().iter().cloned().collect();
        self.world.resource_mut::<Notes>().0.extend(setup.input_notes());
        self.guarded(|run| {
            run.write_driven_params();
            for spawner in &mut run.systems.spawners {
                outcome(spawner.run((), &mut run.world))?;
            }
            run.tune()
        })?;
        self.apply_due_commands().map(|()| self)
    }
}

/// Inserts the resources derived from a set-up: seed, parameters, input and attachments.
fn insert_setup(world: &mut World, setup: &Setup) {
    world.insert_resource(Seed(setup.seed));
    world.insert_resource(setup.attachments.clone());
    world.insert_resource(Notes::default());
    setup.scene().parameters.resources.iter().for_each(|insert| insert(world));
    for (write, value) in setup.scene().parameters.setters.iter().zip(setup.values()) {
        write(world, value);
    }
    if let Some(insert) = setup.input.as_ref().and_then(|(_, loaded)| loaded.insert.as_ref()) {
        insert(world);
    }
    setup.migrate(world);
}

/// Prepares a world for reuse: despawns every entity with an `Id`, and resets the engine's own
/// resources.
fn clear_world(world: &mut World) {
    let entities = Vec::from_iter(world.query_filtered::<Entity, With<Id>>().iter(world));
    // Despawn in reverse, so that Bevy's swap-remove never has to move a table row.
    entities.into_iter().rev().for_each(|entity| _ = world.try_despawn(entity));
    world.remove_resource::<UserPointer>();
    world.remove_resource::<Selected>();
    world.insert_resource(NextId::default());
    world.insert_resource(Clock::default());
    world.insert_resource(Halt::default());
    world.clear_trackers();
}
