//! Random numbers that depend on nothing but their key.

use std::convert::Infallible;
use std::f32::consts::TAU;
use std::ops::Range;

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_math::{Rect, Vec2, Vec3, vec2};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

use crate::{Clock, Id, math};

const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The number from which all of a run's randomness follows.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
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

    /// [`stream`](Self::stream) for many agents. What their keys share is worked out only once.
    #[doc(hidden)]
    #[inline]
    pub fn streams(&self, purpose: &str) -> impl Fn(Id) -> Stream + Copy + use<> {
        let shared = Stream::shared_key(self.seed.0, purpose, self.clock.step);
        move |agent| Stream::for_agent(shared, agent)
    }

    /// The stream for one purpose and agent that is the same in every step, for lasting traits.
    #[inline]
    pub fn fixed_stream(&self, purpose: &str, agent: Id) -> Stream {
        Stream::keyed(self.seed.0, purpose, u64::MAX, agent)
    }
}

/// A SplitMix64 generator (Steele, Lea and Flood, 2014). Its output never changes between releases.
/// It is also an `Rng` of `rand` 0.10, whose distributions make no such promise.
#[derive(Debug, Clone)]
pub struct Stream {
    state: u64,
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.bits() >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.bits())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

impl Stream {
    /// A stream for use outside a world, where there is no [`Random`].
    pub fn seeded(seed: u64) -> Self {
        Self::keyed(seed, "", 0, Id(0))
    }

    /// What [`Random::stream`] gives for this seed and step.
    #[doc(hidden)]
    #[inline]
    pub fn keyed(seed: u64, purpose: &str, step: u64, agent: Id) -> Self {
        Self::for_agent(Self::shared_key(seed, purpose, step), agent)
    }

    #[inline]
    fn shared_key(seed: u64, purpose: &str, step: u64) -> u64 {
        let purpose = xxhash_rust::xxh3::xxh3_64(purpose.as_bytes());
        let mut stream = Self { state: seed };
        for key in [purpose, step] {
            stream.state = stream.bits() ^ key;
        }
        stream.bits()
    }

    #[inline]
    fn for_agent(shared_key: u64, agent: Id) -> Self {
        Self { state: Self { state: shared_key ^ agent.0 }.bits() }
    }

    /// The stream as it will be after this many draws.
    #[inline]
    pub fn after(&self, draws: u64) -> Self {
        Self { state: self.state.wrapping_add(draws.wrapping_mul(STRIDE)) }
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(STRIDE);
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

    /// The same, with the 53 bits of a double.
    #[inline]
    pub fn fine_unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1_u64 << 53) as f64
    }

    /// True with this probability, however small.
    #[inline]
    pub fn chance(&mut self, probability: f32) -> bool {
        self.fine_unit() < f64::from(probability)
    }

    /// A uniform whole number from 0 up to but not including `count`; 0 if that is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// A normally distributed number with mean 0 and deviation 1.
    pub fn normal(&mut self) -> f32 {
        (-2.0 * libm::logf(1.0 - self.unit())).sqrt() * self.direction().x
    }

    /// Puts items in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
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

    /// A unit vector in a uniform direction in three dimensions.
    pub fn direction_3d(&mut self) -> Vec3 {
        let z = self.range(-1.0..1.0);
        (self.direction() * (1.0 - z * z).sqrt()).extend(z)
    }

    /// A uniform point in the ball of radius 1 round the origin.
    pub fn point_in_ball(&mut self) -> Vec3 {
        self.direction_3d() * math::cube_root(self.unit())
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
    fn normal_numbers_have_the_normal_moments() {
        let mut stream = Stream::seeded(1);
        let draws: Vec<f32> = (0..200_000).map(|_| stream.normal()).collect();
        for (power, expected) in [(1, 0.0), (2, 1.0), (3, 0.0), (4, 3.0)] {
            let moment = math::mean(draws.iter().map(|draw| draw.powi(power)));
            assert!((moment - expected).abs() < 0.02 * f64::from(power), "{power}: {moment}");
        }
    }

    #[test]
    fn every_order_of_a_shuffle_is_as_likely() {
        let (mut stream, mut counts) = (Stream::seeded(1), std::collections::HashMap::new());
        for _ in 0..60_000 {
            let mut items = [1, 2, 3];
            stream.shuffle(&mut items);
            *counts.entry(items).or_insert(0) += 1;
        }
        assert!(counts.values().all(|count| (9_600..10_400).contains(count)), "{counts:?}");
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
