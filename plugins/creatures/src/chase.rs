//! The chase task, in which a creature pursues a target that moves whenever it is reached.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// The distance along x within which a creature's centre has reached its target, in world units.
pub(crate) const REACH: f32 = 25.0;

/// The range of distances from the creature at which a target appears, in world units.
const TARGET_DISTANCES: std::ops::Range<f32> = 140.0..260.0;

/// The probability that the next target is in the opposite direction to the previous one.
const REVERSAL_CHANCE: f32 = 0.7;

/// The x coordinate of a creature's target, in world units. The creature's [`Brain`](crate::Brain)
/// senses the direction to it.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
pub struct CreatureTarget(pub f32);

/// Places a creature's [`CreatureTarget`] at random, and moves it each time the creature reaches
/// it.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(CreaturesPlugin);
/// let world = app.world_mut();
/// let hound = Body::from_toml(animals::HOUND)?.spawn(world, 1);
/// world.entity_mut(hound).insert(Chase::default());
///
/// world.run_schedule(Step);
/// assert!(world.get::<CreatureTarget>(hound).unwrap().0.abs() > 100.0);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(CreatureTarget)]
pub struct Chase {
    /// The number of targets reached so far.
    catches: u32,
    /// The signed distance from the creature's centre at which the current target appeared, in
    /// world units. It is 0 until the first target is placed.
    offset: f32,
}

impl Chase {
    /// Places the first target, or the next one if the creature's centre at `x` has reached it.
    ///
    /// The positions are determined by the seed `noise`. Consecutive seeds start on opposite sides,
    /// so two trials test both directions.
    #[inline]
    pub(crate) fn update(&mut self, x: f32, target: &mut f32, noise: u64) {
        let is_first = self.offset == 0.0;
        if is_first || (*target - x).abs() < REACH {
            self.catches = self.catches.saturating_add((!is_first).into());
            let mut stream = Stream::seeded(!noise).after(2 * u64::from(self.catches));
            let is_right = match is_first {
                true => noise.is_multiple_of(2),
                false => (self.offset > 0.0) != stream.chance(REVERSAL_CHANCE),
            };
            self.offset = stream.range(TARGET_DISTANCES) * if is_right { 1.0 } else { -1.0 };
            *target = x + self.offset;
        }
    }

    /// Returns the number of targets caught, and the fraction of the distance to the current one
    /// that has been covered. The fraction is negative if the creature has moved away.
    pub(crate) fn progress(&self, x: f32, target: f32) -> (u32, f32) {
        let left = ((target - x).abs() - REACH).max(0.0) / (self.offset.abs() - REACH).max(1.0);
        (self.catches, 1.0 - left)
    }
}
