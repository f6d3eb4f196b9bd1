//! Toward something, and stopping there.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::marks::way_to_goal;
use crate::{Behaviour, Steering, Target, Vehicle, rules};

/// Like [`Seek`](crate::Seek), but inside `radius` the desired speed falls linearly to zero.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Arrive {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// Where it starts to slow down, in world units from the goal.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
    /// Where to go instead of the nearest [`Target`], in world units.
    pub point: Option<Vec2>,
}

impl Arrive {
    /// Arrives at the nearest target.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius, point: None }
    }
}

impl Behaviour for Arrive {
    const NAME: &'static str = "arrive";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        let offset = way_to_goal(vehicle, self.point, targets)?;
        Some(rules::arrival(offset, self.radius, vehicle.steering.max_speed))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
