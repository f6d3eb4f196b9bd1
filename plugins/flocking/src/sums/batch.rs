//! What several agents saw, laid out so that a rule applies to all at once.

use std::ops::Range;

use biotope_core::internal::prefetch_all;
use biotope_core::lanes::Lanes;
use biotope_core::prelude::*;
use bytemuck::cast;
use fearless_simd::{Level, Simd};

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
    /// Gets ready for batches that begin with this agent.
    pub fn begin_at(&self, hash: &SpatialHash<T>, agent: Entity, level: Level) {
        let sharers = if self.assumed().is_some() { 2 } else { 1 };
        fetch_first(level, &self.sums.entries, sharers, hash.source(agent));
    }

    /// Fills the first rows of `batch` with what up to [`BATCH`] agents saw.
    #[inline(always)]
    pub fn fill(&self, batch: &mut Batch, hash: &SpatialHash<T>, agents: &[Entity], level: Level) {
        let Some(sources) = hash.run_of(agents) else {
            let rows = (0..BATCH).zip(agents);
            return rows.for_each(|(row, &agent)| batch.set(row, self.of(hash, agent)));
        };
        let entries = &self.sums.entries[..];
        fetch_ahead(level, entries, 1, sources.clone());
        for (row, source) in (0..BATCH).zip(sources) {
            batch.set(row, entries[hash.relay_of(source)].get());
        }
    }

    /// The forecast's forces for up to [`BATCH`] agents, if all of them still have the velocities that
    /// it assumed.
    #[inline(always)]
    pub fn forecast_for(
        &self,
        hash: &SpatialHash<T>,
        agents: &[Entity],
        velocities: &[Velocity],
        level: Level,
    ) -> Option<[Vec2; BATCH]> {
        let (entries, mut forces, mut changes) = (&self.sums.entries[..], [Vec2::ZERO; BATCH], 0);
        let mut take = |row: usize, source: usize, velocity: &Velocity| {
            let [force, assumed] = Entry::half(entries, hash.relay_of(source));
            forces[row] = force.vector();
            changes |= assumed.bits() ^ cast::<_, u64>(velocity.to_array());
        };
        if let Some(sources) = hash.run_of(agents) {
            fetch_ahead(level, entries, 2, sources.clone());
            for (row, velocity) in (0..BATCH).zip(velocities) {
                take(row, sources.start + row, velocity);
            }
        } else {
            for (row, (&agent, velocity)) in (0..BATCH).zip(agents.iter().zip(velocities)) {
                take(row, hash.source(agent)?, velocity);
            }
        }
        (changes == 0).then_some(forces)
    }
}

/// So many sources that follow one another have as many relays that do, but in no order that the
/// processor can foresee. So the entries are fetched in their own order, this far ahead.
const AHEAD: usize = 4096;

/// Starts fetching the entries of the sources that come [`AHEAD`] after these. Each entry serves
/// `sharers` of them.
#[inline(always)]
pub(crate) fn fetch_ahead<E>(level: Level, entries: &[E], sharers: usize, now: Range<usize>) {
    let later = (now.start + AHEAD) / sharers..(now.end + AHEAD) / sharers;
    prefetch_all(level, entries.get(later).unwrap_or_default());
}

/// Starts fetching those that are missed by a thread that begins at the source `first`.
pub(crate) fn fetch_first<E>(level: Level, entries: &[E], sharers: usize, first: Option<usize>) {
    // Fewer than this are in the cache already.
    if let Some(first) = first.filter(|_| entries.len() > 16 * AHEAD) {
        let missed = first / AHEAD * AHEAD / sharers..(first + AHEAD) / sharers;
        prefetch_all(level, entries.get(missed).unwrap_or_default());
    }
}
