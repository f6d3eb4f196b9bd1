//! All the topics as one plugin group.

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

/// [`GamePlugin`] and every topic's plugins. Those for genetics and for further flocks are generic
/// in a type of yours, so add them beside it. A plugin with nothing to act on does next to nothing.
pub struct BiotopePlugins;

impl BiotopePlugins {
    /// The same, stepping in another schedule than `FixedUpdate`.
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
