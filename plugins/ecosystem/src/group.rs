//! The plugin group that adds every topic to a game at once.

use bevy_app::{PluginGroup, PluginGroupBuilder};
use bevy_ecs::schedule::ScheduleLabel;
use biotope_automata::{CellsPlugin, LeniaPlugin, LifePlugin, MeadowPlugin};
use biotope_core::GamePlugin;
use biotope_creatures::CreaturesPlugin;
use biotope_flocking::{Flocking3dPlugin, FlockingPlugin};
use biotope_fractals::FractalsPlugin;
use biotope_neural::NeuralPlugin;
use biotope_steering::{
    CurrentPlugin, NavigationPlugin, OrcaPlugin, Steering3dPlugin, SteeringPlugin, WallsPlugin,
};

/// A plugin group with [`GamePlugin`] and the plugins of every topic.
///
/// The plugins for genetics and for additional flocks are generic over a type of your own, so add
/// those separately. A plugin that has nothing to act on costs very little.
///
/// ```
/// use biotope_ecosystem::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(BiotopePlugins);
/// let world = app.world_mut();
///
/// // This agent starts at twice its maximum speed, so it is slowed to 1.5 units per step.
/// let agent = world.spawn((Steering::new(1.5, 0.1), Velocity(vec2(3.0, 0.0)))).id();
///
/// // In a running game, the group steps in each `FixedUpdate`.
/// world.run_schedule(Step);
/// assert_eq!(world.get::<Position>(agent).unwrap().0, vec2(1.5, 0.0));
/// ```
pub struct BiotopePlugins;

impl BiotopePlugins {
    /// Returns the plugin group, set to step in `schedule` instead of `FixedUpdate`.
    pub fn in_schedule(schedule: impl ScheduleLabel) -> PluginGroupBuilder {
        Self.build().disable::<GamePlugin>().add(GamePlugin::in_schedule(schedule))
    }
}

impl PluginGroup for BiotopePlugins {
    fn build(self) -> PluginGroupBuilder {
        PluginGroupBuilder::start::<Self>()
            .add(GamePlugin)
            .add(SteeringPlugin)
            .add(CurrentPlugin)
            .add(WallsPlugin)
            .add(NavigationPlugin)
            .add(OrcaPlugin)
            .add(FlockingPlugin)
            .add(Steering3dPlugin)
            .add(Flocking3dPlugin)
            .add(CellsPlugin)
            .add(LifePlugin)
            .add(LeniaPlugin)
            .add(MeadowPlugin)
            .add(FractalsPlugin)
            .add(NeuralPlugin)
            .add(CreaturesPlugin)
    }
}
