//! What several agents saw, laid out so that a rule applies to all at once.

use std::ops::Range;

use biotope_core::internal::{CACHE_LINE, PARCEL};
use biotope_core::lanes::Lanes;
use biotope_core::prelude::*;
use biotope_steering::Steering;
use bytemuck::cast;
use fearless_simd::Simd;

use super::entry::Entry;
use super::{NeighbourSums, Neighbourhood};

/// The most agents in one [`Batch`].
pub(crate) const BATCH: usize = 32;

/// Some agents' neighbourhoods, less their sidesteps. The compiler turns a loop over the rows into
/// SIMD.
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

    /// The ways of the three rules, with one row in each lane from `first` on.
    #[inline(always)]
    pub fn ways<S: Simd>(&self, simd: S, first: usize) -> [Lanes<S>; 3] {
        [
            Lanes::gather(simd, &self.away[first..], |&way| way),
            Lanes::gather(simd, &self.heading[first..], |&way| way),
            Lanes::gather(simd, &self.centre[first..], |&way| way),
        ]
    }

    #[inline(always)]
    fn set(&mut self, row: usize, seen: Neighbourhood) {
        (self.away[row], self.heading[row]) = (seen.away, seen.heading);
        (self.centre[row], self.count[row]) = (seen.centre, seen.count);
    }
}

impl<T: Component> NeighbourSums<T> {
    /// Gets ready for the agents of this one's parcel.
    pub fn fetch_parcel_of(&self, hash: &SpatialHash<T>, agent: Entity) {
        let sharers = if self.assumed().is_some() { 2 } else { 1 };
        fetch_parcel(&self.sums.entries, sharers, hash.source(agent), Entry::touch);
    }

    /// Fills the first rows of `batch` with what up to [`BATCH`] agents saw.
    #[inline(always)]
    pub fn fill(&self, batch: &mut Batch, hash: &SpatialHash<T>, agents: &[Entity]) {
        let Some(sources) = hash.run_of(agents) else {
            let rows = (0..BATCH).zip(agents);
            return rows.for_each(|(row, &agent)| batch.set(row, self.of(hash, agent)));
        };
        let entries = &self.sums.entries[..];
        fetch_parcel(entries, 1, parcel_begun(&sources), Entry::touch);
        let relays = hash.relays_from::<BATCH>(sources.start);
        for (row, &relay) in relays.iter().enumerate().take(agents.len()) {
            batch.set(row, entries[relay as usize].get());
        }
    }

    /// Adds the forecast's forces to up to [`BATCH`] agents, for as long as they still have the
    /// velocities that it assumed, and returns to how many. Their sources follow one another from
    /// `run`, if that is known.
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

/// The first source of a parcel, if it is among these.
#[inline(always)]
pub(crate) fn parcel_begun(sources: &Range<usize>) -> Option<usize> {
    Some(sources.start.next_multiple_of(PARCEL)).filter(|first| sources.contains(first))
}

/// Brings the entries of a source's parcel into the cache. Each serves `sharers` sources.
///
/// Its sources will ask for them in no order that the processor can foresee, so they are first read in
/// their own. On Zen 3, prefetching them instead leaves many unfetched.
#[inline(always)]
pub(crate) fn fetch_parcel<E>(
    entries: &[E],
    sharers: usize,
    source: Option<usize>,
    touch: impl Fn(&E),
) {
    // Fewer than this are in the cache already.
    if let Some(source) = source.filter(|_| entries.len() > 8 * PARCEL) {
        let parcel = entries.chunks(PARCEL / sharers).nth(source / PARCEL).unwrap_or_default();
        parcel.iter().step_by(CACHE_LINE / size_of::<E>()).for_each(touch);
    }
}
