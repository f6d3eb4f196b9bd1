//! The plugin that every topic builds on.

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::SingleThreadedExecutor;

use crate::agent::NextId;
use crate::step::{Pass, tick};
use crate::{
    Arena, Clock, Halt, Position, Position3d, SaveState, Seed, Stage, Step, UserPointer, Velocity,
    Velocity3d, Workers, register_types,
};

/// Sets up the [`Step`] schedule and the resources that every topic reads. Topics add it
/// themselves, and adding it again does nothing. Resources that the app already has are left as they are.
pub struct CorePlugin;

impl Plugin for CorePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    app.init_resource::<Clock>()
        .init_resource::<NextId>()
        .init_resource::<Pass>()
        .init_resource::<Halt>()
        .init_resource::<Seed>()
        .init_resource::<Arena>()
        .init_resource::<Workers>()
        .edit_schedule(Step, |schedule| {
            // Systems spread their own loops over `Workers`, so they run one after another.
            schedule.set_executor(SingleThreadedExecutor::new());
        });
    let perceive = (Stage::Index, Stage::Sense).chain();
    let act = (Stage::Decide, Stage::Move, Stage::Interact, Stage::Breed, Stage::Measure).chain();
    app.configure_sets(
        Step,
        (
            perceive.run_if(|pass: Res<Pass>| *pass != Pass::Act),
            act.run_if(|pass: Res<Pass>| *pass != Pass::Perceive),
        )
            .chain(),
    );
    app.add_systems(
        Step,
        tick.after(Stage::Measure).run_if(|pass: Res<Pass>| *pass != Pass::Perceive),
    );
    app.save_component::<Position>("position")
        .save_component::<Velocity>("velocity")
        .save_component::<Position3d>("position 3d")
        .save_component::<Velocity3d>("velocity 3d")
        .save_resource::<UserPointer>("pointer");
    register_types!(
        app,
        crate::Id,
        Position,
        Velocity,
        Arena,
        Clock,
        Halt,
        Seed,
        UserPointer,
        Workers
    );
    register_types!(app, Position3d, Velocity3d, crate::Trail);
}

/// Lets a plugin bring in the plugins that it builds on. One that others bring in should say that it
/// is not [unique](Plugin::is_unique) and require its own set-up, so that a game may add it later too.
pub trait RequirePlugin {
    /// Adds the plugin unless the app has it already.
    fn require_plugin(&mut self, plugin: impl Plugin) -> &mut Self;
}

impl RequirePlugin for App {
    fn require_plugin(&mut self, plugin: impl Plugin) -> &mut Self {
        fn is_added<P: Plugin>(app: &App, _: &P) -> bool {
            app.is_plugin_added::<P>()
        }
        if !is_added(self, &plugin) {
            self.add_plugins(plugin);
        }
        self
    }
}
