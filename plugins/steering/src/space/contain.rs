//! Containment in 3D: steering away from the sides of an axis-aligned box.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour3d, Steering3d, Vehicle3d, rules};

/// Keeps an agent inside an axis-aligned box. Within `margin` of a side, the desired velocity keeps
/// its components along that side, and is full speed away from it.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Contain in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Contain3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a side must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub margin: f32,
    /// The box's lowest corner, in world units.
    pub min: Vec3,
    /// The box's highest corner, in world units.
    pub max: Vec3,
}

impl Contain3d {
    /// Creates a behaviour that turns back within `margin` world units of the sides of the box with
    /// these opposite corners.
    pub fn new(weight: f32, margin: f32, corner: Vec3, opposite: Vec3) -> Self {
        Self { weight, margin, min: corner.min(opposite), max: corner.max(opposite) }
    }
}

impl Behaviour3d for Contain3d {
    const NAME: &'static str = "walls";
    type Senses = Clock;

    fn desire(&self, vehicle: &Vehicle3d, _: &Self::Senses) -> Option<Vec3> {
        let (motion, bounds) = ([vehicle.position, vehicle.velocity], [self.min, self.max]);
        rules::containment(motion, bounds, self.margin, vehicle.steering.max_speed)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
