//! An abstraction over `f32` and SIMD vectors, so that the physics is written once for both.
//!
//! Only operations that IEEE 754 rounds exactly are offered, so a lane's result never depends on
//! the vector's width.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use fearless_simd::prelude::*;

/// The number of `f32` lanes in the widest supported instruction set.
pub(crate) const MAX_LANES: usize = 16;

/// An `f32` for each creature in a batch.
///
/// Constructors take `self` only to obtain the SIMD token, and ignore its value. That is why many
/// functions have a `zero` argument.
pub(crate) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A boolean for each lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// The number of lanes.
    const WIDTH: usize;

    /// Creates a vector by calling `value` with each lane's index.
    fn map_lanes(self, value: impl Fn(usize) -> f32) -> Self;
    /// Creates a vector with `value` in every lane.
    fn splat(self, value: f32) -> Self;
    fn lane(self, lane: usize) -> f32;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn lt(self, other: Self) -> Self::Mask;
    /// Takes `other` in the lanes where `mask` is true, and `self` in the rest.
    fn select(self, mask: Self::Mask, other: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        other.select(other.lt(self), self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        other.select(self.lt(other), self)
    }

    /// Clamps each lane to the range from −1 to 1.
    #[inline(always)]
    fn clamp_signed_unit(self) -> Self {
        self.max(self.splat(-1.0)).min(self.splat(1.0))
    }

    /// Returns a mask that is false in every lane.
    #[inline(always)]
    fn false_mask(self) -> Self::Mask {
        self.splat(0.0).lt(self.splat(0.0))
    }
}

impl Lanes for f32 {
    type Mask = bool;

    const WIDTH: usize = 1;

    fn map_lanes(self, value: impl Fn(usize) -> f32) -> Self {
        value(0)
    }

    fn splat(self, value: f32) -> Self {
        value
    }

    fn lane(self, _: usize) -> f32 {
        self
    }

    fn sqrt(self) -> Self {
        f32::sqrt(self)
    }

    fn abs(self) -> Self {
        f32::abs(self)
    }

    fn lt(self, other: Self) -> bool {
        self < other
    }

    fn select(self, mask: bool, other: Self) -> Self {
        if mask { other } else { self }
    }

    fn any(mask: bool) -> bool {
        mask
    }
}

/// The native-width `f32` vector of the instruction set `S`.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd>(S::f32s);

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(S::f32s::splat(simd, 0.0))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Simd> $name for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Lanes for Wide<S> {
    type Mask = S::mask32s;

    const WIDTH: usize = S::f32s::LEN;

    #[inline(always)]
    fn map_lanes(self, value: impl Fn(usize) -> f32) -> Self {
        Self(S::f32s::from_fn(self.0.token(), value))
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        Self(S::f32s::splat(self.0.token(), value))
    }

    #[inline(always)]
    fn lane(self, lane: usize) -> f32 {
        self.0[lane]
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn select(self, mask: Self::Mask, other: Self) -> Self {
        Self(mask.select(other.0, self.0))
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }
}
