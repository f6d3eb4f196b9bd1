//! The [`Boid3d`] component, and the system that turns its neighbour sums into steering forces.

use biotope_core::internal::SharedColumn;
use biotope_core::prelude::*;
use biotope_steering::Steering3d;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use super::entry::{Entry, Neighbourhood3d, WORDS};
use super::sums::NeighbourSums3d;
use crate::Boid;
use crate::sums::{BATCH, fetch_parcel, parcel_start_in};

/// Makes an entity a member of the 3D flock, and holds its weights for separation, alignment and
/// cohesion.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[params(group = "Boid in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Boid3d {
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

impl Default for Boid3d {
    fn default() -> Self {
        let Boid { separation, alignment, cohesion } = Boid::default();
        Self { separation, alignment, cohesion }
    }
}

impl Boid3d {
    /// Creates a boid with the given weight for each rule.
    pub fn new(separation: f32, alignment: f32, cohesion: f32) -> Self {
        Self { separation, alignment, cohesion }
    }

    /// The weighted forces of separation, alignment and cohesion.
    #[inline(always)]
    pub(crate) fn forces(
        &self,
        seen: &Neighbourhood3d,
        steering: &Steering3d,
        velocity: Vec3,
    ) -> [Vec3; 3] {
        Boid::new(self.separation, self.alignment, self.cohesion).weighted_forces(
            [seen.away, seen.heading, seen.centre],
            #[inline(always)]
            |direction| steering.force_along(direction, velocity),
        )
    }
}

/// Adds the forces of the three rules to each boid's steering, in parallel.
pub(super) fn flock(
    mut boids: Query<(Entity, &Boid3d, &Velocity3d, &mut Steering3d)>,
    sums: Res<NeighbourSums3d>,
    hash: Res<SpatialHash3d<Boid3d>>,
    workers: Res<Workers>,
) {
    let (entries, hash, empty_entry) = (&sums.entries[..], &*hash, Entry::default());
    for (entities, boids, velocities, steerings) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let (mut steerings, stretch) =
            (SharedColumn::new(steerings), workers.stretch(entities.len(), 1024));
        let chunks = (0..).step_by(stretch).zip(steerings.chunks(stretch));
        workers.for_each(entities.len() * 10, chunks, |(first, steerings)| {
            let fetch = |source| fetch_parcel(entries, 1, source, |entry| _ = entry.word(0));
            fetch(hash.source(entities[first]));
            dispatch!(workers.simd().level(), _ => {
                let mut columns = ([[0.0; BATCH]; WORDS], [[0.0; BATCH]; 8]);
                for (first, steerings) in (first..).step_by(BATCH).zip(steerings.into_mut().chunks_mut(BATCH)) {
                    let entities = &entities[first..][..steerings.len()];
                    let run = hash.run_of(entities);
                    fetch(run.as_ref().and_then(parcel_start_in));
                    let relays = run.map(|sources| hash.relays_from::<BATCH>(sources.start));
                    let entry = |row: usize| match &relays {
                        Some(relays) => &entries[relays[row] as usize],
                        None => hash.source(entities[row]).map_or(&empty_entry, |source| &entries[hash.relay_of(source)]),
                    };
                    add_forces(entry, &boids[first..], &velocities[first..], steerings, &mut columns);
                }
            });
        });
    }
}

/// Adds [`Boid3d::forces`] to up to [`BATCH`] boids. The inputs are first transposed into a
/// structure of arrays, so that the compiler vectorises the rules.
#[inline(always)]
fn add_forces<'a>(
    entry: impl Fn(usize) -> &'a Entry,
    boids: &[Boid3d],
    velocities: &[Velocity3d],
    steerings: &mut [Steering3d],
    (sums, own): &mut ([[f32; BATCH]; WORDS], [[f32; BATCH]; 8]),
) {
    for (row, ((steering, boid), velocity)) in
        (0..BATCH).zip(steerings.iter().zip(boids).zip(velocities))
    {
        let (entry, Vec3 { x, y, z }) = (entry(row), velocity.0);
        (0..WORDS - 1).for_each(|word| sums[word][row] = entry.word(word));
        let numbers = [
            x,
            y,
            z,
            boid.separation,
            boid.alignment,
            boid.cohesion,
            steering.max_speed,
            steering.max_force,
        ];
        own.iter_mut().zip(numbers).for_each(|(column, number)| column[row] = number);
    }
    let [mut xs, mut ys, mut zs] = [[0.0; BATCH]; 3];
    for row in 0..BATCH {
        let [x, y, z, separation, alignment, cohesion, max_speed, max_force] =
            std::array::from_fn(|column| own[column][row]);
        let (boid, seen) = (
            Boid3d { separation, alignment, cohesion },
            Neighbourhood3d::from_words(|word| sums[word][row]),
        );
        let forces = boid.forces(&seen, &Steering3d::new(max_speed, max_force), vec3(x, y, z));
        (xs[row], ys[row], zs[row]) = (forces[0] + forces[1] + forces[2]).into();
    }
    for (row, steering) in (0..BATCH).zip(steerings) {
        steering.force += vec3(xs[row], ys[row], zs[row]);
    }
}
