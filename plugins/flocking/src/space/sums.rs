//! The resource that runs the 3D neighbour kernel and stores its results.

use biotope_core::prelude::*;
use biotope_core::spatial::Index3d;
use fearless_simd::dispatch;

use super::Sight3d;
use super::entry::{Entry, Neighbourhood3d};
use super::kernel::Kernel;
use crate::sums::for_each_slot_chunk;

/// Each boid's neighbourhood, indexed by its relay in the spatial hash.
#[derive(Resource, Default)]
pub(crate) struct NeighbourSums3d {
    pub(super) entries: Vec<Entry>,
}

impl NeighbourSums3d {
    /// Computes every neighbourhood. Stops early if the workers are interrupted.
    pub fn sum(&mut self, index: &Index3d, sight: &Sight3d, workers: &Workers) {
        let count = index.points().len();
        self.entries.resize_with(count, Entry::default);
        let kernel = Kernel::new(index, sight, &self.entries);
        for_each_slot_chunk(count, 100, workers, |slots| {
            dispatch!(workers.simd().level(), simd => kernel.sum(simd, slots));
        });
    }

    /// The neighbourhood of the boid at input position `source`.
    pub fn of(&self, index: &Index3d, source: usize) -> Neighbourhood3d {
        self.entries[index.relay_of(source)].get()
    }

    /// All the neighbourhoods, in order of relay.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Neighbourhood3d> {
        self.entries.iter().map(Entry::get)
    }
}
