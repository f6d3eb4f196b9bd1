//! Integration of Biotope's plugins with an ordinary Bevy game.
//!
//! The simulation works on [`Position`] and [`Position3d`], while a game renders `Transform`s.
//! [`GamePlugin`] runs the [`Step`] schedule from the game's own loop and synchronises the two. The
//! systems that do so are in `transforms`, and `placement` makes them generic over 2D and 3D.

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

/// Runs one simulation [`Step`] in each `FixedUpdate`, and keeps each entity's [`Position`] and
/// `Transform` in sync.
///
/// - An entity starts at its `Transform`, unless it was spawned with a non-zero `Position`.
/// - Writing either component moves the entity. If both are written, the `Position` wins.
/// - A child's `Position` is in world space, and is updated when an ancestor moves.
/// - Between steps the `Transform` is interpolated, so it lags by up to one step.
/// - An entity is rotated to face along its [`Velocity`](crate::Velocity), unless it has
///   [`KeepRotation`].
/// - The same rules apply to a [`Position3d`], which drives all three axes of the translation. The
///   entity's `forward()` then points along its velocity.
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
    /// Returns a plugin that works like [`GamePlugin`], but steps in `schedule`. Transforms are
    /// only interpolated in `FixedPreUpdate`, `FixedUpdate`, `FixedPostUpdate` and `FixedLast`.
    pub fn in_schedule(schedule: impl ScheduleLabel) -> impl Plugin {
        ScheduledGamePlugin(schedule.intern())
    }
}

impl Plugin for GamePlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins(Self::in_schedule(FixedUpdate));
    }
}

/// The system sets that [`GamePlugin`] runs in its schedule, in order. Order your own systems
/// relative to them, or add a run condition to [`Step`](Self::Step) to pause the simulation.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GameSystems {
    /// Picks up the game's changes to positions and transforms, and brings the two into sync.
    ReadTransforms,
    /// Runs the [`Step`] schedule.
    Step,
    /// Updates the transforms from the positions and velocities that the step produced.
    WriteTransforms,
}

/// Marks a game that steps in a fixed schedule, and so interpolates between steps.
#[derive(Resource)]
pub struct Interpolates;

/// The implementation of [`GamePlugin`], for a given schedule.
struct ScheduledGamePlugin(InternedScheduleLabel);

impl Plugin for ScheduledGamePlugin {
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
            // Undo interpolation first, so that the game's fixed systems see the simulated poses.
            app.insert_resource(Interpolates)
                .add_systems(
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

/// The systems that start tracking new entities and pick up the game's edits.
fn read<P: Placement>() -> ScheduleConfigs<ScheduleSystem> {
    (transforms::track::<P>, transforms::take_edits::<P>, transforms::reconcile::<P>).chain()
}

/// The systems that copy a step's results to the transforms. Tracking and reconciling again places
/// entities spawned during the step at once, and carries children along with parents that moved.
fn write<P: Placement>() -> ScheduleConfigs<ScheduleSystem> {
    (transforms::follow::<P>, transforms::track::<P>, transforms::reconcile::<P>).chain()
}

fn step(world: &mut World) {
    world.run_schedule(Step);
}
