//! A 3D boid's sums over its neighbours, and the entry in which the kernel stores them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use biotope_core::internal::prefetch;
use biotope_core::prelude::*;
use fearless_simd::Simd;

/// The number of `f32` values in a [`Neighbourhood3d`]. An entry stores them in field order.
pub(super) const WORDS: usize = 10;

/// A boid's sums over its neighbours, where d is the offset to a neighbour.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Neighbourhood3d {
    /// Separation: Σ −d/|d|² over the neighbours that are too close.
    pub away: Vec3,
    /// Alignment: the sum of the neighbours' velocities.
    pub heading: Vec3,
    /// Cohesion: Σ d.
    pub centre: Vec3,
    pub count: f32,
}

impl Neighbourhood3d {
    #[inline(always)]
    pub fn from_words(word: impl Fn(usize) -> f32) -> Self {
        let vector = |first: usize| vec3(word(first), word(first + 1), word(first + 2));
        Self { away: vector(0), heading: vector(3), centre: vector(6), count: word(9) }
    }
}

/// Storage for a neighbourhood, which any thread may write. Relaxed atomics cost no more than plain
/// stores.
#[derive(Default)]
pub(super) struct Entry([AtomicU32; WORDS]);

impl Entry {
    /// Prefetches both ends of the entry, as half of all entries straddle two cache lines.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S) {
        prefetch(simd.level(), &self.0[0]);
        prefetch(simd.level(), &self.0[WORDS - 1]);
    }

    #[inline(always)]
    pub fn set(&self, word: usize, number: f32) {
        self.0[word].store(number.to_bits(), Relaxed);
    }

    pub fn get(&self) -> Neighbourhood3d {
        Neighbourhood3d::from_words(|word| self.word(word))
    }

    #[inline(always)]
    pub fn word(&self, word: usize) -> f32 {
        f32::from_bits(self.0[word].load(Relaxed))
    }
}
