//! The rules of a beat, for one creature or for a vector of them.

mod contact;
mod lanes;
mod node;
mod rig;
mod terrain;
#[cfg(test)]
mod tests;

use biotope_core::prelude::*;
pub(crate) use lanes::{Lanes, MAX_LANES, Wide};
pub(crate) use node::Node;
pub(crate) use rig::{PackedBone, PackedMuscle, Rig, Tally};
use serde::{Deserialize, Serialize};
pub use terrain::Terrain;
pub(crate) use terrain::{MAX_PLATFORM_DISTANCE, MAX_PLATFORMS};

/// The most that `noise` can be, in world units.
pub(crate) const MAX_NOISE: f32 = 20.0;

/// The laws that creatures live under.
#[derive(Resource, Params, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Physics")]
#[non_exhaustive]
pub struct Physics {
    /// How hard each node is pulled down.
    #[param(default = 0.3, limits = 0.0..=5.0, slider = 0.0..=1.0, unit = "units/beat²")]
    pub gravity: f32,
    /// The share of its velocity that a node keeps in each beat.
    #[param(default = 0.9, limits = 0.0..=1.0, slider = 0.5..=1.0)]
    pub damping: f32,
    /// The share of its sideways velocity that a node keeps on the ground. At 1 that is ice.
    #[param(default = 0.3, limits = 0.0..=1.0)]
    pub slip: f32,
    /// What every muscle's strength is multiplied by.
    #[param(default = 0.1, limits = 0.0..=10.0, slider = 0.0..=0.3)]
    pub stiffness: f32,
    /// How far one random node is jogged along each axis in each beat.
    #[param(default = 1.0, limits = 0.0..=MAX_NOISE, slider = 0.0..=4.0, unit = "units")]
    pub noise: f32,
    /// The size of a node.
    #[param(default = 5.0, limits = 1.0..=50.0, slider = 1.0..=12.0, unit = "units")]
    pub radius: f32,
}

/// How a creature has done.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Default))]
#[non_exhaustive]
pub struct Score {
    /// How far the mean of its nodes has moved along x, in world units.
    pub distance: f32,
    /// The most that its lowest node has risen in one flight, in world units.
    pub height: f32,
    /// Whether a node has passed 100 units a beat, which only muscles too stiff for the step do.
    pub blew_up: bool,
    /// In a [`Chase`](crate::Chase), how many targets it has reached.
    #[serde(default, skip_serializing_if = "is_default")]
    pub catches: u32,
    /// In a chase, the share of the way to its present target that it has covered. Running away makes
    /// this negative.
    #[serde(default, skip_serializing_if = "is_default")]
    pub approach: f32,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
