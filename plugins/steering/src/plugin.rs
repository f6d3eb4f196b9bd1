//! The plugin that brings the rule and the built-in behaviours together.

use biotope_core::prelude::*;

use crate::{behaviours, marks, steering};

/// Moves every entity with [`Steering`](crate::Steering), and provides the built-in behaviours.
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
    #[cfg(feature = "scenes")]
    app.require_plugin(biotope_engine::EnginePlugin);
    app.require_plugin(CorePlugin).add_plugins((
        steering::plugin,
        marks::plugin,
        behaviours::plugin,
    ));
}
