//! What plugins can show of their workings, for a game's gizmos.

use bevy_app::App;
use bevy_ecs::prelude::*;

use crate::Inspection;
use crate::canvas::Canvas;

/// Functions that explain the world. Each plugin adds its own, and nothing calls them unless the game
/// draws gizmos. Each does nothing for an entity that is none of its business.
#[derive(Resource, Debug, Clone, Default)]
#[non_exhaustive]
pub struct DebugViews {
    /// Each lists forces on the inspected agent.
    pub forces: Vec<fn(&World, &mut Inspection)>,
    /// Each draws what an agent senses.
    pub senses: Vec<fn(&World, Entity, &mut Canvas)>,
    /// Each draws the cells of a spatial hash.
    pub spatial_hashes: Vec<fn(&World, &mut Canvas)>,
}

impl DebugViews {
    /// An app's, to add to.
    pub fn of(app: &mut App) -> &mut Self {
        app.world_mut().get_resource_or_init::<Self>().into_inner()
    }
}
