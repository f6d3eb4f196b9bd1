//! Running topics inside an ordinary Bevy game.

mod placement;
mod plane;
#[cfg(test)]
mod tests;
mod transforms;

use bevy_app::{
    App, FixedFirst, FixedLast, FixedPostUpdate, FixedPreUpdate, FixedUpdate, Plugin,
    RunFixedMainLoop, RunFixedMainLoopSystems,
};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleConfigs, ScheduleLabel};
use bevy_ecs::system::ScheduleSystem;
use placement::Placement;
pub use plane::Plane;
pub use transforms::KeepRotation;

use crate::{CorePlugin, Position, Position3d, RequirePlugin, Step, register_types};

/// Takes one [`Step`] in each `FixedUpdate`, and keeps each entity's [`Position`]
/// and `Transform` together.
///
/// - An entity starts where its `Transform` is, unless it was given a `Position` other than zero.
/// - Writing either one moves it. If both are written, the `Position` wins.
/// - A child's `Position` is in the world, and its parent carries it along.
/// - Between steps the `Transform` is interpolated, so it is up to one step behind.
/// - It turns to face along its [`Velocity`](crate::Velocity), unless it has [`KeepRotation`].
/// - All of this holds for a [`Position3d`] too, which drives all three axes and faces its `forward()`.
///
/// ```
/// use bevy_app::Update;
/// use biotope_core::prelude::*;
///
/// #[derive(Resource)]
/// struct Paused;
///
/// let mut app = App::new();
/// app.add_plugins(GamePlugin::in_schedule(Update))
///     .insert_resource(Plane::Xz)
///     .configure_sets(Update, GameSystems::Step.run_if(not(resource_exists::<Paused>)));
/// app.update();
/// app.insert_resource(Paused).update();
/// assert_eq!(app.world().resource::<Clock>().step, 1);
/// ```
pub struct GamePlugin;

impl GamePlugin {
    /// The same, in another schedule. Only the fixed schedules are interpolated.
    pub fn in_schedule(schedule: impl ScheduleLabel) -> impl Plugin {
        Scheduled(schedule.intern())
    }
}

impl Plugin for GamePlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins(Self::in_schedule(FixedUpdate));
    }
}

/// What [`GamePlugin`] does in its schedule, in order. Order your own systems against these, or gate
/// [`Step`](Self::Step) to pause.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GameSystems {
    /// Takes in what the game has written to positions and transforms.
    ReadTransforms,
    /// Runs the [`Step`] schedule.
    Step,
    /// Moves and turns the transforms.
    WriteTransforms,
}

struct Scheduled(InternedScheduleLabel);

impl Plugin for Scheduled {
    fn build(&self, app: &mut App) {
        use GameSystems::{ReadTransforms, WriteTransforms};
        let read = || (read::<Position>(), read::<Position3d>()).chain();
        let write = (write::<Position>(), write::<Position3d>()).chain();
        app.require_plugin(CorePlugin)
            .init_resource::<Plane>()
            .configure_sets(self.0, (ReadTransforms, GameSystems::Step, WriteTransforms).chain())
            .add_systems(
                self.0,
                (
                    read().in_set(ReadTransforms),
                    step.in_set(GameSystems::Step),
                    write.in_set(WriteTransforms),
                ),
            );
        register_types!(app, Plane, KeepRotation);
        let fixed = [
            FixedPreUpdate.intern(),
            FixedUpdate.intern(),
            FixedPostUpdate.intern(),
            FixedLast.intern(),
        ];
        if fixed.contains(&self.0) {
            let interpolate = (read(), transforms::interpolate).chain();
            // The game's own fixed systems see where things truly are.
            app.add_systems(
                FixedFirst,
                (
                    transforms::take_edits::<Position>,
                    transforms::take_edits::<Position3d>,
                    transforms::begin_interval,
                )
                    .chain(),
            )
            .add_systems(
                RunFixedMainLoop,
                interpolate.in_set(RunFixedMainLoopSystems::AfterFixedMainLoop),
            );
        }
    }
}

fn read<P: Placement>() -> ScheduleConfigs<ScheduleSystem> {
    (transforms::track::<P>, transforms::take_edits::<P>, transforms::reconcile::<P>).chain()
}

/// What the step has spawned is placed at once, and children follow their parents.
fn write<P: Placement>() -> ScheduleConfigs<ScheduleSystem> {
    (transforms::follow::<P>, transforms::track::<P>, transforms::reconcile::<P>).chain()
}

fn step(world: &mut World) {
    world.run_schedule(Step);
}
