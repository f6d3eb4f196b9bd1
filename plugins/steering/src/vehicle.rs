//! Agents as their behaviours see them, one at a time and in batches.

use biotope_core::SimdLevel;
use biotope_core::lanes::{Lanes, gather, whole_vectors};
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::{Steering, rules};

/// The most agents in one [`Vehicles`].
pub(crate) const BATCH: usize = 64;

/// An agent as its behaviours see it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Vehicle {
    /// The agent's entity.
    pub entity: Entity,
    /// In world units.
    pub position: Vec2,
    /// In world units per step.
    pub velocity: Vec2,
    /// Its limits.
    pub steering: Steering,
    /// The world that it moves in.
    pub arena: Arena,
}

impl Vehicle {
    #[inline]
    pub(crate) fn new(
        (entity, position, velocity, steering): (Entity, &Position, &Velocity, &Steering),
        arena: &Arena,
    ) -> Self {
        Self {
            entity,
            position: position.0,
            velocity: velocity.0,
            steering: *steering,
            arena: *arena,
        }
    }

    /// The shortest way to a point.
    #[inline]
    pub fn offset_to(&self, point: Vec2) -> Vec2 {
        self.arena.offset(self.position, self.arena.wrap(point))
    }

    /// Full speed in a direction, or `None` if the direction is zero.
    #[inline]
    pub fn full_speed(&self, direction: Vec2) -> Option<Vec2> {
        rules::full_speed(direction, self.steering.max_speed)
    }

    /// Where this agent, at full speed, could meet something now at `offset` that keeps its
    /// velocity, but no more than `foresight` steps on. For what cannot be met, it looks ahead by
    /// the time that the present distance takes.
    #[inline]
    pub fn foresee(&self, offset: Vec2, velocity: Vec2, foresight: f32) -> Vec2 {
        rules::interception(offset, velocity, self.steering.max_speed, foresight)
    }
}

/// Up to 64 agents that follow one another in a table.
pub struct Vehicles<'a> {
    pub(crate) entities: &'a [Entity],
    pub(crate) positions: &'a [Position],
    pub(crate) velocities: &'a [Velocity],
    pub(crate) steerings: &'a mut [Steering],
    pub(crate) arena: Arena,
    pub(crate) simd: SimdLevel,
}

/// What one behaviour of each of some [`Vehicles`] wants.
pub struct Desires {
    pub(crate) velocities: [Vec2; BATCH],
    /// Zero for those that want nothing.
    pub(crate) weights: [f32; BATCH],
}

impl Desires {
    pub(crate) const NONE: Self = Self { velocities: [Vec2::ZERO; BATCH], weights: [0.0; BATCH] };
}

impl Vehicles<'_> {
    #[inline(always)]
    pub(crate) fn get(&self, row: usize) -> Vehicle {
        let (position, velocity) = (&self.positions[row], &self.velocities[row]);
        Vehicle::new((self.entities[row], position, velocity, &self.steerings[row]), &self.arena)
    }

    /// Adds the weighted force of each desire. It is not generic, so all behaviours share its SIMD.
    pub(crate) fn obey(&mut self, desires: &Desires) {
        dispatch!(self.simd.level(), simd => self.obey_in_lanes(simd, desires));
    }

    #[inline(always)]
    fn obey_in_lanes<S: Simd>(&mut self, simd: S, desires: &Desires) {
        let (whole, vectors) = whole_vectors(simd, self.steerings.len());
        for first in vectors {
            let weights = gather(simd, &desires.weights[first..], |&weight| weight);
            let is_idle = weights.simd_eq(0.0);
            if is_idle.all_true() {
                continue;
            }
            let steerings = &mut self.steerings[first..];
            let desired = Lanes::gather(simd, &desires.velocities[first..], |&desired| desired);
            let velocity = Lanes::gather(simd, &self.velocities[first..], |velocity| velocity.0);
            let max_force = gather(simd, steerings, |limits| limits.max_force);
            let force = (desired - velocity).limit(max_force) * weights;
            // Adding this changes no bit, not even the sign of a zero.
            let nothing = Lanes::splat(simd, Vec2::splat(-0.0));
            nothing.select(is_idle, force).scatter(steerings, |own, force| own.force += force);
        }
        for row in (whole..self.steerings.len()).filter(|&row| desires.weights[row] != 0.0) {
            let force =
                self.steerings[row].force_for(desires.velocities[row], self.velocities[row].0);
            self.steerings[row].force += force * desires.weights[row];
        }
    }
}
