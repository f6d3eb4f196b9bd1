//! The views of agents that behaviours receive, singly and in batches. "Vehicle" is Reynolds' term
//! for a steered agent.

use biotope_core::SimdLevel;
use biotope_core::lanes::{Lanes, gather, whole_vectors};
use biotope_core::prelude::*;
use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::{Steering, rules};

/// The maximum number of agents in one [`Vehicles`] batch.
pub(crate) const BATCH: usize = 64;

/// A snapshot of an agent's state, passed to its behaviours.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Vehicle {
    /// The agent's entity.
    pub entity: Entity,
    /// The agent's position, in world units.
    pub position: Vec2,
    /// The agent's velocity, in world units per step.
    pub velocity: Vec2,
    /// The agent's speed and force limits.
    pub steering: Steering,
    /// The arena in which the agent moves.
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

    /// The shortest offset from the agent to `point`, which may cross an edge of a wrapping arena.
    #[inline]
    pub fn offset_to(&self, point: Vec2) -> Vec2 {
        self.arena.offset(self.position, self.arena.wrap(point))
    }

    /// The velocity of length `max_speed` along `direction`, or `None` if `direction` is zero.
    #[inline]
    pub fn full_speed(&self, direction: Vec2) -> Option<Vec2> {
        rules::full_speed(direction, self.steering.max_speed)
    }

    /// The offset of the point at which this agent, at full speed, could intercept a target that is
    /// at `offset` and has a constant `velocity`.
    ///
    /// The prediction is limited to `foresight` steps. If interception is impossible, the
    /// prediction time is the current distance divided by the agent's maximum speed.
    #[inline]
    pub fn foresee(&self, offset: Vec2, velocity: Vec2, foresight: f32) -> Vec2 {
        rules::interception(offset, velocity, self.steering.max_speed, foresight)
    }
}

/// A batch of up to 64 agents in consecutive rows of an ECS table.
pub struct Vehicles<'a> {
    pub(crate) entities: &'a [Entity],
    pub(crate) positions: &'a [Position],
    pub(crate) velocities: &'a [Velocity],
    pub(crate) steerings: &'a mut [Steering],
    pub(crate) arena: Arena,
    pub(crate) simd: SimdLevel,
}

/// The desired velocities and weights that one behaviour gives a batch of [`Vehicles`].
pub struct Desires {
    pub(crate) velocities: [Vec2; BATCH],
    /// Each agent's weight, or zero if its behaviour is inactive.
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

    /// Adds each agent's weighted steering force. This is not generic, so that all behaviours share
    /// one copy of the SIMD code.
    pub(crate) fn apply_desires(&mut self, desires: &Desires) {
        dispatch!(self.simd.level(), simd => self.apply_desires_simd(simd, desires));
    }

    #[inline(always)]
    fn apply_desires_simd<S: Simd>(&mut self, simd: S, desires: &Desires) {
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
            // Negative zero is the exact additive identity: it preserves even the sign of a zero.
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
