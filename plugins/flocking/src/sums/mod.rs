//! The 2D neighbour loop, which sums over the neighbours that each agent can see.
//!
//! `kernel` runs a rule from `rules` over the spatial index in slot order, and stores each result
//! in an `entry` at the agent's relay. `batch` reads the results back in the agents' own order. For
//! a uniform flock, `alike` stores a forecast of the forces instead of the sums.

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

pub(crate) use alike::BoidParams;
use alike::{Forces, Forecaster};
pub(crate) use batch::{BATCH, Batch, fetch_parcel, parcel_start_in};
use biotope_core::lanes::{Lanes, MAX_LANES};
use biotope_core::prelude::*;
use biotope_core::spatial::Index;
use entry::Entry;
use fearless_simd::{Fallback, dispatch};
pub(crate) use forces::BoidParamLanes;
use kernel::{Rule, Sink};
pub(crate) use kernel::{add_where, out_of_line};
use rules::Reynolds;
pub(crate) use rules::{Cone, MIN_DISTANCE_SQUARED, max_non_negative};
#[cfg(feature = "scenes")]
pub(crate) use rules::{Linear, Vicsek};

use crate::Sight;

/// An agent's sums over its neighbours, where d is the offset to a neighbour.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Neighbourhood {
    /// Separation: a sum that points away from the neighbours that are too close.
    pub away: Vec2,
    /// Alignment: the sum of the neighbours' velocities, and the agent's own if
    /// `Rule::SEES_ITSELF`.
    pub heading: Vec2,
    /// Cohesion: Σ d.
    pub centre: Vec2,
    /// The number of neighbours, not counting the agent itself.
    pub count: u32,
    /// The view rule's sum. Its sign gives the side to step to, with positive to the left.
    pub sidestep: f32,
}

/// A forecast uses only half of the entries. If it needs at least this many, the buffer is
/// reallocated to release the other half.
const MIN_ENTRIES_TO_FREE: usize = 100_000;

/// Reynolds' rules with no blind spot and no view rule.
type Plain = Reynolds<false, false>;

/// The neighbourhood of each agent in the `SpatialHash<T>`.
#[derive(Resource)]
pub(crate) struct NeighbourSums<T: Component> {
    sums: SumsBuffer,
    /// Updated by the steering system. The mutex lets that system take this resource immutably, so
    /// that it does not conflict with other readers.
    forecaster: Mutex<Forecaster>,
    /// Whether any system has called `read`. A forecast stores no neighbourhoods, so none is made
    /// once this is set.
    is_read: AtomicBool,
    marker: PhantomData<T>,
}

/// The non-generic part of [`NeighbourSums`], so that the kernels are compiled once for all kinds
/// of flock.
#[derive(Default)]
struct SumsBuffer {
    /// The results, indexed by [relay](Index::relays).
    entries: Vec<Entry>,
    /// The rule and parameters assumed, if `entries` holds [forces](alike) instead of
    /// neighbourhoods.
    forecast: Option<(Plain, BoidParams)>,
    mean_count: f64,
}

impl<T: Component> Default for NeighbourSums<T> {
    fn default() -> Self {
        Self {
            sums: SumsBuffer::default(),
            forecaster: Mutex::default(),
            is_read: AtomicBool::new(false),
            marker: PhantomData,
        }
    }
}

impl<T: Component> NeighbourSums<T> {
    /// Computes every neighbourhood by `rule`. Stops early if the workers are interrupted.
    pub fn sum_by(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        self.sums.sum_by(index, rule, workers);
    }

    /// Computes every neighbourhood by Reynolds' rules or, where possible, a forecast of their
    /// forces.
    pub fn sum_in_sight(&mut self, index: &Index, sight: &Sight, workers: &Workers) {
        let assumed = self.forecaster().forecast().filter(|_| !self.is_read.load(Relaxed));
        self.sums.sum_in_sight(index, sight, assumed, workers);
    }

    /// The parameters that the current forecast assumes, or `None` if there is no forecast.
    pub fn assumed(&self) -> Option<BoidParams> {
        self.sums.forecast.map(|(_, assumed)| assumed)
    }

    /// Computes the full neighbourhoods in a new buffer, for use when the forecast has failed.
    pub fn without_forecast(&self, index: &Index, workers: &Workers) -> Self {
        let mut whole = Self::default();
        if let Some((rule, _)) = self.sums.forecast {
            // The step has begun to change the state, so this must not be interrupted.
            whole.sums.sum_default_rules(index, rule, &workers.with_own_interrupt());
        }
        whole
    }

    pub fn forecaster(&self) -> MutexGuard<'_, Forecaster> {
        self.forecaster.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An entity's neighbourhood, which is empty if it is not in the hash. During a forecast it is
    /// recomputed on each call, which is slow.
    #[inline(always)]
    pub fn of(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        hash.source(entity).map_or_else(Neighbourhood::default, |source| self.sums.of(hash, source))
    }

    /// Like `of`, but also disables future forecasts. Use this in a system that may query many
    /// entities in every step.
    #[inline(always)]
    pub fn read(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        if !self.is_read.load(Relaxed) {
            self.is_read.store(true, Relaxed);
        }
        self.of(hash, entity)
    }

    /// The mean number of neighbours per agent.
    pub fn mean_count(&self) -> f64 {
        self.sums.mean_count
    }
}

impl SumsBuffer {
    fn sum_in_sight(
        &mut self,
        index: &Index,
        sight: &Sight,
        assumed: Option<BoidParams>,
        workers: &Workers,
    ) {
        match (sight.field_of_view < 360.0, sight.view != 0.0, assumed) {
            (false, false, Some(assumed)) => {
                self.forecast(index, Plain::new(sight), assumed, workers)
            }
            (false, false, None) => self.sum_default_rules(index, Plain::new(sight), workers),
            (true, false, _) => self.sum_by(index, Reynolds::<true, false>::new(sight), workers),
            (_, true, _) => self.sum_by(index, Reynolds::<true, true>::new(sight), workers),
        }
    }

    fn sum_by(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        self.entries.resize_with(index.points().len(), Entry::default);
        (self.mean_count, self.forecast) =
            (sum_into(&self.entries[..], index, rule, workers), None);
    }

    fn sum_default_rules(&mut self, index: &Index, rule: Plain, workers: &Workers) {
        self.sum_by(index, rule, workers);
    }

    fn forecast(&mut self, index: &Index, rule: Plain, assumed: BoidParams, workers: &Workers) {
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
            Some((rule, _)) => sum_one(index, rule, index.slots()[source] as usize),
        }
    }
}

/// Runs the neighbour loop for all agents, and returns their mean number of neighbours.
fn sum_into(out: impl Sink, index: &Index, rule: impl Rule, workers: &Workers) -> f64 {
    let (agents, total) = (index.points().len(), AtomicU64::new(0));
    for_each_slot_chunk(agents, 50, workers, |slots| {
        let count = dispatch!(workers.simd().level(), simd => kernel::sum_neighbours(simd, index, rule, slots, out));
        total.fetch_add(count, Relaxed);
    });
    total.into_inner() as f64 / agents.max(1) as f64
}

/// Computes the neighbourhood of one slot, for when a forecast has been stored instead.
#[cold]
fn sum_one(index: &Index, rule: Plain, slot: usize) -> Neighbourhood {
    let members = [index.points()[slot]; MAX_LANES];
    let sums = kernel::sum_batch(Fallback::new(), index, rule, &members, slot);
    let first = |lanes: Lanes<Fallback>| vec2(lanes.x[0], lanes.y[0]);
    let (away, heading, centre) = (first(sums.away), first(sums.heading), first(sums.centre));
    Neighbourhood { away, heading, centre, count: sums.count[0] as u32, sidestep: 0.0 }
}

/// Calls `work` in parallel on small ranges that cover `0..count`, stopping early if the workers
/// are interrupted. `nanoseconds` is the estimated time per slot.
pub(crate) fn for_each_slot_chunk(
    count: usize,
    nanoseconds: usize,
    workers: &Workers,
    work: impl Fn(Range<usize>) + Sync,
) {
    const CHUNK: usize = 512;
    let cut = |slots: Range<usize>, size: usize| {
        slots.clone().step_by(size).map(move |first| first..slots.end.min(first + size))
    };
    // Give each thread a long range: threads on nearby slots would cause false sharing.
    let ranges = cut(0..count, workers.stretch(count, CHUNK));
    workers.for_each(count * nanoseconds, ranges, |stretch| {
        cut(stretch, CHUNK).take_while(|_| !workers.interrupt().is_raised()).for_each(&work);
    });
}
