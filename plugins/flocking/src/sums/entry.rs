//! Storage for the results of the 2D neighbour loop.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use biotope_core::internal::prefetch;
use biotope_core::lanes::Lanes;
use biotope_core::prelude::Vec2;
use biotope_core::spatial::Point;
use bytemuck::cast;
use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::Neighbourhood;
use super::kernel::{Sink, Sums};

/// A pair of `f32` values that any thread may write. Relaxed atomics cost no more than plain
/// stores.
#[derive(Default)]
pub(crate) struct Word(AtomicU64);

impl Word {
    #[inline(always)]
    pub fn set(&self, numbers: [f32; 2]) {
        self.0.store(cast(numbers), Relaxed);
    }

    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub fn vector(&self) -> Vec2 {
        Vec2::from_array(cast(self.bits()))
    }
}

/// Storage for one agent's neighbourhood or, in a forecast, for two agents' [halves](Self::half).
#[derive(Default)]
#[repr(align(32))]
pub(crate) struct Entry([[Word; 2]; 2]);

impl Entry {
    /// The half entry for `relay` in a forecast: the force, and the velocity that it assumed.
    #[inline(always)]
    pub fn half(entries: &[Self], relay: usize) -> &[Word; 2] {
        &entries[relay / 2].0[relay % 2]
    }

    /// Loads the entry into the cache. The read is atomic, so the compiler does not remove it.
    #[inline(always)]
    pub fn touch(&self) {
        self.0[0][0].bits();
    }

    #[inline(always)]
    pub fn get(&self) -> Neighbourhood {
        let [[away, heading], [centre, last]] = &self.0;
        let [count, sidestep]: [u32; 2] = cast(last.bits());
        Neighbourhood {
            away: away.vector(),
            heading: heading.vector(),
            centre: centre.vector(),
            count,
            sidestep: f32::from_bits(sidestep),
        }
    }
}

/// The sink that stores whole neighbourhoods.
impl<'a> Sink for &'a [Entry] {
    type Destination = &'a Entry;

    #[inline(always)]
    fn place(self, relay: usize, level: Level) -> &'a Entry {
        prefetch(level, &self[relay]);
        &self[relay]
    }

    #[inline(always)]
    fn write<S: Simd>(self, _: S, _: &[Point], sums: &Sums<S>, places: &[&'a Entry]) {
        let last = Lanes::<S> { x: sums.count.bitcast(), y: sums.sidestep };
        let words = [
            sums.away.to_pairs(),
            sums.heading.to_pairs(),
            sums.centre.to_pairs(),
            last.to_pairs(),
        ];
        for (lane, Entry(halves)) in places[..S::f32s::LEN].iter().enumerate() {
            (0..4).for_each(|word| halves[word / 2][word % 2].set(words[word][lane]));
        }
    }
}
