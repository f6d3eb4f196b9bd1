//! Forecasts: computing forces speculatively inside the neighbour loop, for a flock whose members
//! all have the same weights and limits.
//!
//! The sums are already in SIMD lanes there, and storing a force instead of the sums halves the
//! memory traffic back to each member. The result is speculative, because any system may change a
//! member before it steers. Each force is therefore stored with the velocity that it assumed, and
//! is used only if that velocity, the weights and the limits are unchanged.

use biotope_core::internal::prefetch;
use biotope_core::spatial::Point;
use biotope_steering::Steering;
use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::entry::{Entry, Word};
use super::forces::BoidParamLanes;
use super::kernel::{Sink, Sums, load_motions};

/// The number of steps for which all members must have the same, unchanged parameters before a
/// forecast is made.
const MIN_STEADY_STEPS: u32 = 2;
/// The maximum number of extra steps to wait after failed forecasts.
const MAX_BACK_OFF_STEPS: u32 = 1024;

/// The bit patterns of a member's three weights, maximum speed and maximum force.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoidParams([u32; 5]);

impl BoidParams {
    #[inline(always)]
    pub fn of([separation, alignment, cohesion]: [f32; 3], limits: &Steering) -> Self {
        let bits = f32::to_bits;
        let (speed, force) = (bits(limits.max_speed), bits(limits.max_force));
        Self([bits(separation), bits(alignment), bits(cohesion), speed, force])
    }

    /// Returns zero if the two are identical. Unlike `==`, this is branchless, so it vectorises.
    #[inline(always)]
    pub fn difference(self, other: Self) -> u32 {
        (0..5).fold(0, |any, number| any | self.0[number] ^ other.0[number])
    }
}

/// Predicts whether a forecast will hold, with exponential back-off after failures. It affects only
/// speed, never results.
#[derive(Debug, Default)]
pub(crate) struct Forecaster {
    /// The parameters that all members shared in the last step, if any.
    shared: Option<BoidParams>,
    /// The number of consecutive steps for which `shared` has been unchanged.
    steady_steps: u32,
    /// The extra steady steps required because of failed forecasts.
    back_off_steps: u32,
}

impl Forecaster {
    /// The parameters to assume in this step, or `None` if no forecast should be made.
    pub fn forecast(&self) -> Option<BoidParams> {
        self.shared.filter(|_| self.steady_steps >= MIN_STEADY_STEPS + self.back_off_steps)
    }

    /// Records the parameters that all members shared in a step, or `None` if they differed.
    pub fn observe(&mut self, shared: Option<BoidParams>) {
        let before = if shared == self.shared { self.steady_steps } else { 0 };
        (self.shared, self.steady_steps) = (shared, before.saturating_add(1));
    }

    /// Records a failed forecast, which costs a second neighbour loop, and doubles the extra wait.
    pub fn back_off(&mut self) {
        (self.steady_steps, self.back_off_steps) =
            (0, (self.back_off_steps * 2).clamp(1, MAX_BACK_OFF_STEPS));
    }
}

/// The sink for a forecast. It stores each member's force and assumed velocity in half of an entry.
#[derive(Clone, Copy)]
pub(super) struct Forces<'a> {
    pub entries: &'a [Entry],
    pub assumed: BoidParams,
}

impl<'a> Sink for Forces<'a> {
    type Destination = &'a [Word; 2];

    #[inline(always)]
    fn place(self, relay: usize, level: Level) -> Self::Destination {
        let half = Entry::half(self.entries, relay);
        prefetch(level, half);
        half
    }

    #[inline(always)]
    fn write<S: Simd>(
        self,
        simd: S,
        members: &[Point],
        sums: &Sums<S>,
        places: &[Self::Destination],
    ) {
        let mut numbers = [sums.one; 5];
        for (number, &bits) in numbers.iter_mut().zip(&self.assumed.0) {
            *number = S::f32s::splat(simd, f32::from_bits(bits));
        }
        let [weights @ .., max_speed, max_force] = numbers;
        let ([_, velocity], directions) =
            (load_motions(simd, members), [sums.away, sums.heading, sums.centre]);
        let force =
            BoidParamLanes { weights, max_speed, max_force }.force(simd, directions, velocity);
        let (forces, velocities) = (force.to_pairs(), velocity.to_pairs());
        for (lane, [force, assumed]) in places[..S::f32s::LEN].iter().enumerate() {
            force.set(forces[lane]);
            assumed.set(velocities[lane]);
        }
    }
}
