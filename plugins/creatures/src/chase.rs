//! Targets, and the chase in which a target moves on whenever it is reached.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// A creature has reached a target when its centre is this near along x, in world units.
pub(crate) const REACH: f32 = 25.0;

/// How far from the creature a target appears, in world units.
const SPANS: std::ops::Range<f32> = 140.0..260.0;

/// The chance that the next target is on the other side.
const REVERSAL: f32 = 0.7;

/// The x coordinate that a creature's [`Brain`](crate::Brain) senses the way to, in world units.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
pub struct CreatureTarget(pub f32);

/// Places a creature's [`CreatureTarget`] at random, and again each time that it is reached.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(CreatureTarget)]
pub struct Chase {
    catches: u32,
    /// Where the present target appeared, from the creature's centre. It is 0 before the first.
    offset: f32,
}

impl Chase {
    /// Moves the target if a creature whose centre is at `x` has reached it. The places follow from the
    /// creature's noise stream. Successive streams start on opposite sides, so that two trials test both.
    #[inline]
    pub(crate) fn update(&mut self, x: f32, target: &mut f32, noise: u64) {
        let is_first = self.offset == 0.0;
        if is_first || (*target - x).abs() < REACH {
            self.catches = self.catches.saturating_add((!is_first).into());
            let mut stream = Stream::seeded(!noise).after(2 * u64::from(self.catches));
            let is_right = match is_first {
                true => noise.is_multiple_of(2),
                false => (self.offset > 0.0) != stream.chance(REVERSAL),
            };
            self.offset = stream.range(SPANS) * if is_right { 1.0 } else { -1.0 };
            *target = x + self.offset;
        }
    }

    /// The targets that have been caught, and the share of the way to the present one that has been covered.
    pub(crate) fn progress(&self, x: f32, target: f32) -> (u32, f32) {
        let left = ((target - x).abs() - REACH).max(0.0) / (self.offset.abs() - REACH).max(1.0);
        (self.catches, 1.0 - left)
    }
}
