//! What each kind of flock sums over its neighbours.

use fearless_simd::prelude::*;

use super::kernel::{Pair, Rule, Sums, keep};
use crate::Sight;

/// Keeps 1/|d|² finite for boids that all but touch.
pub(super) const LEAST_DISTANCE_SQUARED: f32 = 1e-12;

/// Σ −d/|d|² over those too close; Σ velocity and Σ d over those in sight.
#[derive(Clone, Copy)]
pub(crate) struct Reynolds {
    reach: f32,
    radius_squared: f32,
    separation_squared: f32,
}

impl Reynolds {
    pub fn new(sight: &Sight) -> Self {
        Self {
            reach: sight.reach(),
            radius_squared: sight.radius * sight.radius,
            separation_squared: sight.separation_radius * sight.separation_radius,
        }
    }
}

impl Rule for Reynolds {
    fn reach(&self) -> f32 {
        self.reach
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>) {
        let (one, squared) = (S::f32s::splat(simd, 1.0), pair.distance_squared);
        let is_other = squared.simd_gt(0.0);

        // A boid's own offset is zero, so it needs no masking here.
        let too_close = squared.simd_lt(self.separation_squared);
        let push = keep::<S>(too_close, one / squared.max(LEAST_DISTANCE_SQUARED));
        sums.away.x -= pair.offset.x * push;
        sums.away.y -= pair.offset.y * push;

        let in_sight = is_other & squared.simd_lt(self.radius_squared);
        sums.heading.add_where(in_sight, pair.velocity);
        sums.centre.add_where(in_sight, pair.offset);
        sums.count_where(in_sight);
    }
}
