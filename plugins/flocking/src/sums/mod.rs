//! The neighbour loop: sums over everyone that each agent can see.

mod alike;
mod batch;
mod entry;
mod forces;
mod kernel;
mod rules;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use alike::Temperament;
use alike::{Forces, Forecaster};
pub(crate) use batch::{BATCH, Batch, fetch_parcel, parcel_begun};
use biotope_core::lanes::{Lanes, MAX_LANES};
use biotope_core::prelude::*;
use biotope_core::spatial::Index;
use entry::Entry;
use fearless_simd::{Fallback, dispatch};
pub(crate) use forces::Temperaments;
use kernel::{Outlet, Rule};
pub(crate) use kernel::{add_where, apart};
use rules::Reynolds;
pub(crate) use rules::{Cone, MIN_DISTANCE_SQUARED, larger};
#[cfg(feature = "scenes")]
pub(crate) use rules::{Linear, Vicsek};

use crate::Sight;

/// One agent's sums over its neighbours, each at an offset d.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Neighbourhood {
    /// The way out from among those that are too close.
    pub away: Vec2,
    /// The sum of their velocities, with the agent's own if the rule sees that too.
    pub heading: Vec2,
    /// The sum of d.
    pub centre: Vec2,
    /// How many they are.
    pub count: u32,
    /// Which way to step for a clear view: to the left if positive.
    pub sidestep: f32,
}

/// A forecast needs half of the entries. From this many, the others' memory is worth giving back.
const MIN_ENTRIES_TO_FREE: usize = 100_000;

/// Reynolds' rules with neither option.
type Plain = Reynolds<false, false>;

/// The neighbourhood of each agent in the `SpatialHash<T>`.
#[derive(Resource)]
pub(crate) struct NeighbourSums<T: Component> {
    sums: Untyped,
    /// Steering tells it what it finds, and must not conflict with the systems that read the sums.
    forecaster: Mutex<Forecaster>,
    /// Whether any system has asked for a neighbourhood. Forecasts keep none, so then none is made.
    is_read: AtomicBool,
    marker: PhantomData<T>,
}

/// It is not generic, so that the kernels are compiled once for all kinds of flock.
#[derive(Default)]
struct Untyped {
    /// By [relay](Index::relays).
    entries: Vec<Entry>,
    /// What went into them, if they hold [forces](alike) in place of neighbourhoods.
    forecast: Option<(Plain, Temperament)>,
    mean_count: f64,
}

impl<T: Component> Default for NeighbourSums<T> {
    fn default() -> Self {
        Self {
            sums: Untyped::default(),
            forecaster: Mutex::default(),
            is_read: AtomicBool::new(false),
            marker: PhantomData,
        }
    }
}

impl<T: Component> NeighbourSums<T> {
    /// Works out every neighbourhood, unless it is interrupted.
    pub fn sum_by(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        self.sums.sum_by(index, rule, workers);
    }

    /// The same by Reynolds' rules, or else a forecast of their forces.
    pub fn sum_in_sight(&mut self, index: &Index, sight: &Sight, workers: &Workers) {
        let assumed = self.forecaster().forecast().filter(|_| !self.is_read.load(Relaxed));
        self.sums.sum_in_sight(index, sight, assumed, workers);
    }

    /// What the members are assumed to be like, if there is a forecast in place of neighbourhoods.
    pub fn assumed(&self) -> Option<Temperament> {
        self.sums.forecast.map(|(_, assumed)| assumed)
    }

    /// The neighbourhoods themselves, for when the forecast has failed.
    pub fn without_forecast(&self, index: &Index, workers: &Workers) -> Self {
        let mut whole = Self::default();
        if let Some((rule, _)) = self.sums.forecast {
            // The step has begun to act, so it is too late to give up.
            whole.sums.sum_plainly(index, rule, &workers.with_own_interrupt());
        }
        whole
    }

    pub fn forecaster(&self) -> MutexGuard<'_, Forecaster> {
        self.forecaster.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An entity's neighbourhood; empty if it is not in the hash.
    #[inline(always)]
    pub fn of(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        hash.source(entity).map_or_else(Neighbourhood::default, |source| self.sums.of(hash, source))
    }

    /// The same, for a system that may ask about many in every step.
    #[inline(always)]
    pub fn read(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        if !self.is_read.load(Relaxed) {
            self.is_read.store(true, Relaxed);
        }
        self.of(hash, entity)
    }

    /// How many neighbours an agent has, on average.
    pub fn mean_count(&self) -> f64 {
        self.sums.mean_count
    }
}

impl Untyped {
    fn sum_in_sight(
        &mut self,
        index: &Index,
        sight: &Sight,
        assumed: Option<Temperament>,
        workers: &Workers,
    ) {
        match (sight.field_of_view < 360.0, sight.view != 0.0, assumed) {
            (false, false, Some(assumed)) => {
                self.forecast(index, Plain::new(sight), assumed, workers)
            }
            (false, false, None) => self.sum_plainly(index, Plain::new(sight), workers),
            (true, false, _) => self.sum_by(index, Reynolds::<true, false>::new(sight), workers),
            (_, true, _) => self.sum_by(index, Reynolds::<true, true>::new(sight), workers),
        }
    }

    fn sum_by(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        self.entries.resize_with(index.points().len(), Entry::default);
        (self.mean_count, self.forecast) =
            (sum_into(&self.entries[..], index, rule, workers), None);
    }

    fn sum_plainly(&mut self, index: &Index, rule: Plain, workers: &Workers) {
        self.sum_by(index, rule, workers);
    }

    fn forecast(&mut self, index: &Index, rule: Plain, assumed: Temperament, workers: &Workers) {
        let needed = index.points().len().div_ceil(2);
        if self.forecast.is_none() && needed >= MIN_ENTRIES_TO_FREE {
            self.entries = Vec::new();
        }
        self.entries.resize_with(needed, Entry::default);
        let out = Forces { entries: &self.entries, assumed };
        self.mean_count = sum_into(out, index, rule, workers);
        self.forecast = Some((rule, assumed));
    }

    #[inline(always)]
    fn of(&self, index: &Index, source: usize) -> Neighbourhood {
        match self.forecast {
            None => self.entries[index.relay_of(source)].get(),
            Some((rule, _)) => sum_alone(index, rule, index.slots()[source] as usize),
        }
    }
}

/// Runs the neighbour loop for all, and returns their mean number of neighbours.
fn sum_into(out: impl Outlet, index: &Index, rule: impl Rule, workers: &Workers) -> f64 {
    let (agents, total) = (index.points().len(), AtomicU64::new(0));
    share_slots(agents, 50, workers, |slots| {
        let count = dispatch!(workers.simd().level(), simd => kernel::sum_neighbours(simd, index, rule, slots, out));
        total.fetch_add(count, Relaxed);
    });
    total.into_inner() as f64 / agents.max(1) as f64
}

/// The neighbourhood of one slot, for when it has not been kept.
#[cold]
fn sum_alone(index: &Index, rule: Plain, slot: usize) -> Neighbourhood {
    let members = [index.points()[slot]; MAX_LANES];
    let sums = kernel::sum_batch(Fallback::new(), index, rule, &members, slot);
    let first = |lanes: Lanes<Fallback>| vec2(lanes.x[0], lanes.y[0]);
    let (away, heading, centre) = (first(sums.away), first(sums.heading), first(sums.centre));
    Neighbourhood { away, heading, centre, count: sums.count[0] as u32, sidestep: 0.0 }
}

/// Has `work` do all of `count` slots, a few at a time, unless it is interrupted. Each takes about so
/// many `nanoseconds`.
pub(crate) fn share_slots(
    count: usize,
    nanoseconds: usize,
    workers: &Workers,
    work: impl Fn(Range<usize>) + Sync,
) {
    const FEW: usize = 512;
    let cut = |slots: Range<usize>, size: usize| {
        slots.clone().step_by(size).map(move |first| first..slots.end.min(first + size))
    };
    // Threads that worked on near slots would write to the same cache lines.
    let stretches = cut(0..count, workers.stretch(count, FEW));
    workers.for_each(count * nanoseconds, stretches, |stretch| {
        cut(stretch, FEW).take_while(|_| !workers.interrupt().is_raised()).for_each(&work);
    });
}
