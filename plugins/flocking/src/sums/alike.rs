//! Steering inside the neighbour loop, for a flock whose members are all alike.
//!
//! The sums are then in SIMD lanes already, and only a force has to travel back to each member. That
//! is a forecast, as any system may change a member before it steers. So each force goes with the
//! velocity that it assumed, and is used only if all that it assumed still holds.

use biotope_core::internal::prefetch;
use biotope_core::spatial::Point;
use biotope_steering::Steering;
use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::entry::{Entry, Word};
use super::forces::Temperaments;
use super::kernel::{Outlet, Sums, motions_of};

/// A forecast waits for so many steady steps, and after failures for up to so many more.
const MIN_STEADY_STEPS: u32 = 2;
const MAX_PATIENCE: u32 = 1024;

/// A member's weights and limits, bit for bit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Temperament([u32; 5]);

impl Temperament {
    #[inline(always)]
    pub fn of([separation, alignment, cohesion]: [f32; 3], limits: &Steering) -> Self {
        let bits = f32::to_bits;
        let (speed, force) = (bits(limits.max_speed), bits(limits.max_force));
        Self([bits(separation), bits(alignment), bits(cohesion), speed, force])
    }

    /// Zero if the two are the same. Unlike `==`, it vectorises.
    #[inline(always)]
    pub fn difference(self, other: Self) -> u32 {
        (0..5).fold(0, |any, number| any | self.0[number] ^ other.0[number])
    }
}

/// Judges whether a forecast is likely to hold. It never changes a result.
#[derive(Debug, Default)]
pub(crate) struct Forecaster {
    /// What all members were like in the last step, and for how many steps they have been so.
    shared: Option<Temperament>,
    steady_steps: u32,
    /// How many more of those it takes, after forecasts that have failed.
    patience: u32,
}

impl Forecaster {
    pub fn forecast(&self) -> Option<Temperament> {
        self.shared.filter(|_| self.steady_steps >= MIN_STEADY_STEPS + self.patience)
    }

    /// Notes what all members were like in a step, if they were alike.
    pub fn observe(&mut self, shared: Option<Temperament>) {
        let before = if shared == self.shared { self.steady_steps } else { 0 };
        (self.shared, self.steady_steps) = (shared, before.saturating_add(1));
    }

    /// Notes that a forecast has failed, which costs a second neighbour loop.
    pub fn back_off(&mut self) {
        (self.steady_steps, self.patience) = (0, (self.patience * 2).clamp(1, MAX_PATIENCE));
    }
}

/// Keeps each member's force, and the velocity that it had, in half of an entry.
#[derive(Clone, Copy)]
pub(super) struct Forces<'a> {
    pub entries: &'a [Entry],
    pub assumed: Temperament,
}

impl<'a> Outlet for Forces<'a> {
    type Place = &'a [Word; 2];

    #[inline(always)]
    fn place(self, relay: usize, level: Level) -> Self::Place {
        let half = Entry::half(self.entries, relay);
        prefetch(level, half);
        half
    }

    #[inline(always)]
    fn write<S: Simd>(self, simd: S, members: &[Point], sums: &Sums<S>, places: &[Self::Place]) {
        let mut numbers = [sums.one; 5];
        for (number, &bits) in numbers.iter_mut().zip(&self.assumed.0) {
            *number = S::f32s::splat(simd, f32::from_bits(bits));
        }
        let [weights @ .., max_speed, max_force] = numbers;
        let ([_, velocity], ways) =
            (motions_of(simd, members), [sums.away, sums.heading, sums.centre]);
        let force = Temperaments { weights, max_speed, max_force }.force(simd, ways, velocity);
        let (forces, velocities) = (force.to_pairs(), velocity.to_pairs());
        for (lane, [force, assumed]) in places[..S::f32s::LEN].iter().enumerate() {
            force.set(forces[lane]);
            assumed.set(velocities[lane]);
        }
    }
}
