//! Staying between walls.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle, rules};

/// Near an edge of the [`Arena`], keeps its speed along that wall and desires full speed away
/// from it. In a corner both walls count.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Contain {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a wall must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub margin: f32,
}

impl Contain {
    /// Turns back within `margin` world units of a wall.
    pub fn new(weight: f32, margin: f32) -> Self {
        Self { weight, margin }
    }
}

impl Behaviour for Contain {
    const NAME: &'static str = "walls";
    type Senses = Arena;

    fn desire(&self, vehicle: &Vehicle, arena: &Arena) -> Option<Vec2> {
        let (motion, bounds) = ([vehicle.position, vehicle.velocity], [Vec2::ZERO, arena.size()]);
        rules::containment(motion, bounds, self.margin, vehicle.steering.max_speed)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
