//! What the lab adds to the core.

use bevy_app::{App, Plugin};
use biotope_core::CorePlugin;

use crate::{Draggable, Removable, RequirePlugin, SaveState, trail};

/// [`CorePlugin`], and what every scene has besides: trails, and entities that can be dragged.
/// Adding it again does nothing.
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
