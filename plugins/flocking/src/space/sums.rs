//! Sums over everyone that each boid can see.

use biotope_core::prelude::*;
use biotope_core::spatial::Index3d;
use fearless_simd::dispatch;

use super::Sight3d;
use super::entry::{Entry, Neighbourhood3d};
use super::kernel::Kernel;
use crate::sums::share_slots;

/// The neighbourhood of each boid, by its relay in the hash.
#[derive(Resource, Default)]
pub(crate) struct NeighbourSums3d {
    pub(super) entries: Vec<Entry>,
}

impl NeighbourSums3d {
    /// Works out every neighbourhood, unless it is interrupted.
    pub fn sum(&mut self, index: &Index3d, sight: &Sight3d, workers: &Workers) {
        let count = index.points().len();
        self.entries.resize_with(count, Entry::default);
        let kernel = Kernel::new(index, sight, &self.entries);
        share_slots(count, 100, workers, |slots| {
            dispatch!(workers.simd().level(), simd => kernel.sum(simd, slots));
        });
    }

    pub fn of(&self, index: &Index3d, source: usize) -> Neighbourhood3d {
        self.entries[index.relay_of(source)].get()
    }

    /// All of them, by relay.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Neighbourhood3d> {
        self.entries.iter().map(Entry::get)
    }
}
