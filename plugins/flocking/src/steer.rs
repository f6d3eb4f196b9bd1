//! Giving each member of a flock the force of the three rules.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use biotope_core::internal::{PARCEL, SharedColumn};
use biotope_core::lanes::{Lanes, gather, whole_vectors};
use biotope_core::prelude::*;
use biotope_steering::Steering;
use fearless_simd::{Level, Simd, dispatch};

use crate::Flocks;
use crate::sums::{BATCH, Batch, NeighbourSums, Temperament, Temperaments};

/// Some rows of a table.
struct Members<'a, T> {
    entities: &'a [Entity],
    kinds: &'a [T],
    velocities: &'a [Velocity],
}

pub(crate) fn steer<T: Flocks>(
    mut members: Query<(Entity, &T, &Velocity, &mut Steering)>,
    sums: Res<NeighbourSums<T>>,
    hash: Res<SpatialHash<T>>,
    workers: Res<Workers>,
) {
    let first = members.iter().next();
    let Some(first) = first.map(|(_, kind, _, limits)| temperament(kind, limits)) else {
        return;
    };
    let Ok(tables) = members.contiguous_iter_mut() else {
        // A component in sparse storage has no slices to share out.
        for (entity, kind, velocity, mut steering) in &mut members {
            let forces = kind.weights().forces(&sums.read(&hash, entity), &steering, velocity.0);
            steering.force += forces[0] + forces[1] + forces[2];
        }
        return;
    };
    let (usual, differences) = (sums.assumed().unwrap_or(first), AtomicU32::new(0));
    let (sums, hash, level, mut whole) = (&*sums, &*hash, workers.simd().level(), None);
    for (entities, kinds, velocities, steerings) in tables {
        let (table, count) = (Members { entities, kinds, velocities }, entities.len());
        let follow_sums = |sums: &NeighbourSums<T>, first: usize, steerings: &mut [Steering]| {
            let own = table.follow_sums(first, steerings, usual, sums, hash, level);
            differences.fetch_or(own, Relaxed);
        };
        let (mut steerings, stretch) = (SharedColumn::new(steerings), workers.stretch(count, 1024));
        let left = Mutex::new(Vec::new());
        let stretches = (0..).step_by(stretch).zip(steerings.chunks(stretch));
        workers.for_each(count * 10, stretches, |(first, steerings)| {
            let steerings = steerings.into_mut();
            if sums.assumed().is_none() {
                return follow_sums(sums, first, steerings);
            }
            let done =
                dispatch!(level, _ => table.follow_forecast(first, steerings, usual, sums, hash));
            if done < steerings.len() {
                let mut left = left.lock().unwrap_or_else(PoisonError::into_inner);
                left.push((first + done, &mut steerings[done..]));
            }
        });
        let left = left.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !left.is_empty() {
            let whole = &*whole.get_or_insert_with(|| sums.without_forecast(hash, &workers));
            workers.for_each(count * 10, left.into_iter(), |(first, steerings)| {
                follow_sums(whole, first, steerings);
            });
        }
    }
    match whole {
        Some(_) => sums.forecaster().back_off(),
        None => sums.forecaster().observe((differences.into_inner() == 0).then_some(usual)),
    }
}

impl<'a, T: Flocks> Members<'a, T> {
    /// Adds the forecast's forces from the row `first` on, for as long as it holds, and returns to how
    /// many.
    #[inline(always)]
    fn follow_forecast(
        &self,
        first: usize,
        steerings: &mut [Steering],
        assumed: Temperament,
        sums: &NeighbourSums<T>,
        hash: &SpatialHash<T>,
    ) -> usize {
        // A parcel at a time, and one column after another, so that what is read twice is still near.
        let (entities, mut done) = (&self.entities[first..][..steerings.len()], 0);
        while let Some(source) = entities.get(done).and_then(|&next| hash.source(next)) {
            let count = (PARCEL - source % PARCEL).min(steerings.len() - done);
            let (parcel, steerings) =
                (self.rows(first + done, count), &mut steerings[done..][..count]);
            let run = hash.run_of(parcel.entities);
            if parcel.difference(steerings, assumed) != 0 {
                break;
            }
            sums.fetch_parcel_of(hash, parcel.entities[0]);
            for (row, steerings) in (0..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                let batch = parcel.rows(row, steerings.len());
                let agents = (batch.entities, run.as_ref().map(|sources| sources.start + row));
                let added = sums.add_forecast(hash, agents, batch.velocities, steerings);
                done += added;
                if added < steerings.len() {
                    return done;
                }
            }
        }
        done
    }

    /// Adds [`Boid::forces`](crate::Boid::forces) from the row `first` on, and returns zero if all
    /// are like `usual`.
    fn follow_sums(
        &self,
        first: usize,
        steerings: &mut [Steering],
        usual: Temperament,
        sums: &NeighbourSums<T>,
        hash: &SpatialHash<T>,
        level: Level,
    ) -> u32 {
        sums.fetch_parcel_of(hash, self.entities[first]);
        dispatch!(level, simd => {
            let (mut seen, mut differences) = (Batch::EMPTY, 0);
            for (first, steerings) in (first..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                let batch = self.rows(first, steerings.len());
                sums.fill(&mut seen, hash, batch.entities);
                if differences == 0 {
                    differences = batch.difference(steerings, usual);
                }
                batch.add_forces(simd, &seen, steerings);
            }
            differences
        })
    }

    /// So many rows from `first` on.
    #[inline(always)]
    fn rows(&self, first: usize, count: usize) -> Members<'a, T> {
        Self {
            entities: &self.entities[first..][..count],
            kinds: &self.kinds[first..][..count],
            velocities: &self.velocities[first..][..count],
        }
    }

    #[inline(always)]
    fn difference(&self, steerings: &[Steering], usual: Temperament) -> u32 {
        self.kinds
            .iter()
            .zip(steerings)
            .fold(0, |any, (kind, limits)| any | temperament(kind, limits).difference(usual))
    }

    #[inline(always)]
    fn add_forces<S: Simd>(&self, simd: S, seen: &Batch, steerings: &mut [Steering]) {
        let (whole, vectors) = whole_vectors(simd, steerings.len());
        for first in vectors {
            let (kinds, steerings) = (&self.kinds[first..], &mut steerings[first..]);
            let own = Temperaments {
                weights: [
                    gather(simd, kinds, |kind| kind.weights().separation),
                    gather(simd, kinds, |kind| kind.weights().alignment),
                    gather(simd, kinds, |kind| kind.weights().cohesion),
                ],
                max_speed: gather(simd, steerings, |limits| limits.max_speed),
                max_force: gather(simd, steerings, |limits| limits.max_force),
            };
            let velocity = Lanes::gather(simd, &self.velocities[first..], |velocity| velocity.0);
            let force = own.force(simd, seen.ways(simd, first), velocity);
            force.scatter(steerings, |steering, force| steering.force += force);
        }
        for (row, steering) in steerings.iter_mut().enumerate().skip(whole) {
            let (weights, velocity) = (self.kinds[row].weights(), self.velocities[row].0);
            let forces = weights.forces(&seen.get(row), steering, velocity);
            steering.force += forces[0] + forces[1] + forces[2];
        }
    }
}

#[inline(always)]
fn temperament(kind: &impl Flocks, limits: &Steering) -> Temperament {
    let weights = kind.weights();
    Temperament::of([weights.separation, weights.alignment, weights.cohesion], limits)
}
