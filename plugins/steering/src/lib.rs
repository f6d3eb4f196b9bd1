//! Steering behaviours after Craig Reynolds, as components that compose.
//!
//! Give an entity [`Steering`] and any mix of behaviours. In each step, every behaviour computes a
//! desired velocity. Its force is the difference from the current velocity, limited and weighted,
//! and the forces are summed. Implement [`Behaviour`] to add your own, and give an agent
//! [`Priorities`] to let one behaviour override the rest.
//!
//! | to | add |
//! |---|---|
//! | steer in three dimensions | [`Steering3dPlugin`] |
//! | keep agents from crossing walls | [`WallsPlugin`] |
//! | lead a crowd to a goal round the walls | [`NavigationPlugin`] |
//! | keep agents from touching each other | [`OrcaPlugin`] |
//!
//! ```
//! use biotope_steering::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((GamePlugin, SteeringPlugin));
//! app.world_mut().spawn((Target, Position(vec2(300.0, 200.0))));
//! let bee = app.world_mut().spawn((Steering::new(4.0, 0.2), Arrive::new(1.0, 100.0))).id();
//!
//! // In a running game, `GamePlugin` steps in each `FixedUpdate` and moves the `Transform`.
//! (0..400).for_each(|_| app.world_mut().run_schedule(Step));
//! assert!(app.world().get::<Position>(bee).unwrap().distance(vec2(300.0, 200.0)) < 1.0);
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |

#![cfg_attr(
    not(feature = "scenes"),
    allow(dead_code, reason = "some helpers serve only the scenes")
)]

mod behaviour;
mod behaviours;
mod coincident;
mod current;
mod marks;
mod navigation;
#[cfg(test)]
#[path = "../tests/scenes/oracles.rs"]
mod oracles;
mod orca;
#[cfg(feature = "scenes")]
pub mod parts;
mod plugin;
mod priority;
mod rules;
#[cfg(feature = "scenes")]
mod scenes;
mod space;
mod steering;
mod vehicle;
mod walls;

pub use behaviour::{AddBehaviour, Behaviour};
pub use behaviours::{
    Arrive, Avoid, Contain, Evade, Flee, FlowField, FollowFlow, FollowPath, FollowPointer,
    Obstacle, Obstacles, Path, Pursue, Seek, Separate, Wander,
};
// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use coincident::{part_coincident, part_coincident_3d};
pub use current::{Carried, CurrentPlugin};
pub use marks::{Target, Threat};
pub use navigation::{Goal, Navigate, NavigationPlugin, PathField, Way};
pub use orca::{Orca, OrcaPlugin};
#[cfg(feature = "scenes")]
pub use parts::{equip::Equip, explain::explained, explain::explained_3d};
pub use plugin::SteeringPlugin;
pub use priority::Priorities;
#[cfg(feature = "scenes")]
pub use scenes::topic;
pub use space::{
    AddBehaviour3d, Arrive3d, Avoid3d, Behaviour3d, Contain3d, Evade3d, Flee3d, Obstacle3d,
    Obstacles3d, Pursue3d, Seek3d, Steering3d, Steering3dPlugin, Target3d, Threat3d, Vehicle3d,
    Wander3d,
};
pub use steering::{Limits, Steering, apply_limits};
pub use vehicle::Vehicle;
pub use walls::{AvoidWalls, Confined, FloorPlan, Segment, Wall, Walls, WallsPlugin};

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        AddBehaviour, AddBehaviour3d, Arrive, Arrive3d, Avoid, Avoid3d, AvoidWalls, Behaviour,
        Behaviour3d, Carried, Confined, Contain, Contain3d, CurrentPlugin, Evade, Evade3d, Flee,
        Flee3d, FloorPlan, FlowField, FollowFlow, FollowPath, FollowPointer, Goal, Navigate,
        NavigationPlugin, Obstacle, Obstacle3d, Orca, OrcaPlugin, Path, PathField, Priorities,
        Pursue, Pursue3d, Seek, Seek3d, Separate, Steering, Steering3d, Steering3dPlugin,
        SteeringPlugin, Target, Target3d, Threat, Threat3d, Vehicle, Vehicle3d, Wall, WallsPlugin,
        Wander, Wander3d,
    };
}
