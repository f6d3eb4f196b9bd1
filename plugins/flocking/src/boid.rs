//! Boids and their three rules.

use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour, Steering};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::survey::{Neighbourhood, Survey};

pub(crate) fn plugin(app: &mut App) {
    app.save_component::<Boid>("boid").add_steering_system(flock);
}

/// A member of the flock, with the weight that it gives each rule.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[require(Steering)]
#[non_exhaustive]
pub struct Boid {
    /// Steering away from those that are too close.
    pub separation: f32,
    /// Steering the way that the neighbours are going.
    pub alignment: f32,
    /// Steering toward the middle of the neighbours.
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
    survey: Res<Survey<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    workers: Res<Workers>,
) {
    let (survey, hash) = (&*survey, &*hash);
    for (entities, boids, velocities, mut steerings) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let chunks = (0..).step_by(CHUNK).zip(steerings.chunks_mut(CHUNK));
        workers.for_each(entities.len() * 10, chunks, |(first, steerings)| {
            dispatch!(workers.simd().level(), _ => {
                for (first, steerings) in (first..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                    let seen = entities[first..].iter().map(|&entity| survey.of(hash, entity));
                    add_forces(seen, &boids[first..], &velocities[first..], steerings);
                }
            });
        });
    }
}

const CHUNK: usize = 2048;
const BATCH: usize = 32;

/// Adds [`Boid::forces`] to up to [`BATCH`] boids. Their numbers are laid out in plain columns
/// first, so that the compiler turns the rule itself into SIMD.
#[inline(always)]
fn add_forces(
    seen: impl Iterator<Item = Neighbourhood>,
    boids: &[Boid],
    velocities: &[Velocity],
    steerings: &mut [Steering],
) {
    let mut columns = [[0.0; BATCH]; 13];
    let rows = (0..BATCH).zip(&*steerings).zip(boids.iter().zip(velocities)).zip(seen);
    for (((row, steering), (boid, velocity)), seen) in rows {
        let Neighbourhood { away, heading, centre, .. } = seen;
        #[rustfmt::skip]
        let cells = [
            away.x, away.y, heading.x, heading.y, centre.x, centre.y, velocity.x, velocity.y,
            boid.separation, boid.alignment, boid.cohesion, steering.max_speed, steering.max_force,
        ];
        columns.iter_mut().zip(cells).for_each(|(column, cell)| column[row] = cell);
    }

    let (mut xs, mut ys) = ([0.0; BATCH], [0.0; BATCH]);
    for row in 0..BATCH {
        let cell = |column: usize| columns[column][row];
        let vector = |column: usize| vec2(cell(column), cell(column + 1));
        let seen = Neighbourhood {
            away: vector(0),
            heading: vector(2),
            centre: vector(4),
            ..Neighbourhood::default()
        };
        let (boid, steering) =
            (Boid::new(cell(8), cell(9), cell(10)), Steering::new(cell(11), cell(12)));
        let [separation, alignment, cohesion] = boid.forces(&seen, &steering, vector(6));
        (xs[row], ys[row]) = (separation + alignment + cohesion).into();
    }
    for (steering, (x, y)) in steerings.iter_mut().zip(xs.into_iter().zip(ys)) {
        steering.force += vec2(x, y);
    }
}
