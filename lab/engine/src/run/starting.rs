//! Setting a run up, in a new world or in the one that another has left.

use std::collections::VecDeque;
use std::sync::Arc;

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{LogLevel, ScheduleBuildSettings};

use super::{Notes, Run, Selected, Systems, contain_panic, outcome};
use crate::{Clock, EnginePlugin, Halt, Id, Result, Seed, Setup, Step, UserPointer, Workers};
use biotope_core::internal::NextId;

impl Run {
    /// Starts a run at step 0, and gives it the commands that the script has for that step.
    pub fn new(setup: Setup, workers: &Workers) -> Result<Self> {
        Self::empty(setup.unscripted(), workers)?.begin(&setup)
    }

    /// The run that [`new`](Self::new) would give, on this one's threads. In a
    /// [reusable](crate::Scene::reusable) scene it is ready much sooner.
    pub fn restart(mut self, setup: Setup) -> Result<Self> {
        let input = |setup: &Setup| setup.input().map(|file| std::ptr::from_ref(file.bytes()));
        let is_alike =
            Arc::ptr_eq(self.scene(), setup.scene()) && input(&self.start) == input(&setup);
        if !is_alike || !self.scene().is_reusable || self.has_crashed() {
            let workers = self.workers.clone();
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

    /// The scene's world with its parameters and input, but nothing spawned.
    pub(super) fn empty(setup: Setup, workers: &Workers) -> Result<Self> {
        let scene = setup.scene().clone();
        contain_panic(&scene, || {
            let mut app = App::empty();
            app.insert_resource(workers.clone());
            insert_setup(app.world_mut(), &setup);
            app.add_plugins(EnginePlugin).edit_schedule(Step, |schedule| {
                // A run must reproduce, so its order may not be left to chance.
                let ambiguity_detection = LogLevel::Error;
                schedule.set_build_settings(ScheduleBuildSettings {
                    ambiguity_detection,
                    ..Default::default()
                });
            });
            scene.builders.iter().for_each(|build| build(&mut app));
            app.finish();
            app.cleanup();
            let mut world = std::mem::take(app.world_mut());
            // Building the schedule is part of setting up. If it fails, the first step says why.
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
        self.follow_script().map(|()| self)
    }
}

/// Puts in the resources that follow from a set-up.
fn insert_setup(world: &mut World, setup: &Setup) {
    world.insert_resource(Seed(setup.seed));
    world.insert_resource(setup.reader_version);
    world.insert_resource(setup.attachments.clone());
    world.insert_resource(Notes::default());
    setup.scene().resources.iter().for_each(|insert| insert(world));
    for (write, value) in setup.scene().writers.iter().zip(setup.values()) {
        write(world, value);
    }
    if let Some((_, loaded)) = &setup.input {
        (loaded.insert)(world);
    }
}

/// Takes out the entities, and what the engine itself has kept.
fn clear_world(world: &mut World) {
    let entities = Vec::from_iter(world.query_filtered::<Entity, With<Id>>().iter(world));
    // From the back, no row has to move.
    entities.into_iter().rev().for_each(|entity| _ = world.try_despawn(entity));
    world.remove_resource::<UserPointer>();
    world.remove_resource::<Selected>();
    world.insert_resource(NextId::default());
    world.insert_resource(Clock::default());
    world.insert_resource(Halt::default());
    world.clear_trackers();
}
