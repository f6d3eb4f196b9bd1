//! Vector arithmetic that gives the same bits on every machine.
//!
//! The standard library's trigonometry is the platform's own, so simulations use these instead.

use bevy_math::{Vec2, vec2};

/// `vector` shortened to `longest` if it is longer.
#[inline(always)]
pub fn limit(vector: Vec2, longest: f32) -> Vec2 {
    let length = vector.length();
    vector * if length > longest { longest / length } else { 1.0 }
}

/// `vector` scaled to `length`; zero stays zero.
#[inline(always)]
pub fn with_length(vector: Vec2, length: f32) -> Vec2 {
    let now = vector.length();
    vector * if now > 0.0 { length / now } else { 0.0 }
}

/// The unit vector at `angle` radians anticlockwise from the x axis.
#[inline]
pub fn direction(angle: f32) -> Vec2 {
    let (sine, cosine) = libm::sincosf(angle);
    vec2(cosine, sine)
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
