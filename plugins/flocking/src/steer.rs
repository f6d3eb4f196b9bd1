//! Giving each member of a flock the force of the three rules.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use biotope_core::internal::{SharedColumn, prefetch_all};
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
            sums.begin_at(hash, entities[first], level);
            if sums.assumed().is_none() {
                return follow_sums(sums, first, steerings);
            }
            let done = dispatch!(level, simd => table.follow_forecast(first, steerings, usual, sums, hash, simd.level()));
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
        level: Level,
    ) -> usize {
        let mut done = 0;
        for steerings in steerings.chunks_mut(BATCH) {
            let batch = self.batch(first + done, steerings.len(), level);
            match sums.forecast_for(hash, batch.entities, batch.velocities, level) {
                Some(forces) if batch.difference(steerings, assumed) == 0 => {
                    steerings.iter_mut().zip(&forces).for_each(|(own, &force)| own.force += force);
                }
                _ => break,
            }
            done += steerings.len();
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
        dispatch!(level, simd => {
            let (mut seen, mut differences) = (Batch::EMPTY, 0);
            for (first, steerings) in (first..).step_by(BATCH).zip(steerings.chunks_mut(BATCH)) {
                let batch = self.batch(first, steerings.len(), simd.level());
                sums.fill(&mut seen, hash, batch.entities, simd.level());
                if differences == 0 {
                    differences = batch.difference(steerings, usual);
                }
                batch.add_forces(simd, &seen, steerings);
            }
            differences
        })
    }

    /// So many rows from `first` on. Later ones are fetched meanwhile.
    #[inline(always)]
    fn batch(&self, first: usize, count: usize, level: Level) -> Members<'a, T> {
        let rows = |first: usize, count: usize| {
            Some(Self {
                entities: self.entities.get(first..first + count)?,
                kinds: self.kinds.get(first..first + count)?,
                velocities: self.velocities.get(first..first + count)?,
            })
        };
        if let Some(later) = rows(first + 4 * BATCH, BATCH) {
            prefetch_all(level, later.entities);
            prefetch_all(level, later.kinds);
            prefetch_all(level, later.velocities);
        }
        rows(first, count).expect("the columns of a table are equally long")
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
