//! [`Look`]: the display settings with which a run is drawn.

use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

use crate::canvas::{Extent, Orbit};
use crate::{CowStr, Id};

/// Display settings for drawing a run: overlays, selection, tool and camera. A look never affects
/// the simulation.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Look {
    /// The names of the enabled overlays.
    pub overlays: Vec<CowStr>,
    /// The selected agent, whose neighbours and forces are drawn.
    pub selected: Option<Id>,
    /// The name of the active tool, or `None` for the default selection tool.
    pub tool: Option<CowStr>,
    /// The pointer's position in world units, relative to the view's origin. Set only if the scene
    /// [hovers](crate::Scene::hovers).
    pub pointer: Option<Vec2>,
    /// The region of the world to show, or `None` to fit the whole scene.
    pub view: Option<Extent>,
    /// The camera placement in a scene that [orbits](crate::Scene::orbits), or `None` for the
    /// scene's default.
    pub orbit: Option<Orbit>,
}
