//! The three rules' forces, with one boid in each SIMD lane.

use biotope_core::lanes::{Lanes, keep};
use fearless_simd::prelude::*;

/// Each lane's weights and limits.
pub(crate) struct Temperaments<S: Simd> {
    /// Of separation, alignment and cohesion.
    pub weights: [S::f32s; 3],
    pub max_speed: S::f32s,
    pub max_force: S::f32s,
}

impl<S: Simd> Temperaments<S> {
    /// The sum of [`Boid::forces`](crate::Boid::forces), to the bit, given each rule's way.
    #[inline(always)]
    pub fn force(&self, simd: S, ways: [Lanes<S>; 3], velocity: Lanes<S>) -> Lanes<S> {
        // The rules go through each stage together, as each waits long for its square roots.
        let mut forces = ways;
        for force in &mut forces {
            *force = force.with_length(self.max_speed) - velocity;
        }
        for (rule, force) in forces.iter_mut().enumerate() {
            let has_way = ways[rule].dot(ways[rule]).simd_gt(0.0);
            let wanted = keep::<S>(has_way, S::f32s::splat(simd, 1.0));
            *force = force.limit(self.max_force) * wanted * self.weights[rule];
        }
        forces[0] + forces[1] + forces[2]
    }
}
