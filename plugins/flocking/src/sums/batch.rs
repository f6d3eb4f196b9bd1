//! Reading the neighbour loop's results back in the agents' order, a batch at a time.

use std::ops::Range;

use biotope_core::internal::{CACHE_LINE, PARCEL};
use biotope_core::lanes::Lanes;
use biotope_core::prelude::*;
use biotope_steering::Steering;
use bytemuck::cast;
use fearless_simd::Simd;

use super::entry::Entry;
use super::{NeighbourSums, Neighbourhood};

/// The maximum number of agents in one [`Batch`].
pub(crate) const BATCH: usize = 32;

/// The neighbourhoods of up to [`BATCH`] agents, without `sidestep`, as a structure of arrays so
/// that a loop over the rows vectorises.
pub(crate) struct Batch {
    away: [Vec2; BATCH],
    heading: [Vec2; BATCH],
    centre: [Vec2; BATCH],
    count: [u32; BATCH],
}

impl Batch {
    pub const EMPTY: Self = Self {
        away: [Vec2::ZERO; BATCH],
        heading: [Vec2::ZERO; BATCH],
        centre: [Vec2::ZERO; BATCH],
        count: [0; BATCH],
    };

    #[inline(always)]
    pub fn get(&self, row: usize) -> Neighbourhood {
        let (away, heading, centre) = (self.away[row], self.heading[row], self.centre[row]);
        Neighbourhood { away, heading, centre, count: self.count[row], sidestep: 0.0 }
    }

    /// The separation, alignment and cohesion sums, with one row in each lane, starting at `first`.
    #[inline(always)]
    pub fn directions<S: Simd>(&self, simd: S, first: usize) -> [Lanes<S>; 3] {
        [
            Lanes::gather(simd, &self.away[first..], |&direction| direction),
            Lanes::gather(simd, &self.heading[first..], |&direction| direction),
            Lanes::gather(simd, &self.centre[first..], |&direction| direction),
        ]
    }

    #[inline(always)]
    fn set(&mut self, row: usize, seen: Neighbourhood) {
        (self.away[row], self.heading[row]) = (seen.away, seen.heading);
        (self.centre[row], self.count[row]) = (seen.centre, seen.count);
    }
}

impl<T: Component> NeighbourSums<T> {
    /// Loads the entries of the parcel that contains `agent` into the cache.
    pub fn fetch_parcel_of(&self, hash: &SpatialHash<T>, agent: Entity) {
        let agents_per_entry = if self.assumed().is_some() { 2 } else { 1 };
        fetch_parcel(&self.sums.entries, agents_per_entry, hash.source(agent), Entry::touch);
    }

    /// Fills the first rows of `batch` with the neighbourhoods of up to [`BATCH`] agents. The
    /// entries must not hold a forecast.
    #[inline(always)]
    pub fn fill(&self, batch: &mut Batch, hash: &SpatialHash<T>, agents: &[Entity]) {
        let Some(sources) = hash.run_of(agents) else {
            let rows = (0..BATCH).zip(agents);
            return rows.for_each(|(row, &agent)| batch.set(row, self.of(hash, agent)));
        };
        let entries = &self.sums.entries[..];
        fetch_parcel(entries, 1, parcel_start_in(&sources), Entry::touch);
        let relays = hash.relays_from::<BATCH>(sources.start);
        for (row, &relay) in relays.iter().enumerate().take(agents.len()) {
            batch.set(row, entries[relay as usize].get());
        }
    }

    /// Adds the forecast forces to up to [`BATCH`] agents, stopping at the first whose velocity
    /// differs from the assumed one. Returns the number of agents done. `run` is the first agent's
    /// source, if the sources are known to be consecutive.
    #[inline(always)]
    pub fn add_forecast(
        &self,
        hash: &SpatialHash<T>,
        (agents, run): (&[Entity], Option<usize>),
        velocities: &[Velocity],
        steerings: &mut [Steering],
    ) -> usize {
        let mut relays = [0; BATCH];
        if let Some(first) = run.or_else(|| Some(hash.run_of(agents)?.start)) {
            relays = hash.relays_from(first);
        } else {
            for (relay, &agent) in relays.iter_mut().zip(agents) {
                let Some(source) = hash.source(agent) else {
                    return 0;
                };
                *relay = hash.relay_of(source) as u32;
            }
        }
        let (entries, rows) = (&self.sums.entries[..], velocities.iter().zip(steerings));
        for (row, (&relay, (velocity, steering))) in relays.iter().zip(rows).enumerate() {
            let [force, assumed] = Entry::half(entries, relay as usize);
            if assumed.bits() != cast::<_, u64>(velocity.to_array()) {
                return row;
            }
            steering.force += force.vector();
        }
        agents.len()
    }
}

/// The first source of a parcel, if a parcel starts within `sources`.
#[inline(always)]
pub(crate) fn parcel_start_in(sources: &Range<usize>) -> Option<usize> {
    Some(sources.start.next_multiple_of(PARCEL)).filter(|first| sources.contains(first))
}

/// Loads the entries of the parcel that contains `source` into the cache. A parcel is a block of
/// consecutive sources whose relays cover the same range.
///
/// The entries will be accessed in an order that the hardware prefetcher cannot predict, so they
/// are first read sequentially. This uses real loads: on Zen 3, prefetch instructions leave many of
/// them unfetched.
#[inline(always)]
pub(crate) fn fetch_parcel<E>(
    entries: &[E],
    agents_per_entry: usize,
    source: Option<usize>,
    touch: impl Fn(&E),
) {
    // A smaller buffer is already in the cache.
    if let Some(source) = source.filter(|_| entries.len() > 8 * PARCEL) {
        let parcel =
            entries.chunks(PARCEL / agents_per_entry).nth(source / PARCEL).unwrap_or_default();
        parcel.iter().step_by(CACHE_LINE / size_of::<E>()).for_each(touch);
    }
}
