//! [`CorePlugin`], which every other plugin builds on, and [`RequirePlugin`], with which a plugin
//! adds its dependencies.

use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::SingleThreadedExecutor;

use crate::agent::NextId;
use crate::step::{Pass, tick};
use crate::{
    Arena, Clock, Halt, Position, Position3d, SaveState, Seed, Stage, Step, UserPointer, Velocity,
    Velocity3d, Workers, register_types,
};

/// Sets up the [`Step`] schedule and the resources that all of Biotope's plugins read.
///
/// Those plugins add it themselves, and adding it again does nothing. Resources that the app
/// already has are left unchanged.
pub struct CorePlugin;

impl Plugin for CorePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

/// The body of [`CorePlugin`]. It is a plugin of its own, so that it runs only once however often
/// `CorePlugin` is added.
fn set_up(app: &mut App) {
    app.init_resource::<Clock>()
        .init_resource::<NextId>()
        .init_resource::<Pass>()
        .init_resource::<Halt>()
        .init_resource::<Seed>()
        .init_resource::<Arena>()
        .init_resource::<Workers>()
        .edit_schedule(Step, |schedule| {
            // Systems parallelise their own loops with `Workers`, so they run one at a time.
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

/// Lets a plugin add the plugins that it depends on.
///
/// A game may also add such a dependency itself, later. To allow that, the dependency should return
/// `false` from [`Plugin::is_unique`], and put its set-up in a function that it passes to
/// `require_plugin`, so that the set-up runs only once.
pub trait RequirePlugin {
    /// Adds `plugin`, unless the app already has a plugin of that type.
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
