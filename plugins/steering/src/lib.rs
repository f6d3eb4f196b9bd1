//! Steering behaviours after Craig Reynolds, as components that compose.
//!
//! Give an entity [`Steering`] and any mix of behaviours. Each step, every behaviour names the
//! velocity that it desires; the differences from the present velocity, limited and weighted, are
//! added up as a force. Write a [`Behaviour`] of your own to join in.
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
#[cfg(feature = "scenes")]
pub mod parts;
mod plugin;
#[cfg(feature = "scenes")]
mod scenes;
mod steering;

// For the derive macros, in a game that depends on this crate alone.
pub use behaviour::{AddBehaviour, Behaviour, Vehicle};
pub use behaviours::{
    Arrive, Avoid, Contain, Evade, Flee, FlowField, FollowFlow, FollowPath, FollowPointer,
    Obstacle, Obstacles, Path, Pursue, Seek, Separate, Wander,
};
#[doc(hidden)]
pub use biotope_core::params;
pub use coincident::part_coincident;
pub use current::{Carried, CurrentPlugin};
pub use marks::{Target, Threat};
pub use plugin::SteeringPlugin;
#[cfg(feature = "scenes")]
pub use scenes::{equip::Equip, explain::explained, topic};
pub use steering::{Limits, Steering, apply_limits};

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        AddBehaviour, Arrive, Avoid, Behaviour, Carried, Contain, CurrentPlugin, Evade, Flee,
        FlowField, FollowFlow, FollowPath, FollowPointer, Obstacle, Path, Pursue, Seek, Separate,
        Steering, SteeringPlugin, Target, Threat, Vehicle, Wander,
    };
}
