//! Steering behaviours after Craig Reynolds, as components that compose.
//!
//! Give an entity [`Steering`] and any mix of behaviours. Each step, every behaviour names the
//! velocity that it desires; the differences from the present velocity, limited and weighted, are
//! added up as a force. Write a [`Behaviour`] of your own to join in.

mod behaviour;
mod behaviours;
mod explain;
mod marks;
mod scenes;
mod steering;

use biotope_engine::prelude::*;

pub use behaviour::{AddBehaviour, Behaviour, Vehicle};
pub use behaviours::{Arrive, Flee, Seek};
pub use explain::explained;
pub use marks::{Target, Threat};
pub use steering::{Limits, Steering, apply_limits};

/// Moves every entity with [`Steering`], and provides the built-in behaviours.
#[derive(Clone)]
pub struct SteeringPlugin;

impl Plugin for SteeringPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(EnginePlugin).add_plugins((
            steering::plugin,
            marks::plugin,
            behaviours::plugin,
        ));
    }
}

/// The scenes about steering.
pub fn topic() -> Topic {
    Topic::new("steering", "Steering", "One agent, one wish, and the force that follows from it.")
        .scene(scenes::seek::scene())
        .scene(scenes::arrive::scene())
}
