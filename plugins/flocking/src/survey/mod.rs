//! The neighbour loop: sums over everyone that each agent can see.

mod kernel;
mod rules;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;

use biotope_engine::prelude::*;
use biotope_engine::spatial::Index;
use fearless_simd::dispatch;
use kernel::Rule;
pub(crate) use rules::Reynolds;

/// One agent's sums over its neighbours, each at an offset d.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(C, align(32))]
pub(crate) struct Neighbourhood {
    /// The way out from among those that are too close.
    pub away: Vec2,
    /// The sum of their velocities.
    pub heading: Vec2,
    /// The sum of d.
    pub centre: Vec2,
    /// How many they are.
    pub count: u32,
    /// Which way to step for a clear view: to the left if positive.
    pub sidestep: f32,
}

/// The neighbourhood of each agent in the `SpatialHash<T>`, by slot.
#[derive(Resource)]
pub(crate) struct Survey<T: Component> {
    pub by_slot: Vec<Neighbourhood>,
    marker: PhantomData<T>,
}

impl<T: Component> Default for Survey<T> {
    fn default() -> Self {
        Self { by_slot: Vec::new(), marker: PhantomData }
    }
}

impl<T: Component> Survey<T> {
    /// Works out every neighbourhood, unless it is interrupted.
    pub fn take(&mut self, index: &Index, rule: impl Rule, workers: &Workers) {
        const BLOCK: usize = 256;
        let agents = index.points().len();
        self.by_slot.resize(agents, Neighbourhood::default());
        let blocks = (0..).step_by(BLOCK).zip(self.by_slot.chunks_mut(BLOCK));
        workers.for_each(agents * 50, blocks, |(first, block)| {
            if !workers.interrupt().is_raised() {
                dispatch!(workers.simd().level(), simd => kernel::survey(simd, index, rule, first, block));
            }
        });
    }

    /// An entity's neighbourhood; empty if it is not in the hash.
    #[inline]
    pub fn of(&self, hash: &SpatialHash<T>, entity: Entity) -> Neighbourhood {
        hash.slot(entity).map_or_else(Neighbourhood::default, |slot| self.by_slot[slot])
    }

    /// The neighbourhoods of up to `N` entities. Fetching them in a loop of their own lets the
    /// cache misses overlap.
    #[inline]
    pub fn of_each<const N: usize>(
        &self,
        hash: &SpatialHash<T>,
        entities: &[Entity],
    ) -> [Neighbourhood; N] {
        let mut slots = [u32::MAX; N];
        for (slot, &entity) in slots.iter_mut().zip(entities) {
            *slot = hash.slot(entity).map_or(u32::MAX, |slot| slot as u32);
        }
        let nobody = Neighbourhood::default();
        std::array::from_fn(|n| *self.by_slot.get(slots[n] as usize).unwrap_or(&nobody))
    }
}
