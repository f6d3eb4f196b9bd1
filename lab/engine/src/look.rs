//! What a picture shows besides the scene.

use bevy_math::Vec2;

use crate::Id;
use crate::canvas::{Extent, Orbit};

/// What a picture shows besides the scene itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The overlays that are on.
    pub overlays: Vec<&'static str>,
    /// The agent whose neighbours and forces are drawn.
    pub selected: Option<Id>,
    /// The active tool, unless it is the one that selects.
    pub tool: Option<&'static str>,
    /// Where the pointer is, measured from the view's origin, if the scene [hovers](crate::Scene::hovers).
    pub pointer: Option<Vec2>,
    /// The part of the world to show, in place of the whole.
    pub view: Option<Extent>,
    /// Where the camera stands, if the scene [orbits](crate::Scene::orbits) and not in its usual place.
    pub orbit: Option<Orbit>,
}
