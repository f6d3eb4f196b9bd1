//! Keyed, counter-based random number streams.
//!
//! With one shared generator, results would depend on the order in which systems, agents and
//! threads draw from it. Instead, each use creates its own short-lived [`Stream`] from a key: the
//! run's [`Seed`], a string that names the purpose, the step, and the agent's [`Id`]. The same key
//! always gives the same numbers, so there is no generator state to share or to save, and a new use
//! of randomness does not disturb the existing ones.
//!
//! The generator is SplitMix64. Its state is a counter that advances by a fixed odd increment, and
//! each output is a hash of that counter, so a stream can skip ahead in constant time. The parts of
//! the key are mixed, one after another, through the same hash to give the counter's first value.

use std::convert::Infallible;
use std::f32::consts::TAU;
use std::ops::Range;

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_math::{Rect, Vec2, Vec3, vec2};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

use crate::{Clock, Id, math};

/// SplitMix64's counter increment: 2⁶⁴ divided by the golden ratio, which rounds down to an odd
/// number.
const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// The seed from which all of a run's random numbers are derived.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
pub struct Seed(pub u64);

impl Default for Seed {
    fn default() -> Self {
        Self(1)
    }
}

/// A system parameter that creates random [`Stream`]s keyed by seed, purpose, step and agent.
///
/// No stream affects another, so results do not depend on the order in which agents draw, or on the
/// thread they draw on.
#[derive(SystemParam)]
pub struct Random<'w> {
    seed: Res<'w, Seed>,
    clock: Res<'w, Clock>,
}

impl Random<'_> {
    /// The stream for one purpose and agent in the current step.
    ///
    /// `purpose` is any string that names this use of randomness. Asking again with the same
    /// arguments in the same step repeats the same numbers, so give each use its own purpose.
    #[inline]
    pub fn stream(&self, purpose: &str, agent: Id) -> Stream {
        Stream::keyed(self.seed.0, purpose, self.clock.step, agent)
    }

    /// A function that gives [`stream`](Self::stream) for any agent. The seed, purpose and step are
    /// hashed only once, which is faster in a loop over many agents.
    #[doc(hidden)]
    #[inline]
    pub fn streams(&self, purpose: &str) -> impl Fn(Id) -> Stream + Copy + use<> {
        let shared = Stream::shared_key(self.seed.0, purpose, self.clock.step);
        move |agent| Stream::for_agent(shared, agent)
    }

    /// A stream for one purpose and agent that is the same in every step, for an agent's permanent
    /// traits.
    #[inline]
    pub fn fixed_stream(&self, purpose: &str, agent: Id) -> Stream {
        Stream::keyed(self.seed.0, purpose, u64::MAX, agent)
    }
}

/// A stream of random numbers from a SplitMix64 generator (Steele, Lea and Flood, 2014).
///
/// The output of its own methods never changes between releases. It also implements `Rng` of `rand`
/// 0.10, whose distributions make no such promise.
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
    /// Creates a stream from a seed alone, for use outside a world, where there is no [`Random`].
    pub fn seeded(seed: u64) -> Self {
        Self::keyed(seed, "", 0, Id(0))
    }

    /// Creates the stream that [`Random::stream`] gives for this seed, purpose, step and agent.
    #[doc(hidden)]
    #[inline]
    pub fn keyed(seed: u64, purpose: &str, step: u64, agent: Id) -> Self {
        Self::for_agent(Self::shared_key(seed, purpose, step), agent)
    }

    /// Hashes the parts of the key that all agents share.
    #[doc(hidden)]
    #[inline]
    pub fn shared_key(seed: u64, purpose: &str, step: u64) -> u64 {
        let purpose = xxhash_rust::xxh3::xxh3_64(purpose.as_bytes());
        let mut stream = Self { state: seed };
        for key in [purpose, step] {
            stream.state = stream.bits() ^ key;
        }
        stream.bits()
    }

    /// Creates a stream by mixing an agent's id into a [`shared_key`](Self::shared_key).
    #[inline]
    fn for_agent(shared_key: u64, agent: Id) -> Self {
        Self { state: Self { state: shared_key ^ agent.0 }.bits() }
    }

    /// A copy of the stream, skipped ahead in constant time by `draws` calls of
    /// [`bits`](Self::bits).
    #[inline]
    pub fn after(&self, draws: u64) -> Self {
        Self { state: self.state.wrapping_add(draws.wrapping_mul(GOLDEN_GAMMA)) }
    }

    /// Draws 64 uniformly random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(GOLDEN_GAMMA);
        let mut bits = self.state;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// Draws a uniform `f32` from 0 up to but not including 1, with 24 random bits.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    /// Draws a uniform `f64` from 0 up to but not including 1, with 53 random bits.
    #[inline]
    pub fn fine_unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1_u64 << 53) as f64
    }

    /// Returns `true` with the given probability. It draws 53 bits, so that very small
    /// probabilities are honoured too.
    #[inline]
    pub fn chance(&mut self, probability: f32) -> bool {
        self.fine_unit() < f64::from(probability)
    }

    /// Draws a uniform integer from 0 up to but not including `count`. Returns 0 if `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        // Multiply-shift range reduction. With no rejection step, it always takes one draw, and its
        // bias is at most `count` / 2⁶⁴.
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// Draws a normally distributed number with mean 0 and standard deviation 1, by the Box–Muller
    /// transform.
    pub fn normal(&mut self) -> f32 {
        (-2.0 * libm::logf(1.0 - self.unit())).sqrt() * self.direction().x
    }

    /// Puts `items` in a uniformly random order, by the Fisher–Yates shuffle.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Draws a uniform number from `range`.
    #[inline]
    pub fn range(&mut self, range: Range<f32>) -> f32 {
        range.start + (range.end - range.start) * self.unit()
    }

    /// Draws a uniformly distributed point in the rectangle `area`.
    pub fn point_in(&mut self, area: Rect) -> Vec2 {
        vec2(self.range(area.min.x..area.max.x), self.range(area.min.y..area.max.y))
    }

    /// Draws a unit vector in a uniformly random direction.
    pub fn direction(&mut self) -> Vec2 {
        math::direction(self.range(0.0..TAU))
    }

    /// Draws a unit vector in a uniformly random direction in three dimensions.
    pub fn direction_3d(&mut self) -> Vec3 {
        // On a sphere, height is uniformly distributed (Archimedes' hat-box theorem).
        let z = self.range(-1.0..1.0);
        (self.direction() * (1.0 - z * z).sqrt()).extend(z)
    }

    /// Draws a uniformly distributed point in the ball of radius 1 around the origin.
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
