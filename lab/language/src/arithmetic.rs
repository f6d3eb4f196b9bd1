//! Operations on single numbers, as Python defines them. Each gives the same bits on any machine.

use biotope_engine::canvas::Colour;
use biotope_engine::math::direction_in_turns;
use biotope_engine::prelude::Vec2;

/// The cosine and sine. It has no branches, so that it vectorises.
#[inline(always)]
pub(crate) fn direction(angle: f32) -> Vec2 {
    // Adding this rounds to a whole number.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let turns = f64::from(angle) * (1.0 / std::f64::consts::TAU);
    direction_in_turns((turns - ((turns + ROUNDER) - ROUNDER)) as f32)
}

/// With the sign of the divisor, and always smaller than it.
pub(crate) fn modulo(a: f32, b: f32) -> f32 {
    let rest = remainder(a.into(), b.into()) as f32;
    if rest == b { b.abs().next_down().copysign(b) } else { rest }
}

pub(crate) fn floor_divide(a: f32, b: f32) -> f32 {
    (f64::from(a) / f64::from(b)).floor() as f32
}

fn remainder(a: f64, b: f64) -> f64 {
    let quotient = (a / b).floor();
    // Below this, the product of the quotient and a float's 24 bits is exact.
    if quotient.abs() < f64::from(1 << 28) {
        return a - quotient * b;
    }
    let rest = libm::fmod(a, b);
    if rest * b < 0.0 { rest + b } else { rest }
}

#[inline(always)]
pub(crate) fn floor_divide_int(a: i32, b: i32) -> i32 {
    // Doubles divide these exactly enough, and unlike integers they do so in vectors.
    (f64::from(a) / f64::from(b)).floor() as i32
}

#[inline(always)]
pub(crate) fn modulo_int(a: i32, b: i32) -> i32 {
    if b == -1 { 0 } else { a.wrapping_sub(floor_divide_int(a, b).wrapping_mul(b)) }
}

/// It saturates, as no loop gets that far.
pub(crate) fn range_length(start: i32, stop: i32, stride: i32) -> i32 {
    ((f64::from(stop) - f64::from(start)) / f64::from(stride)).ceil().max(0.0) as i32
}

/// The arithmetic of `Arena::offset`. It is right for offsets of up to one and a half sizes.
#[inline(always)]
pub(crate) fn shortest(offset: f32, size: f32) -> f32 {
    offset - if offset.abs() > 0.5 * size { size.copysign(offset) } else { 0.0 }
}

/// The same for any offset.
pub(crate) fn shortest_from_afar(offset: f32, size: f32) -> f32 {
    shortest(if offset.abs() > size { libm::fmodf(offset, size) } else { offset }, size)
}

pub(crate) fn colour(word: u32) -> Colour {
    Colour(word.to_le_bytes())
}

pub(crate) fn colour_word(colour: Colour) -> u32 {
    u32::from_le_bytes(colour.0)
}

pub(crate) fn rgb(channels: [f32; 3]) -> u32 {
    let [red, green, blue] = channels.map(|share| (share * 255.0 + 0.5) as u8);
    colour_word(Colour([red, green, blue, 255]))
}

/// A little short of full saturation, so that it sits well with the palette.
pub(crate) fn hue(turn: f32) -> u32 {
    rgb([0.0, 1.0 / 3.0, 2.0 / 3.0].map(|peak| {
        let phase = turn - peak;
        let distance = (phase - phase.round_ties_even()).abs();
        0.25 + 0.7 * (2.0 - 6.0 * distance).clamp(0.0, 1.0)
    }))
}

/// Perlin's gradient noise, with gradients that are hashed from `key` and each corner.
pub(crate) fn noise(key: u32, point: [f32; 3]) -> f32 {
    // It is zero at the corners, which whole coordinates would otherwise always hit.
    const SHIFT: [f64; 3] = [0.37, 0.61, 0.43];
    let point = [0, 1, 2].map(|axis| f64::from(point[axis]) + SHIFT[axis]);
    let corner = point.map(|along| along.floor() as i64 as u32);
    let share = point.map(|along| (along - along.floor()) as f32);
    let fade = share.map(|t| t * t * t * (t * (t * 6.0 - 15.0) + 10.0));
    let mut sum = 0.0;
    for far in 0..8_u32 {
        let side = [0, 1, 2].map(|axis| far >> axis & 1);
        let hash =
            (0..3).fold(key, |hash, axis| scramble(hash ^ corner[axis].wrapping_add(side[axis])));
        let (mut weight, mut slope) = (1.0, 0.0);
        for axis in 0..3 {
            weight *= if side[axis] == 1 { fade[axis] } else { 1.0 - fade[axis] };
            let gradient = (hash >> (10 * axis) & 1023) as f32 / 511.5 - 1.0;
            slope += gradient * (share[axis] - side[axis] as f32);
        }
        sum += weight * slope;
    }
    (sum * 1.6).clamp(-1.0, 1.0)
}

/// MurmurHash3's finaliser.
fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ bits >> 16).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    bits ^ bits >> 16
}
