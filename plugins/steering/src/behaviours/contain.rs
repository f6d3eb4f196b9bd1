//! Containment: steering away from the edges of the arena.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour, Steering, Vehicle, rules};

/// Steers an agent away from the edges of the [`Arena`].
///
/// Within `margin` of an edge, the desired velocity keeps its component along that edge, and is
/// full speed away from it. In a corner, both edges apply.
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
    /// Creates a behaviour that turns back within `margin` world units of an edge.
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
