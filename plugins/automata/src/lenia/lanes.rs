//! A four-lane vector that implements the scalar traits that `rustfft` requires.
//!
//! The FFT library's own SIMD paths round differently from one processor to the next. Given this
//! type it takes its portable path on all of them, and still transforms four lines at once.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use rustfft::num_complex::Complex;
use rustfft::num_traits::{FromPrimitive, Num, One, Signed, Zero};

pub(super) const LANES: usize = 4;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(16))]
pub(super) struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self([value; LANES])
    }
}

/// Transposes a 4 × 4 block: lane i of item j becomes lane j of item i.
#[inline(always)]
pub(super) fn transposed(square: &[Complex<Lanes>; LANES]) -> [Complex<Lanes>; LANES] {
    from_fn(|lane| Complex {
        re: Lanes(from_fn(|item| square[item].re.0[lane])),
        im: Lanes(from_fn(|item| square[item].im.0[lane])),
    })
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(from_fn(|lane| -self.0[lane]))
    }
}

impl Zero for Lanes {
    #[inline(always)]
    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        *self == Self::default()
    }
}

impl One for Lanes {
    fn one() -> Self {
        Self::splat(1.0)
    }
}

impl Num for Lanes {
    type FromStrRadixErr = <f32 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f32::from_str_radix(text, radix).map(Self::splat)
    }
}

impl Signed for Lanes {
    fn abs(&self) -> Self {
        Self(self.0.map(f32::abs))
    }

    fn abs_sub(&self, other: &Self) -> Self {
        Self((*self - *other).0.map(|lane| lane.max(0.0)))
    }

    fn signum(&self) -> Self {
        Self(self.0.map(f32::signum))
    }

    fn is_positive(&self) -> bool {
        self.0.iter().all(|&lane| lane > 0.0)
    }

    fn is_negative(&self) -> bool {
        self.0.iter().all(|&lane| lane < 0.0)
    }
}

impl FromPrimitive for Lanes {
    #[inline(always)]
    fn from_i64(value: i64) -> Option<Self> {
        Some(Self::splat(value as f32))
    }

    #[inline(always)]
    fn from_u64(value: u64) -> Option<Self> {
        Some(Self::splat(value as f32))
    }

    #[inline(always)]
    fn from_f64(value: f64) -> Option<Self> {
        Some(Self::splat(value as f32))
    }
}
