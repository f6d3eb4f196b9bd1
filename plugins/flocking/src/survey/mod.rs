//! The neighbour loop: sums over everyone that each agent can see.

mod kernel;
mod lanes;
mod rules;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_engine::prelude::*;
use biotope_engine::spatial::Index;
use bytemuck::cast;
use fearless_simd::dispatch;
use kernel::Rule;
pub(crate) use lanes::BATCH;
pub(crate) use rules::{Cone, Linear, Reynolds, Vicsek};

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
pub(crate) struct Survey<T: Component> {
    /// By source, not by slot: scattered writes hide behind the neighbour loop's arithmetic, whereas
    /// scattered reads would stall whoever uses the results.
    entries: Vec<Entry>,
    marker: PhantomData<T>,
}

impl<T: Component> Default for Survey<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), marker: PhantomData }
    }
}

impl<T: Component> Survey<T> {
    /// Works out every neighbourhood, unless it is interrupted.
    pub fn take(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        const BLOCK: usize = 512;
        let agents = index.points().len();
        self.entries.resize_with(agents, Entry::default);
        let blocks = (0..agents).step_by(BLOCK).map(|first| first..agents.min(first + BLOCK));
        workers.for_each(agents * 50, blocks, |slots| {
            if !workers.interrupt().is_raised() {
                dispatch!(workers.simd().level(), simd => kernel::survey(simd, index, rule, slots, &self.entries));
            }
        });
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
