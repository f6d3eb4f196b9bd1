//! Pursuit and evasion in 3D: seeking or fleeing the predicted position of a moving entity.

use biotope_core::prelude::*;
use biotope_core::spatial::Point3d;
use serde::{Deserialize, Serialize};

use super::marks::nearest;
use crate::{Behaviour3d, Steering3d, Target3d, Threat3d, Vehicle3d, rules};

/// Seeks the point at which the agent could intercept the nearest [`Target3d`].
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Pursue in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Pursue3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// The most steps that it looks ahead. At 0 it is plain seeking.
    #[param(limits = 0.0..=1e6, slider = 0.0..=120.0, unit = "steps")]
    pub foresight: f32,
}

impl Pursue3d {
    /// Creates a behaviour that predicts up to `foresight` steps ahead.
    pub fn new(weight: f32, foresight: f32) -> Self {
        Self { weight, foresight }
    }
}

impl Behaviour3d for Pursue3d {
    const NAME: &'static str = "pursue";
    type Senses = SpatialHash3d<Target3d>;

    fn desire(&self, vehicle: &Vehicle3d, targets: &Self::Senses) -> Option<Vec3> {
        let Point3d { position, velocity } = nearest(vehicle, targets, f32::INFINITY)?;
        vehicle.full_speed(vehicle.foresee(position, velocity, self.foresight))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

/// Flees the predicted position of the nearest [`Threat3d`] within `radius`.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Evade in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Evade3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a threat must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
    /// The most steps that it looks ahead. At 0 it is plain fleeing.
    #[param(limits = 0.0..=1e6, slider = 0.0..=120.0, unit = "steps")]
    pub foresight: f32,
}

impl Evade3d {
    /// Creates a behaviour that evades threats within `radius` world units, predicting up to
    /// `foresight` steps ahead.
    pub fn new(weight: f32, radius: f32, foresight: f32) -> Self {
        Self { weight, radius, foresight }
    }
}

impl Behaviour3d for Evade3d {
    const NAME: &'static str = "evade";
    type Senses = SpatialHash3d<Threat3d>;

    fn desire(&self, vehicle: &Vehicle3d, threats: &Self::Senses) -> Option<Vec3> {
        let Point3d { position, velocity } = nearest(vehicle, threats, self.radius)?;
        vehicle.full_speed(rules::escape(
            position,
            velocity,
            vehicle.steering.max_speed,
            self.foresight,
        ))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
