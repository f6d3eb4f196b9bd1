//! Straight toward something, or straight away from it.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::marks::{nearest, way_to_goal};
use crate::{Behaviour, Steering, Target, Threat, Vehicle};

/// Desires full speed toward the nearest [`Target`], or toward a point of its own.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Seek {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// Where to go instead of the nearest target, in world units.
    pub point: Option<Vec2>,
}

impl Seek {
    /// Seeks the nearest target.
    pub fn new(weight: f32) -> Self {
        Self { weight, point: None }
    }

    /// Seeks a point of its own, in world units.
    pub fn point(weight: f32, point: Vec2) -> Self {
        Self { weight, point: Some(point) }
    }
}

impl Behaviour for Seek {
    const NAME: &'static str = "seek";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        vehicle.full_speed(way_to_goal(vehicle, self.point, targets)?)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

/// Desires full speed away from the nearest [`Threat`], while that is near.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Flee {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a threat must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
}

impl Flee {
    /// Flees threats within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }
}

impl Behaviour for Flee {
    const NAME: &'static str = "flee";
    type Senses = SpatialHash<Threat>;

    fn desire(&self, vehicle: &Vehicle, threats: &Self::Senses) -> Option<Vec2> {
        let offset = nearest(vehicle, threats)?.position;
        vehicle.full_speed(-offset).filter(|_| offset.length() < self.radius)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
