//! Two-dimensional vector arithmetic for SIMD kernels, with one agent in each lane.
//!
//! Each lane's result is bit for bit what the scalar functions in [`math`](crate::math) give, so a
//! kernel can process whole SIMD vectors here and the remaining agents with scalar code.

use std::ops::{Add, Mul, Sub};

use bevy_math::Vec2;
use fearless_simd::prelude::*;

/// The number of `f32` lanes at the widest SIMD level.
pub const MAX_LANES: usize = 16;

/// A two-dimensional vector in each SIMD lane, in structure-of-arrays form.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    /// The x component of each lane's vector.
    pub x: S::f32s,
    /// The y component of each lane's vector.
    pub y: S::f32s,
}

impl<S: Simd> Lanes<S> {
    /// Broadcasts `vector` to every lane.
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec2) -> Self {
        Self { x: S::f32s::splat(simd, vector.x), y: S::f32s::splat(simd, vector.y) }
    }

    /// Loads `vector(&items[i])` into each lane `i`. Panics if there are fewer items than lanes.
    #[inline(always)]
    pub fn gather<T>(simd: S, items: &[T], vector: impl Fn(&T) -> Vec2) -> Self {
        let (mut pairs, lanes) = ([[0.0; 2]; MAX_LANES], S::f32s::LEN);
        let items = &items[..lanes];
        for lane in 0..lanes {
            pairs[lane] = vector(&items[lane]).to_array();
        }
        let (low, high) = pairs.as_flattened()[..2 * lanes].split_at(lanes);
        let (x, y) = S::f32s::from_slice(simd, low).deinterleave(S::f32s::from_slice(simd, high));
        Self { x, y }
    }

    /// Each lane's vector as `[x, y]`. Entries beyond this level's lane count are zero.
    #[inline(always)]
    pub fn to_pairs(self) -> [[f32; 2]; MAX_LANES] {
        let (mut pairs, (low, high)) = ([[0.0; 2]; MAX_LANES], self.x.interleave(self.y));
        let (numbers, lanes) = (pairs.as_flattened_mut(), S::f32s::LEN);
        low.store_slice(&mut numbers[..lanes]);
        high.store_slice(&mut numbers[lanes..2 * lanes]);
        pairs
    }

    /// Calls `store` with `items[i]` and the vector in lane `i`, for each lane. Panics if there are
    /// fewer items than lanes.
    #[inline(always)]
    pub fn scatter<T>(self, items: &mut [T], store: impl Fn(&mut T, Vec2)) {
        let (pairs, items) = (self.to_pairs(), &mut items[..S::f32s::LEN]);
        for lane in 0..S::f32s::LEN {
            store(&mut items[lane], pairs[lane].into());
        }
    }

    /// The dot product in each lane.
    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.x * other.x + self.y * other.y
    }

    /// Takes `self` in the lanes where `mask` is set, and `others` in the rest.
    #[inline(always)]
    pub fn select(self, mask: S::mask32s, others: Self) -> Self {
        Self { x: mask.select(self.x, others.x), y: mask.select(self.y, others.y) }
    }

    /// Clamps the length of each lane's vector to at most `max_length`.
    #[inline(always)]
    pub fn limit(self, max_length: S::f32s) -> Self {
        let length = self.dot(self).sqrt();
        (self * (max_length / length)).select(length.simd_gt(max_length), self)
    }

    /// Scales each lane's vector to `length`. A zero vector stays zero.
    #[inline(always)]
    pub fn with_length(self, length: S::f32s) -> Self {
        let square = self.dot(self);
        self * keep::<S>(square.simd_gt(0.0), length / square.sqrt())
    }

    /// Wraps each lane's offset to the shortest equivalent in a wrapping arena of `size`, as
    /// [`Arena::offset`](crate::Arena::offset) does.
    #[inline(always)]
    pub fn shortest(self, size: Self) -> Self {
        Self { x: shortest::<S>(self.x, size.x), y: shortest::<S>(self.y, size.y) }
    }
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<S: Simd> Mul<S::f32s> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: S::f32s) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// Loads `number(&items[i])` into each lane `i`. Panics if there are fewer items than lanes.
#[inline(always)]
pub fn gather<S: Simd, T>(simd: S, items: &[T], number: impl Fn(&T) -> f32) -> S::f32s {
    let (mut numbers, items) = ([0.0; MAX_LANES], &items[..S::f32s::LEN]);
    for lane in 0..S::f32s::LEN {
        numbers[lane] = number(&items[lane]);
    }
    S::f32s::from_slice(simd, &numbers[..S::f32s::LEN])
}

/// Splits `count` rows into whole SIMD vectors. Returns the number of rows that these cover, and
/// the first row of each vector. The remaining rows are left to the caller.
#[inline(always)]
pub fn whole_vectors<S: Simd>(_: S, count: usize) -> (usize, impl Iterator<Item = usize>) {
    let lanes = S::f32s::LEN;
    (count / lanes * lanes, (0..count / lanes).map(move |vector| vector * lanes))
}

/// Keeps `value` in the lanes where `mask` is set, and zeroes the rest.
#[inline(always)]
pub fn keep<S: Simd>(mask: S::mask32s, value: S::f32s) -> S::f32s {
    S::f32s::from_bits(value.to_bits() & mask.to_vector().bitcast::<S::u32s>())
}

/// Wraps offsets along one axis of length `size` to the shortest equivalent (the minimum-image
/// convention).
#[inline(always)]
fn shortest<S: Simd>(offset: S::f32s, size: S::f32s) -> S::f32s {
    offset - keep::<S>(offset.abs().simd_gt(size * 0.5), size.copysign(offset))
}
