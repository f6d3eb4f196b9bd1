//! Vector arithmetic that gives the same bits on every machine.
//!
//! The standard library's trigonometry is the platform's own, so simulations use these instead.

use std::ops::{Add, Div, Mul, Neg, Sub};

use bevy_math::{Vec2, Vec3, vec2};

/// A `Vec2` or a `Vec3`, for rules that are the same in two and three dimensions.
pub trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + Mul<f32, Output = Self>
    + Div<f32, Output = Self>
{
    /// The dot product.
    fn dot(self, other: Self) -> f32;

    /// Its length.
    #[inline(always)]
    fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    /// Shortened to `longest` if it is longer.
    #[must_use]
    #[inline(always)]
    fn limit(self, longest: f32) -> Self {
        let length = self.length();
        self * if length > longest { longest / length } else { 1.0 }
    }

    /// Scaled to `length`; zero stays zero.
    #[must_use]
    #[inline(always)]
    fn with_length(self, length: f32) -> Self {
        let now = self.length();
        self * if now > 0.0 { length / now } else { 0.0 }
    }
}

impl Vector for Vec2 {
    #[inline(always)]
    fn dot(self, other: Self) -> f32 {
        Self::dot(self, other)
    }
}

impl Vector for Vec3 {
    #[inline(always)]
    fn dot(self, other: Self) -> f32 {
        Self::dot(self, other)
    }
}

/// `vector` shortened to `longest` if it is longer.
#[inline(always)]
pub fn limit(vector: Vec2, longest: f32) -> Vec2 {
    vector.limit(longest)
}

/// `vector` scaled to `length`; zero stays zero.
#[inline(always)]
pub fn with_length(vector: Vec2, length: f32) -> Vec2 {
    vector.with_length(length)
}

/// The unit vector at `angle` radians anticlockwise from the x axis.
#[inline]
pub fn direction(angle: f32) -> Vec2 {
    let (sine, cosine) = libm::sincosf(angle);
    vec2(cosine, sine)
}

/// [`direction`], to the bit, for an angle of at most [`MAX_SMALL_ANGLE`] either way. It has no
/// branches, so that a loop over it becomes SIMD.
#[doc(hidden)]
#[inline(always)]
pub fn direction_of_small(angle: f32) -> Vec2 {
    use std::f32::consts::FRAC_PI_4;
    // The minimax coefficients of FreeBSD's single-precision sine and cosine, which `libm` uses.
    const SINE: [f64; 4] = [
        -0.166_666_666_416_265_24,
        8.333_329_385_889_463e-3,
        -1.983_933_483_609_663_2e-4,
        2.718_311_493_989_822e-6,
    ];
    const COSINE: [f64; 4] = [
        -0.499_999_997_251_031,
        4.166_662_332_373_906e-2,
        -1.388_676_377_460_993e-3,
        2.439_044_879_627_741e-5,
    ];
    let size = angle.abs();
    let (is_past_one, is_past_three) = (size >= FRAC_PI_4, size >= 3.0 * FRAC_PI_4);
    let quarters = f32::from(is_past_one) + f32::from(is_past_three);
    let rest = f64::from(size) - f64::from(quarters) * std::f64::consts::FRAC_PI_2;
    let square = rest * rest;
    let (cube, fourth) = (square * rest, square * square);
    let sine = (rest
        + cube * (SINE[0] + square * SINE[1])
        + cube * fourth * (SINE[2] + square * SINE[3])) as f32;
    let cosine = (1.0
        + square * COSINE[0]
        + fourth * COSINE[1]
        + fourth * square * (COSINE[2] + square * COSINE[3])) as f32;
    let (x, y) = if is_past_one { (-sine, cosine) } else { (cosine, sine) };
    let (x, y) = if is_past_three { (-cosine, -sine) } else { (x, y) };
    vec2(x, y * 1_f32.copysign(angle))
}

/// In radians.
#[doc(hidden)]
pub const MAX_SMALL_ANGLE: f32 = 3.9;

/// [`direction`] for an angle in whole turns, of which there may be up to a million either way.
/// It has no branches, so it is several times quicker in a loop. It is right to 2 × 10⁻⁷.
#[inline(always)]
pub fn direction_in_turns(turns: f32) -> Vec2 {
    // Adding this rounds to a whole number, which is left in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let rounded = turns * 4.0 + ROUNDER;
    let rest = (turns * 4.0 - (rounded - ROUNDER)) * std::f32::consts::FRAC_PI_2;
    let series = |terms: [f32; 5]| terms.iter().rfold(0.0, |sum, term| sum * (rest * rest) + term);
    let sine = series([1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0]) * rest;
    let cosine = series([1.0, -1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);

    // An odd quarter swaps the two, and each changes sign every second quarter.
    let (quarters, sine, cosine) = (rounded.to_bits(), sine.to_bits(), cosine.to_bits());
    let swap = (sine ^ cosine) & (quarters & 1).wrapping_neg();
    let signed = |bits: u32, quarters: u32| f32::from_bits(bits ^ swap ^ ((quarters & 2) << 30));
    vec2(signed(cosine, quarters.wrapping_add(1)), signed(sine, quarters))
}

/// The angle of `vector` in radians, from -π to π; 0 for the zero vector.
#[inline]
pub fn angle(vector: Vec2) -> f32 {
    libm::atan2f(vector.y, vector.x)
}

/// An agent that is no faster than this, in world units per step, is at rest.
#[doc(hidden)]
pub const MIN_HEADING_SPEED: f32 = 1e-12;

/// The unit vector along `velocity`; the x axis for an agent at rest.
#[inline]
pub fn heading(velocity: Vec2) -> Vec2 {
    let speed = velocity.length();
    if speed > MIN_HEADING_SPEED { velocity / speed } else { Vec2::X }
}

/// The same in three dimensions. An agent at rest faces Bevy's forward, which is -z.
#[inline]
pub fn heading_3d(velocity: Vec3) -> Vec3 {
    let speed = velocity.length();
    if speed > MIN_HEADING_SPEED { velocity / speed } else { Vec3::NEG_Z }
}

/// The unit vector at a right angle to the unit vector `axis` that is nearest to `toward`. If that
/// lies along the axis, it is any of them.
#[inline]
pub fn perpendicular(axis: Vec3, toward: Vec3) -> Vec3 {
    let across = toward - axis * toward.dot(axis);
    let is_distinct = across.length_squared() > toward.length_squared() * 1e-10;
    across.try_normalize().filter(|_| is_distinct).unwrap_or_else(|| axis.any_orthonormal_vector())
}

/// The cube root.
#[inline]
pub fn cube_root(number: f32) -> f32 {
    libm::cbrtf(number)
}

/// The mean of some numbers below 8 × 10⁹, or 0 if there are none. It is summed in fixed point, to
/// nine decimals, so the order of the numbers makes no difference.
pub fn mean(values: impl IntoIterator<Item = f32>) -> f64 {
    const SCALE: f32 = (1 << 30) as f32;
    let (mut sum, mut count) = (0_i128, 0_u32);
    for value in values {
        sum += i128::from((value * SCALE) as i64);
        count += 1;
    }
    sum as f64 / f64::from(SCALE) / f64::from(count.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_direction_of_a_small_angle_has_the_bits_of_libm() {
        let octants = (1..5).map(|octant| (octant as f32 * std::f32::consts::FRAC_PI_4).to_bits());
        let near_octants = octants.flat_map(|bits| bits - 100..bits + 100);
        for bits in (0..=MAX_SMALL_ANGLE.to_bits()).step_by(1009).chain(near_octants) {
            for angle in [f32::from_bits(bits), -f32::from_bits(bits)] {
                let [own, expected] = [direction_of_small(angle), direction(angle)]
                    .map(|vector| vector.to_array().map(f32::to_bits));
                assert_eq!(own, expected, "{angle}");
            }
        }
    }

    #[test]
    fn a_direction_in_turns_is_the_cosine_and_sine() {
        let near = (-40_000..40_000).map(|n| n as f32 / 9973.0);
        for turns in near.chain([0.125, 0.25, -0.5, 0.75, 999_999.25, -999_999.9]) {
            let exact = bevy_math::DVec2::from_angle(f64::from(turns) * std::f64::consts::TAU);
            assert!(direction_in_turns(turns).as_dvec2().abs_diff_eq(exact, 2e-7), "{turns}");
        }
    }
}
