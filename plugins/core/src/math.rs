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

/// The unit vector along `velocity`; the x axis for an agent at rest.
#[inline]
pub fn heading(velocity: Vec2) -> Vec2 {
    let speed = velocity.length();
    if speed > 1e-12 { velocity / speed } else { Vec2::X }
}

/// The same in three dimensions. An agent at rest faces Bevy's forward, which is -z.
#[inline]
pub fn heading_3d(velocity: Vec3) -> Vec3 {
    let speed = velocity.length();
    if speed > 1e-12 { velocity / speed } else { Vec3::NEG_Z }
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
    fn a_direction_in_turns_is_the_cosine_and_sine() {
        let near = (-40_000..40_000).map(|n| n as f32 / 9973.0);
        for turns in near.chain([0.125, 0.25, -0.5, 0.75, 999_999.25, -999_999.9]) {
            let exact = bevy_math::DVec2::from_angle(f64::from(turns) * std::f64::consts::TAU);
            assert!(direction_in_turns(turns).as_dvec2().abs_diff_eq(exact, 2e-7), "{turns}");
        }
    }
}
