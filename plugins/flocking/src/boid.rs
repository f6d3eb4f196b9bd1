//! Boids and their three rules.

use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Steering, part_coincident};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::sums::{BATCH, NeighbourSums, Neighbourhood};

pub(crate) fn plugin(app: &mut App) {
    app.save_component::<Boid>("boid")
        .add_sliders::<Boid>()
        .add_steering_system(flock)
        .add_steering_system(part_coincident::<Boid>(|boid| boid.separation));
}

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
        [
            steering.force_along(seen.away, velocity) * self.separation,
            steering.force_along(seen.heading, velocity) * self.alignment,
            steering.force_along(seen.centre, velocity) * self.cohesion,
        ]
    }
}

fn flock(
    mut boids: Query<(Entity, &Boid, &Velocity, &mut Steering)>,
    sums: Res<NeighbourSums<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    workers: Res<Workers>,
) {
    let (sums, hash) = (&*sums, &*hash);
    for (entities, boids, velocities, mut steerings) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let chunks = (0..).step_by(CHUNK).zip(steerings.chunks_mut(CHUNK));
        workers.for_each(entities.len() * 10, chunks, |(first, steerings)| {
            dispatch!(workers.simd().level(), _ => {
                for (first, steerings) in (first..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                    let rows = first..first + steerings.len();
                    add_forces(sums, hash, &entities[rows.clone()], &boids[rows.clone()], &velocities[rows], steerings);
                }
            });
        });
    }
}

const CHUNK: usize = 2048;

/// Adds [`Boid::forces`] to up to [`BATCH`] boids.
#[inline(always)]
fn add_forces(
    sums: &NeighbourSums<Boid>,
    hash: &SpatialHash<Boid>,
    entities: &[Entity],
    boids: &[Boid],
    velocities: &[Velocity],
    steerings: &mut [Steering],
) {
    let own = boids.iter().zip(velocities).zip(&*steerings).map(|((boid, velocity), steering)| {
        let (Boid { separation, alignment, cohesion }, Vec2 { x, y }) = (*boid, velocity.0);
        [x, y, separation, alignment, cohesion, steering.max_speed, steering.max_force]
    });
    let forces = sums.in_lanes(
        hash,
        entities,
        own,
        #[inline(always)]
        |_, seen, [x, y, separation, alignment, cohesion, max_speed, max_force]| {
            let boid = Boid::new(separation, alignment, cohesion);
            let forces = boid.forces(&seen, &Steering::new(max_speed, max_force), vec2(x, y));
            forces[0] + forces[1] + forces[2]
        },
    );
    for (steering, force) in steerings.iter_mut().zip(forces) {
        steering.force += force;
    }
}
