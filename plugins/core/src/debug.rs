//! [`DebugViews`]: the registry through which plugins offer debug drawing to a game's inspector,
//! without depending on it.

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_math::Affine2;

use crate::Inspection;
use crate::canvas::{Canvas, View};

/// Callbacks that visualise the plugins' internal state, for a game's gizmos.
///
/// Each plugin registers its own, and nothing calls them unless the game draws gizmos. A callback
/// does nothing for an entity that its plugin does not handle.
#[derive(Resource, Debug, Clone, Default)]
#[non_exhaustive]
pub struct DebugViews {
    /// Callbacks that list the forces on the inspected agent.
    pub forces: Vec<fn(&World, &mut Inspection)>,
    /// Callbacks that draw what the given agent senses.
    pub senses: Vec<fn(&World, Entity, &mut Canvas)>,
    /// Callbacks that each draw the cells of one spatial hash.
    pub spatial_hashes: Vec<fn(&World, &mut Canvas)>,
    /// Callbacks that draw whole worlds, such as those of models, in the part of the plane that is in view.
    /// Each picture comes with the map from its coordinates to the plane's.
    pub drawings: Vec<fn(&World, View) -> Vec<(Canvas, Affine2)>>,
}

impl DebugViews {
    /// The app's `DebugViews`, inserted if it is missing, for a plugin to add its callbacks to.
    pub fn of(app: &mut App) -> &mut Self {
        app.world_mut().get_resource_or_init::<Self>().into_inner()
    }
}
