//! The system that adds the forces of the three rules to each member of a 2D flock.
//!
//! Normally it computes the forces from the neighbour sums. If the neighbour loop has made a
//! forecast (see `sums::alike`), it validates and adds the precomputed forces instead, and falls
//! back to recomputing the sums if a member has changed.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use biotope_core::internal::{PARCEL, SharedColumn};
use biotope_core::lanes::{Lanes, gather, whole_vectors};
use biotope_core::prelude::*;
use biotope_steering::Steering;
use fearless_simd::{Level, Simd, dispatch};

use crate::Flocks;
use crate::sums::{BATCH, Batch, BoidParamLanes, BoidParams, NeighbourSums};

/// The read-only columns of a range of rows in an ECS table.
struct Members<'a, T> {
    entities: &'a [Entity],
    components: &'a [T],
    velocities: &'a [Velocity],
}

/// Adds the flocking force to each member, and tells the forecaster whether all had equal
/// parameters.
pub(crate) fn steer<T: Flocks>(
    mut members: Query<(Entity, &T, &Velocity, &mut Steering)>,
    sums: Res<NeighbourSums<T>>,
    hash: Res<SpatialHash<T>>,
    workers: Res<Workers>,
) {
    let first = members.iter().next();
    let Some(first) = first.map(|(_, component, _, limits)| params_of(component, limits)) else {
        return;
    };
    let Ok(tables) = members.contiguous_iter_mut() else {
        // Sparse-set storage has no contiguous slices to split between threads.
        for (entity, component, velocity, mut steering) in &mut members {
            let forces =
                component.weights().forces(&sums.read(&hash, entity), &steering, velocity.0);
            steering.force += forces[0] + forces[1] + forces[2];
        }
        return;
    };
    let (reference, differences) = (sums.assumed().unwrap_or(first), AtomicU32::new(0));
    let (sums, hash, level, mut whole) = (&*sums, &*hash, workers.simd().level(), None);
    for (entities, components, velocities, steerings) in tables {
        let (table, count) = (Members { entities, components, velocities }, entities.len());
        let steer_by_sums = |sums: &NeighbourSums<T>, first: usize, steerings: &mut [Steering]| {
            let own = table.steer_by_sums(first, steerings, reference, sums, hash, level);
            differences.fetch_or(own, Relaxed);
        };
        let (mut steerings, stretch) = (SharedColumn::new(steerings), workers.stretch(count, 1024));
        let unfinished = Mutex::new(Vec::new());
        let stretches = (0..).step_by(stretch).zip(steerings.chunks(stretch));
        workers.for_each(count * 10, stretches, |(first, steerings)| {
            let steerings = steerings.into_mut();
            if sums.assumed().is_none() {
                return steer_by_sums(sums, first, steerings);
            }
            let done =
                dispatch!(level, _ => table.steer_by_forecast(first, steerings, reference, sums, hash));
            if done < steerings.len() {
                let mut unfinished = unfinished.lock().unwrap_or_else(PoisonError::into_inner);
                unfinished.push((first + done, &mut steerings[done..]));
            }
        });
        let unfinished = unfinished.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !unfinished.is_empty() {
            // The forecast failed for these rows, so compute the full sums, at most once a step.
            let whole = &*whole.get_or_insert_with(|| sums.without_forecast(hash, &workers));
            workers.for_each(count * 10, unfinished.into_iter(), |(first, steerings)| {
                steer_by_sums(whole, first, steerings);
            });
        }
    }
    match whole {
        Some(_) => sums.forecaster().back_off(),
        None => sums.forecaster().observe((differences.into_inner() == 0).then_some(reference)),
    }
}

impl<'a, T: Flocks> Members<'a, T> {
    /// Adds the forecast forces from row `first` onward, stopping where an assumption fails.
    /// Returns the number of rows done.
    #[inline(always)]
    fn steer_by_forecast(
        &self,
        first: usize,
        steerings: &mut [Steering],
        assumed: BoidParams,
        sums: &NeighbourSums<T>,
        hash: &SpatialHash<T>,
    ) -> usize {
        // Work a parcel at a time, column by column, so that data read twice is still in the cache.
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

    /// Adds [`Boid::forces`](crate::Boid::forces) from row `first` onward. Returns zero if the
    /// parameters of all those rows equal `reference`.
    fn steer_by_sums(
        &self,
        first: usize,
        steerings: &mut [Steering],
        reference: BoidParams,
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
                    differences = batch.difference(steerings, reference);
                }
                batch.add_forces(simd, &seen, steerings);
            }
            differences
        })
    }

    /// The `count` rows that start at `first`.
    #[inline(always)]
    fn rows(&self, first: usize, count: usize) -> Members<'a, T> {
        Self {
            entities: &self.entities[first..][..count],
            components: &self.components[first..][..count],
            velocities: &self.velocities[first..][..count],
        }
    }

    /// Returns zero if every row's parameters equal `reference`, bit for bit.
    #[inline(always)]
    fn difference(&self, steerings: &[Steering], reference: BoidParams) -> u32 {
        self.components.iter().zip(steerings).fold(0, |any, (component, limits)| {
            any | params_of(component, limits).difference(reference)
        })
    }

    /// Adds the three rules' forces to a batch: by SIMD for whole vectors, and then one row at a
    /// time.
    #[inline(always)]
    fn add_forces<S: Simd>(&self, simd: S, seen: &Batch, steerings: &mut [Steering]) {
        let (whole, vectors) = whole_vectors(simd, steerings.len());
        for first in vectors {
            let (components, steerings) = (&self.components[first..], &mut steerings[first..]);
            let own = BoidParamLanes {
                weights: [
                    gather(simd, components, |component| component.weights().separation),
                    gather(simd, components, |component| component.weights().alignment),
                    gather(simd, components, |component| component.weights().cohesion),
                ],
                max_speed: gather(simd, steerings, |limits| limits.max_speed),
                max_force: gather(simd, steerings, |limits| limits.max_force),
            };
            let velocity = Lanes::gather(simd, &self.velocities[first..], |velocity| velocity.0);
            let force = own.force(simd, seen.directions(simd, first), velocity);
            force.scatter(steerings, |steering, force| steering.force += force);
        }
        for (row, steering) in steerings.iter_mut().enumerate().skip(whole) {
            let (weights, velocity) = (self.components[row].weights(), self.velocities[row].0);
            let forces = weights.forces(&seen.get(row), steering, velocity);
            steering.force += forces[0] + forces[1] + forces[2];
        }
    }
}

#[inline(always)]
fn params_of(component: &impl Flocks, limits: &Steering) -> BoidParams {
    let weights = component.weights();
    BoidParams::of([weights.separation, weights.alignment, weights.cohesion], limits)
}
