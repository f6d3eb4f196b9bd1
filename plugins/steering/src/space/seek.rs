//! Seek, arrive and flee in 3D.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::marks::{nearest, offset_to_goal};
use crate::{Behaviour3d, Steering3d, Target3d, Threat3d, Vehicle3d, rules};

/// Steers at full speed toward the nearest [`Target3d`], or toward a fixed point.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Seek in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Seek3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// Where to go instead of the nearest [`Target3d`], in world units.
    pub point: Option<Vec3>,
}

impl Seek3d {
    /// Creates a behaviour that seeks the nearest [`Target3d`].
    pub fn new(weight: f32) -> Self {
        Self { weight, point: None }
    }

    /// Creates a behaviour that seeks `point`, in world units.
    pub fn point(weight: f32, point: Vec3) -> Self {
        Self { weight, point: Some(point) }
    }
}

impl Behaviour3d for Seek3d {
    const NAME: &'static str = "seek";
    type Senses = SpatialHash3d<Target3d>;

    fn desire(&self, vehicle: &Vehicle3d, targets: &Self::Senses) -> Option<Vec3> {
        vehicle.full_speed(offset_to_goal(vehicle, self.point, targets)?)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

/// Like [`Seek3d`], but inside `radius` the desired speed falls linearly to zero.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Arrive in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Arrive3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// Where it starts to slow down, in world units from the goal.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
    /// Where to go instead of the nearest [`Target3d`], in world units.
    pub point: Option<Vec3>,
}

impl Arrive3d {
    /// Creates a behaviour that arrives at the nearest [`Target3d`], slowing down within `radius`
    /// world units of it.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius, point: None }
    }
}

impl Behaviour3d for Arrive3d {
    const NAME: &'static str = "arrive";
    type Senses = SpatialHash3d<Target3d>;

    fn desire(&self, vehicle: &Vehicle3d, targets: &Self::Senses) -> Option<Vec3> {
        let offset = offset_to_goal(vehicle, self.point, targets)?;
        Some(rules::arrival(offset, self.radius, vehicle.steering.max_speed))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

/// Steers at full speed away from the nearest [`Threat3d`] within `radius`.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Flee in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Flee3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a threat must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
}

impl Flee3d {
    /// Creates a behaviour that flees threats within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }
}

impl Behaviour3d for Flee3d {
    const NAME: &'static str = "flee";
    type Senses = SpatialHash3d<Threat3d>;

    fn desire(&self, vehicle: &Vehicle3d, threats: &Self::Senses) -> Option<Vec3> {
        vehicle.full_speed(-nearest(vehicle, threats, self.radius)?.position)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
