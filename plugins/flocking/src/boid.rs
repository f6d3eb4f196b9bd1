//! Boids and their three rules.

use biotope_core::math::Vector;
use biotope_core::prelude::*;
use biotope_steering::Steering;
use serde::{Deserialize, Serialize};

use crate::sums::Neighbourhood;

/// A member of the flock, with the weight that it gives each rule.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Steering)]
#[non_exhaustive]
pub struct Boid {
    /// Steering away from those that are too close.
    #[param(limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub separation: f32,
    /// Steering the way that the neighbours are going.
    #[param(limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub alignment: f32,
    /// Steering toward the middle of the neighbours.
    #[param(limits = -100.0..=100.0, slider = 0.0..=4.0)]
    pub cohesion: f32,
}

impl Default for Boid {
    fn default() -> Self {
        Self::new(1.5, 1.0, 1.0)
    }
}

impl Boid {
    /// With these weights.
    #[inline]
    pub fn new(separation: f32, alignment: f32, cohesion: f32) -> Self {
        Self { separation, alignment, cohesion }
    }

    /// The weighted forces of separation, alignment and cohesion.
    #[inline(always)]
    pub(crate) fn forces(
        &self,
        seen: &Neighbourhood,
        steering: &Steering,
        velocity: Vec2,
    ) -> [Vec2; 3] {
        self.weigh(
            [seen.away, seen.heading, seen.centre],
            #[inline(always)]
            |way| steering.force_along(way, velocity),
        )
    }

    /// The three rules in any dimension: steers along each rule's direction, and weights the force.
    #[inline(always)]
    pub(crate) fn weigh<V: Vector>(
        &self,
        [away, heading, centre]: [V; 3],
        force_along: impl Fn(V) -> V,
    ) -> [V; 3] {
        [
            force_along(away) * self.separation,
            force_along(heading) * self.alignment,
            force_along(centre) * self.cohesion,
        ]
    }
}

/// A component whose entities flock with each other, and take no notice of any other flock.
pub trait Flocks: Component {
    /// The weight that it gives each rule.
    fn weights(&self) -> Boid;
}

impl Flocks for Boid {
    #[inline(always)]
    fn weights(&self) -> Boid {
        *self
    }
}
