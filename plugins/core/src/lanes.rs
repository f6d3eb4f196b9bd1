//! Vector arithmetic with one agent in each SIMD lane. Each lane gets the bits that
//! [`math`](crate::math) would give.

use std::ops::{Add, Mul, Sub};

use bevy_math::Vec2;
use fearless_simd::prelude::*;

/// The most lanes that any SIMD level has.
pub const MAX_LANES: usize = 16;

/// A vector in each lane.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    /// Each lane's x.
    pub x: S::f32s,
    /// Each lane's y.
    pub y: S::f32s,
}

impl<S: Simd> Lanes<S> {
    /// The same vector in all.
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec2) -> Self {
        Self { x: S::f32s::splat(simd, vector.x), y: S::f32s::splat(simd, vector.y) }
    }

    /// A vector of each of the first items. There must be one for each lane.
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

    /// Each lane's x and y.
    #[inline(always)]
    pub fn to_pairs(self) -> [[f32; 2]; MAX_LANES] {
        let (mut pairs, (low, high)) = ([[0.0; 2]; MAX_LANES], self.x.interleave(self.y));
        let (numbers, lanes) = (pairs.as_flattened_mut(), S::f32s::LEN);
        low.store_slice(&mut numbers[..lanes]);
        high.store_slice(&mut numbers[lanes..2 * lanes]);
        pairs
    }

    /// Gives each of the first items its lane's vector. There must be one for each lane.
    #[inline(always)]
    pub fn scatter<T>(self, items: &mut [T], give: impl Fn(&mut T, Vec2)) {
        let (pairs, items) = (self.to_pairs(), &mut items[..S::f32s::LEN]);
        for lane in 0..S::f32s::LEN {
            give(&mut items[lane], pairs[lane].into());
        }
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.x * other.x + self.y * other.y
    }

    /// These vectors in the lanes of `mask`, and `others` elsewhere.
    #[inline(always)]
    pub fn select(self, mask: S::mask32s, others: Self) -> Self {
        Self { x: mask.select(self.x, others.x), y: mask.select(self.y, others.y) }
    }

    /// Shortened to `longest` where they are longer.
    #[inline(always)]
    pub fn limit(self, longest: S::f32s) -> Self {
        let length = self.dot(self).sqrt();
        (self * (longest / length)).select(length.simd_gt(longest), self)
    }

    /// Scaled to `length`; zero stays zero.
    #[inline(always)]
    pub fn with_length(self, length: S::f32s) -> Self {
        let square = self.dot(self);
        self * keep::<S>(square.simd_gt(0.0), length / square.sqrt())
    }

    /// These offsets the shortest way round an arena of `size`, as [`Arena::offset`](crate::Arena::offset) has it.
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

/// A number of each of the first items. There must be one for each lane.
#[inline(always)]
pub fn gather<S: Simd, T>(simd: S, items: &[T], number: impl Fn(&T) -> f32) -> S::f32s {
    let (mut numbers, items) = ([0.0; MAX_LANES], &items[..S::f32s::LEN]);
    for lane in 0..S::f32s::LEN {
        numbers[lane] = number(&items[lane]);
    }
    S::f32s::from_slice(simd, &numbers[..S::f32s::LEN])
}

/// How many of `count` rows fill whole vectors, and the first row of each of those vectors.
#[inline(always)]
pub fn whole_vectors<S: Simd>(_: S, count: usize) -> (usize, impl Iterator<Item = usize>) {
    let lanes = S::f32s::LEN;
    (count / lanes * lanes, (0..count / lanes).map(move |vector| vector * lanes))
}

/// `value` in the lanes of `mask`, and zero in the others.
#[inline(always)]
pub fn keep<S: Simd>(mask: S::mask32s, value: S::f32s) -> S::f32s {
    S::f32s::from_bits(value.to_bits() & mask.to_vector().bitcast::<S::u32s>())
}

#[inline(always)]
fn shortest<S: Simd>(offset: S::f32s, size: S::f32s) -> S::f32s {
    offset - keep::<S>(offset.abs().simd_gt(size * 0.5), size.copysign(offset))
}
