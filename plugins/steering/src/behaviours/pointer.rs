//! Going to the pointer.

use biotope_engine::UserPointer;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle};

/// Seeks the [`UserPointer`] while that is near.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[require(Steering)]
#[non_exhaustive]
pub struct FollowPointer {
    /// What its force is multiplied by. Below zero, it flees the pointer instead.
    pub weight: f32,
    /// How near the pointer must be, in world units.
    pub radius: f32,
}

impl FollowPointer {
    /// Heeds a pointer within `radius` world units.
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
