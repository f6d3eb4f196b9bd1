//! Boids: what they see, and the three rules.

use biotope_engine::prelude::*;
use biotope_steering::{AddBehaviour, Steering};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::survey::{Neighbourhood, Reynolds, Survey};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Sight>()
        .init_resource::<Survey<Boid>>()
        .save_component::<Boid>("boid")
        .add_plugins(SpatialHashPlugin::<Boid>::default())
        .add_systems(Step, size_index.in_set(Stage::Index).before(SpatialHash::<Boid>::rebuild))
        .add_systems(Step, look_around.in_set(Stage::Sense))
        .add_steering_system(flock);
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

/// What every [`Boid`] can see.
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "Sight")]
#[non_exhaustive]
pub struct Sight {
    /// How far a boid looks for others to align with and to join.
    #[param(default = 50.0, limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub radius: f32,
    /// How near another boid must be to be steered away from.
    #[param(default = 25.0, limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub separation_radius: f32,
    /// How neighbours are found. All three find the same ones, at very different cost.
    #[param(default = IndexKind::Grid)]
    pub index: IndexKind,
}

impl Sight {
    /// The farthest that any rule looks.
    pub(crate) fn reach(&self) -> f32 {
        self.radius.max(self.separation_radius)
    }
}

fn size_index(mut hash: ResMut<SpatialHash<Boid>>, sight: Res<Sight>) {
    (hash.kind, hash.radius) = (sight.index, sight.reach());
}

fn look_around(
    mut survey: ResMut<Survey<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    sight: Res<Sight>,
    workers: Res<Workers>,
) {
    survey.take(&hash, Reynolds::new(&sight), &workers);
}

fn flock(
    mut boids: Query<(Entity, &Boid, &Velocity, &mut Steering)>,
    survey: Res<Survey<Boid>>,
    hash: Res<SpatialHash<Boid>>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 256;
    for (entities, boids, velocities, mut steerings) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let chunks = (entities.chunks(CHUNK).zip(boids.chunks(CHUNK)))
            .zip(velocities.chunks(CHUNK).zip(steerings.chunks_mut(CHUNK)));
        workers.for_each(entities.len() * 10, chunks, |((entities, boids), (velocities, steerings))| {
            let seen = survey.of_each::<CHUNK>(&hash, entities);
            dispatch!(workers.simd().level(), _ => add_forces(boids, &seen, velocities, steerings));
        });
    }
}

#[inline(always)]
fn add_forces(
    boids: &[Boid],
    seen: &[Neighbourhood],
    velocities: &[Velocity],
    steerings: &mut [Steering],
) {
    for ((boid, seen), (velocity, steering)) in
        boids.iter().zip(seen).zip(velocities.iter().zip(steerings))
    {
        let [separation, alignment, cohesion] = boid.forces(seen, steering, velocity.0);
        steering.force += separation + alignment + cohesion;
    }
}
