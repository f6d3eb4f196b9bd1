//! Attraction to, or repulsion from, the user's pointer.

use biotope_core::UserPointer;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle};

/// Seeks the [`UserPointer`] while it is within `radius`, or flees it if `weight` is negative.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Follow pointer")]
#[require(Steering)]
#[non_exhaustive]
pub struct FollowPointer {
    /// What its force is multiplied by. Below zero, it flees the pointer instead.
    #[param(limits = -100.0..=100.0, slider = -8.0..=8.0)]
    pub weight: f32,
    /// How near the pointer must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=600.0, unit = "units")]
    pub radius: f32,
}

impl FollowPointer {
    /// Creates a behaviour that responds to a pointer within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }
}

impl Behaviour for FollowPointer {
    const NAME: &'static str = "pointer attraction";
    type Senses = UserPointer;

    fn desire(&self, vehicle: &Vehicle, pointer: &UserPointer) -> Option<Vec2> {
        let offset = vehicle.offset_to(pointer.0);
        vehicle.full_speed(offset * self.weight.signum()).filter(|_| offset.length() < self.radius)
    }

    fn weight(&self) -> f32 {
        self.weight.abs()
    }
}
