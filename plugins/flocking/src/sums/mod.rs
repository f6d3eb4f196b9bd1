//! The neighbour loop: sums over everyone that each agent can see.

mod kernel;
mod lanes;
mod rules;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_core::prelude::*;
use biotope_core::spatial::Index;
use bytemuck::cast;
use fearless_simd::dispatch;
use kernel::Rule;
pub(crate) use kernel::{MAX_LANES, add_where, keep, prefetch};
pub(crate) use lanes::BATCH;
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

/// A neighbourhood that any thread may write. Relaxed atomics cost no more than plain stores.
#[derive(Default)]
#[repr(align(32))]
struct Entry([AtomicU64; 4]);

impl Entry {
    #[inline(always)]
    fn set(&self, words: [u64; 4]) {
        self.0.iter().zip(words).for_each(|(word, bits)| word.store(bits, Relaxed));
    }

    #[inline(always)]
    fn get(&self) -> Neighbourhood {
        let vector = |word: usize| Vec2::from_array(cast(self.0[word].load(Relaxed)));
        let [count, sidestep]: [u32; 2] = cast(self.0[3].load(Relaxed));
        Neighbourhood {
            away: vector(0),
            heading: vector(1),
            centre: vector(2),
            count,
            sidestep: f32::from_bits(sidestep),
        }
    }
}

/// The neighbourhood of each agent in the `SpatialHash<T>`.
#[derive(Resource)]
pub(crate) struct NeighbourSums<T: Component> {
    /// By source, not by slot: scattered writes hide behind the neighbour loop's arithmetic, whereas
    /// scattered reads would stall whoever uses the results.
    entries: Vec<Entry>,
    marker: PhantomData<T>,
}

impl<T: Component> Default for NeighbourSums<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), marker: PhantomData }
    }
}

impl<T: Component> NeighbourSums<T> {
    /// Works out every neighbourhood, unless it is interrupted.
    pub fn sum_by(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        sum_by(&mut self.entries, index, rule, workers);
    }

    /// The same, by Reynolds' rules.
    pub fn sum_in_sight(&mut self, index: &Index, sight: &Sight, workers: &Workers) {
        sum_in_sight(&mut self.entries, index, sight, workers);
    }

    /// An entity's neighbourhood; empty if it is not in the hash.
    #[inline(always)]
    pub fn of(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        hash.source(entity).map_or_else(Neighbourhood::default, |source| self.entries[source].get())
    }

    /// All of them, by source.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Neighbourhood> {
        self.entries.iter().map(Entry::get)
    }
}

/// It is not generic, so that the kernels are compiled once for all kinds of flock.
fn sum_in_sight(entries: &mut Vec<Entry>, index: &Index, sight: &Sight, workers: &Workers) {
    match (sight.field_of_view < 360.0, sight.view != 0.0) {
        (false, false) => sum_by(entries, index, Reynolds::<false, false>::new(sight), workers),
        (true, false) => sum_by(entries, index, Reynolds::<true, false>::new(sight), workers),
        (_, true) => sum_by(entries, index, Reynolds::<true, true>::new(sight), workers),
    }
}

fn sum_by(entries: &mut Vec<Entry>, index: &Index, rule: impl Rule, workers: &Workers) {
    const BLOCK: usize = 512;
    let agents = index.points().len();
    entries.resize_with(agents, Entry::default);
    let entries = &entries[..];
    let blocks = (0..agents).step_by(BLOCK).map(|first| first..agents.min(first + BLOCK));
    workers.for_each(agents * 50, blocks, |slots| {
            if !workers.interrupt().is_raised() {
                dispatch!(workers.simd().level(), simd => kernel::sum_neighbours(simd, index, rule, slots, entries));
            }
        });
}
