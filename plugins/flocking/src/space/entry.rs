//! One boid's sums over its neighbours, and the slot in which the kernel stores them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use biotope_core::internal::prefetch;
use biotope_core::prelude::*;
use fearless_simd::Simd;

/// The numbers of a [`Neighbourhood3d`], in its order.
pub(super) const WORDS: usize = 10;

/// One boid's sums over its neighbours, each at an offset d.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Neighbourhood3d {
    /// Σ −d/|d|² over those that are too close.
    pub away: Vec3,
    /// The sum of their velocities.
    pub heading: Vec3,
    /// The sum of d.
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

/// A neighbourhood that any thread may write. Relaxed atomics cost no more than plain stores.
#[derive(Default)]
pub(super) struct Entry([AtomicU32; WORDS]);

impl Entry {
    /// Half of all entries lie on two cache lines.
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
