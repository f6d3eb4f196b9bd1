//! Mass–spring physics, for one creature or for a SIMD vector of creatures.
//!
//! The code is generic over `Lanes`, so entities and trials share one implementation. `rig`
//! advances a creature by one time step (a *beat*), and `contact` resolves its collisions with the
//! terrain.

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

/// The upper limit of [`Physics::noise`], in world units.
pub(crate) const MAX_NOISE: f32 = 20.0;

/// The physical constants that apply to all creatures.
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

/// A creature's performance since it was spawned, or over a [`Trial`](crate::Trial).
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Default))]
#[non_exhaustive]
pub struct Score {
    /// The displacement along x of the mean of the creature's nodes, in world units.
    pub distance: f32,
    /// The greatest rise of the creature's lowest node in a single jump, in world units.
    pub height: f32,
    /// Whether any node has exceeded 100 units per beat along an axis. That indicates numerical
    /// instability, from muscles that are too stiff for the time step.
    pub blew_up: bool,
    /// The number of targets reached in a [`Chase`](crate::Chase).
    #[serde(default, skip_serializing_if = "is_default")]
    pub catches: u32,
    /// In a chase, the fraction of the distance to the current target that has been covered. It is
    /// negative if the creature has moved away.
    #[serde(default, skip_serializing_if = "is_default")]
    pub approach: f32,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
