//! [`EnginePlugin`]: the Bevy plugin that every run's world starts with.

use bevy_app::{App, Plugin};
use biotope_core::CorePlugin;

use crate::{Draggable, Removable, RequirePlugin, SaveState, trail};

/// Adds [`CorePlugin`] and the features that every scene shares: trails, and the saving of
/// [`Draggable`] and [`Removable`]. Adding this plugin more than once has no further effect.
pub struct EnginePlugin;

impl Plugin for EnginePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(set_up);
    }

    fn is_unique(&self) -> bool {
        false
    }
}

fn set_up(app: &mut App) {
    app.require_plugin(CorePlugin)
        .save_component::<Draggable>("draggable")
        .save_component::<Removable>("removable")
        .add_plugins(trail::plugin);
}
