//! The [`Boid`] component with Reynolds' three rules, and the [`Flocks`] trait for other kinds of
//! flock.

use biotope_core::math::Vector;
use biotope_core::prelude::*;
use biotope_steering::Steering;
use serde::{Deserialize, Serialize};

use crate::sums::Neighbourhood;

/// Makes an entity a member of the flock, and holds its weights for separation, alignment and
/// cohesion.
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(FlockingPlugin).world_mut();
/// let separation_only = Boid::new(1.0, 0.0, 0.0);
/// let left = world.spawn((separation_only, Position(vec2(100.0, 100.0)))).id();
/// world.spawn((separation_only, Position(vec2(110.0, 100.0))));
/// world.run_schedule(Step);
/// assert!(world.get::<Velocity>(left).unwrap().x < 0.0, "it steers away from its neighbour");
/// ```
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
    /// Creates a boid with the given weight for each rule.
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
        self.weighted_forces(
            [seen.away, seen.heading, seen.centre],
            #[inline(always)]
            |way| steering.force_along(way, velocity),
        )
    }

    /// Applies the three rules in 2D or 3D: computes the steering force along each rule's
    /// direction, and multiplies it by that rule's weight.
    #[inline(always)]
    pub(crate) fn weighted_forces<V: Vector>(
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

/// A component whose entities flock with each other, and ignore every other flock. Register it with
/// [`FlockPlugin`](crate::FlockPlugin).
pub trait Flocks: Component {
    /// This member's weights for separation, alignment and cohesion.
    fn weights(&self) -> Boid;
}

impl Flocks for Boid {
    #[inline(always)]
    fn weights(&self) -> Boid {
        *self
    }
}
