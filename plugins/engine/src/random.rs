//! Random numbers that depend on nothing but their key.

use std::f32::consts::TAU;
use std::ops::Range;

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_math::{Rect, Vec2, vec2};

use crate::{Clock, Id, math};

/// The number from which all of a run's randomness follows.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
pub struct Seed(pub u64);

impl Default for Seed {
    fn default() -> Self {
        Self(1)
    }
}

/// Hands out random streams keyed by seed, purpose, step and agent. No stream affects another, so
/// the order in which agents draw, and the thread they draw on, make no difference.
#[derive(SystemParam)]
pub struct Random<'w> {
    seed: Res<'w, Seed>,
    clock: Res<'w, Clock>,
}

impl Random<'_> {
    /// The stream for one purpose and agent in this step.
    #[inline]
    pub fn stream(&self, purpose: &str, agent: Id) -> Stream {
        Stream::keyed(self.seed.0, purpose, self.clock.step, agent)
    }

    /// The stream for one purpose and agent that is the same in every step, for lasting traits.
    #[inline]
    pub fn fixed_stream(&self, purpose: &str, agent: Id) -> Stream {
        Stream::keyed(self.seed.0, purpose, u64::MAX, agent)
    }
}

/// A SplitMix64 generator (Steele, Lea and Flood, 2014). Its output never changes between releases.
#[derive(Debug, Clone)]
pub struct Stream {
    state: u64,
}

impl Stream {
    #[inline]
    pub(crate) fn keyed(seed: u64, purpose: &str, step: u64, agent: Id) -> Self {
        let purpose = xxhash_rust::xxh3::xxh3_64(purpose.as_bytes());
        let mut stream = Self { state: seed };
        for key in [purpose, step, agent.0] {
            stream.state = stream.bits() ^ key;
        }
        stream.state = stream.bits();
        stream
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.state;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// A uniform number from 0 up to but not including 1.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    /// A uniform number in a range.
    #[inline]
    pub fn range(&mut self, range: Range<f32>) -> f32 {
        range.start + (range.end - range.start) * self.unit()
    }

    /// A uniform point in a rectangle.
    pub fn point_in(&mut self, area: Rect) -> Vec2 {
        vec2(self.range(area.min.x..area.max.x), self.range(area.min.y..area.max.y))
    }

    /// A unit vector in a uniform direction.
    pub fn direction(&mut self) -> Vec2 {
        math::direction(self.range(0.0..TAU))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_published_splitmix64_sequence() {
        let mut stream = Stream { state: 1_234_567 };
        assert_eq!(stream.bits(), 6_457_827_717_110_365_317);
        assert_eq!(stream.bits(), 3_203_168_211_198_807_973);
        assert_eq!(stream.bits(), 9_817_491_932_198_370_423);
    }

    #[test]
    fn every_part_of_the_key_matters() {
        let keys = [(1, "a", 0, 0), (2, "a", 0, 0), (1, "b", 0, 0), (1, "a", 1, 0), (1, "a", 0, 1)];
        let draws: std::collections::HashSet<_> = keys
            .map(|(seed, purpose, step, id)| Stream::keyed(seed, purpose, step, Id(id)).bits())
            .into();
        assert_eq!(draws.len(), keys.len());
    }

    #[test]
    fn successive_agents_draw_uniformly_and_independently() {
        let mut bins = [0.0_f32; 100];
        let tenth = |id| (Stream::keyed(1, "test", 0, Id(id)).unit() * 10.0) as usize;
        for id in 0..20_000 {
            bins[tenth(2 * id) * 10 + tenth(2 * id + 1)] += 1.0;
        }
        let chi_squared: f32 = bins.iter().map(|n| (n - 200.0).powi(2) / 200.0).sum();
        // The 0.1% and 99.9% points for 99 degrees of freedom.
        assert!((61.0..148.0).contains(&chi_squared), "{chi_squared}");
    }
}
