//! Vector arithmetic and trigonometry that give bit-identical results on every machine.
//!
//! The standard library's trigonometry calls the platform's maths library, whose rounding varies.
//! Code that changes a simulation's state uses these functions instead, which rely on `libm` or on
//! fixed polynomials.

use std::ops::{Add, Div, Mul, Neg, Sub};

use bevy_math::{Vec2, Vec3, vec2};

/// The operations shared by `Vec2` and `Vec3`, for code that is generic over two and three
/// dimensions.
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

    /// The Euclidean length of the vector.
    #[inline(always)]
    fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    /// The vector with its length clamped to at most `max_length`.
    #[must_use]
    #[inline(always)]
    fn limit(self, max_length: f32) -> Self {
        let length = self.length();
        self * if length > max_length { max_length / length } else { 1.0 }
    }

    /// The vector scaled to `length`. A zero vector stays zero.
    #[must_use]
    #[inline(always)]
    fn with_length(self, length: f32) -> Self {
        let current = self.length();
        self * if current > 0.0 { length / current } else { 0.0 }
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

/// Clamps the length of `vector` to at most `max_length`.
#[inline(always)]
pub fn limit(vector: Vec2, max_length: f32) -> Vec2 {
    vector.limit(max_length)
}

/// Scales `vector` to `length`. A zero vector stays zero.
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

/// A branch-free [`direction`], so that a loop over it vectorises. The result is bit-identical for
/// angles within ±[`MAX_SMALL_ANGLE`] radians.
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
    // Range reduction: subtract 0, 1 or 2 quarter turns, to leave an angle within ±π/4.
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
    // Rotate back by the quarter turns, and mirror the result for a negative angle.
    let (x, y) = if is_past_one { (-sine, cosine) } else { (cosine, sine) };
    let (x, y) = if is_past_three { (-cosine, -sine) } else { (x, y) };
    vec2(x, y * 1_f32.copysign(angle))
}

/// The largest magnitude of angle, in radians, for which [`direction_of_small`] is valid.
#[doc(hidden)]
pub const MAX_SMALL_ANGLE: f32 = 3.9;

/// The unit vector at an angle given in turns (one turn is 2π radians), for up to a million turns
/// either way.
///
/// It is branch-free, and so several times faster than [`direction`] in a loop. Each component is
/// accurate to 2 × 10⁻⁷.
#[inline(always)]
pub fn direction_in_turns(turns: f32) -> Vec2 {
    // Adding 1.5 × 2²³ rounds to the nearest integer, and leaves it in the low bits of the
    // mantissa. Here that integer counts quarter turns.
    const ROUNDER: f32 = (3 << 22) as f32;
    let rounded = turns * 4.0 + ROUNDER;
    let rest = (turns * 4.0 - (rounded - ROUNDER)) * std::f32::consts::FRAC_PI_2;
    // Taylor series for the remaining angle, within ±π/4, evaluated by Horner's rule.
    let series = |terms: [f32; 5]| terms.iter().rfold(0.0, |sum, term| sum * (rest * rest) + term);
    let sine = series([1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0]) * rest;
    let cosine = series([1.0, -1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);

    // Rotate by the quarter turns, using bit operations: an odd count swaps sine and cosine, and
    // each changes sign every second quarter turn.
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

/// The speed, in world units per step, at or below which an agent is at rest and gets the default
/// heading.
#[doc(hidden)]
pub const MIN_HEADING_SPEED: f32 = 1e-12;

/// The unit vector along `velocity`; the x axis for an agent at rest.
#[inline]
pub fn heading(velocity: Vec2) -> Vec2 {
    let speed = velocity.length();
    if speed > MIN_HEADING_SPEED { velocity / speed } else { Vec2::X }
}

/// The unit vector along a three-dimensional `velocity`. An agent at rest faces -z, which is Bevy's
/// forward direction.
#[inline]
pub fn heading_3d(velocity: Vec3) -> Vec3 {
    let speed = velocity.length();
    if speed > MIN_HEADING_SPEED { velocity / speed } else { Vec3::NEG_Z }
}

/// The unit vector perpendicular to the unit vector `axis` that is closest in direction to
/// `toward`. If `toward` is parallel to `axis`, the result is an arbitrary perpendicular.
#[inline]
pub fn perpendicular(axis: Vec3, toward: Vec3) -> Vec3 {
    let across = toward - axis * toward.dot(axis);
    let is_distinct = across.length_squared() > toward.length_squared() * 1e-10;
    across.try_normalize().filter(|_| is_distinct).unwrap_or_else(|| axis.any_orthonormal_vector())
}

/// The cube root of `number`, identical on every platform.
#[inline]
pub fn cube_root(number: f32) -> f32 {
    libm::cbrtf(number)
}

/// The mean of `values`, or 0 if there are none. Each value's magnitude must be below 8 × 10⁹.
///
/// The sum is in fixed point with 30 fractional bits (about nine decimal places), so the result
/// does not depend on the order of the values.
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
                let [actual, expected] = [direction_of_small(angle), direction(angle)]
                    .map(|vector| vector.to_array().map(f32::to_bits));
                assert_eq!(actual, expected, "{angle}");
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
