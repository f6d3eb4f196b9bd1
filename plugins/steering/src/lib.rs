//! Steering behaviours after Craig Reynolds, as components that compose.
//!
//! Give an entity [`Steering`] and any mix of behaviours. Each step, every behaviour names the
//! velocity that it desires; the differences from the present velocity, limited and weighted, are
//! added up as a force. Write a [`Behaviour`] of your own to join in.

mod behaviour;
mod behaviours;
mod coincident;
mod current;
mod equip;
mod explain;
mod marks;
pub mod parts;
mod scenes;
mod steering;

pub use behaviour::{AddBehaviour, Behaviour, Vehicle};
pub use behaviours::{
    Arrive, Avoid, Contain, Evade, Flee, FlowField, FollowFlow, FollowPath, FollowPointer,
    Obstacle, Obstacles, Path, Pursue, Seek, Separate, Wander,
};
use biotope_engine::prelude::*;
pub use coincident::part_coincident;
pub use current::{Carried, CurrentPlugin};
pub use equip::Equip;
pub use explain::explained;
pub use marks::{Target, Threat};
pub use steering::{Limits, Steering, apply_limits};

/// Moves every entity with [`Steering`], and provides the built-in behaviours.
#[derive(Clone)]
pub struct SteeringPlugin;

impl Plugin for SteeringPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    app.require_plugin(EnginePlugin).add_plugins((
        steering::plugin,
        marks::plugin,
        behaviours::plugin,
    ));
}

/// The scenes about steering.
pub fn topic() -> Topic {
    Topic::new("steering", "Steering", "One agent, one wish, and the force that follows from it.")
        .scene(scenes::seek::scene())
        .scene(scenes::arrive::scene())
        .scene(scenes::pursuit::scene())
        .scene(scenes::wander::scene())
        .scene(scenes::walls::scene())
        .scene(scenes::flow_field::scene())
        .scene(scenes::projection::scene())
        .scene(scenes::path::scene())
        .scene(scenes::crowd::scene())
}
