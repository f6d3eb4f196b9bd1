//! The three rules' forces, with one boid in each SIMD lane.

use biotope_core::lanes::{Lanes, keep};
use fearless_simd::prelude::*;

/// The weights and limits of one boid in each SIMD lane.
pub(crate) struct BoidParamLanes<S: Simd> {
    /// The weights of separation, alignment and cohesion.
    pub weights: [S::f32s; 3],
    pub max_speed: S::f32s,
    pub max_force: S::f32s,
}

impl<S: Simd> BoidParamLanes<S> {
    /// The sum of [`Boid::forces`](crate::Boid::forces), bit-identical to the scalar version.
    /// `directions` holds the separation, alignment and cohesion sums.
    #[inline(always)]
    pub fn force(&self, simd: S, directions: [Lanes<S>; 3], velocity: Lanes<S>) -> Lanes<S> {
        // Interleave the three rules, to hide the latency of their square roots.
        let mut forces = directions;
        for force in &mut forces {
            *force = force.with_length(self.max_speed) - velocity;
        }
        for (rule, force) in forces.iter_mut().enumerate() {
            let has_direction = directions[rule].dot(directions[rule]).simd_gt(0.0);
            let wanted = keep::<S>(has_direction, S::f32s::splat(simd, 1.0));
            *force = force.limit(self.max_force) * wanted * self.weights[rule];
        }
        forces[0] + forces[1] + forces[2]
    }
}
