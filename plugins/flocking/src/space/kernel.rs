//! The 3D neighbour kernel, with one boid in each SIMD lane.
//!
//! As in 2D, candidates are visited in slot order, and one that a lane cannot see adds exactly zero
//! to it, so each sum is bit-identical to that of a scalar loop. In 3D far more of the searched
//! volume is out of range, so candidates are filtered first. Separation involves few of them, and
//! has a separate loop.

use std::ops::Range;

use biotope_core::lanes::{MAX_LANES, keep};
use biotope_core::prelude::{Vec3, vec3};
use biotope_core::spatial::{Index3d, Point3d, Reach, Sieve};
use fearless_simd::prelude::*;
use fearless_simd::u16x16;

use super::Sight3d;
use super::entry::{Entry, WORDS};
use super::sight::MAX_NEAREST;
use crate::sums::{Cone, MIN_DISTANCE_SQUARED, add_where, max_non_negative, out_of_line};

/// A `Vec3` in each SIMD lane.
#[derive(Clone, Copy)]
struct Lanes<S: Simd>([S::f32s; 3]);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn splat(simd: S, Vec3 { x, y, z }: Vec3) -> Self {
        Self([S::f32s::splat(simd, x), S::f32s::splat(simd, y), S::f32s::splat(simd, z)])
    }

    /// Loads `vector(point)` of each point into a lane. Spare lanes repeat the last point.
    #[inline(always)]
    fn of(simd: S, points: &[Point3d], vector: impl Fn(&Point3d) -> Vec3) -> Self {
        let ([mut x, mut y, mut z], lanes) = ([[0.0; MAX_LANES]; 3], S::f32s::LEN);
        for lane in 0..lanes {
            (x[lane], y[lane], z[lane]) = vector(&points[lane.min(points.len() - 1)]).into();
        }
        Self([
            S::f32s::from_slice(simd, &x[..lanes]),
            S::f32s::from_slice(simd, &y[..lanes]),
            S::f32s::from_slice(simd, &z[..lanes]),
        ])
    }

    #[inline(always)]
    fn offset_to(self, simd: S, point: Vec3) -> Self {
        let ([x, y, z], Self(point)) = (self.0, Self::splat(simd, point));
        Self([point[0] - x, point[1] - y, point[2] - z])
    }

    #[inline(always)]
    fn dot(self, Self(other): Self) -> S::f32s {
        self.0[0] * other[0] + self.0[1] * other[1] + self.0[2] * other[2]
    }

    #[inline(always)]
    fn add_where(&mut self, simd: S, mask: S::mask32s, Self(other): Self) {
        for (sum, value) in self.0.iter_mut().zip(other) {
            *sum = add_where(simd, mask, *sum, 1.0, value);
        }
    }

    /// The minimum and maximum corners of the bounding box of all lanes.
    #[inline(always)]
    fn bounds(self) -> [Vec3; 2] {
        let [x, y, z] = self.0;
        [
            vec3(x.reduce_min(), y.reduce_min(), z.reduce_min()),
            vec3(x.reduce_max(), y.reduce_max(), z.reduce_max()),
        ]
    }
}

/// A batch of boids, one to a lane, with each boid's squared sight and separation radii.
#[derive(Clone, Copy)]
struct Batch<S: Simd> {
    position: Lanes<S>,
    velocity: Lanes<S>,
    in_sight: S::f32s,
    too_close: S::f32s,
}

/// The inputs and the output buffer of the neighbour loop.
pub(super) struct Kernel<'a> {
    index: &'a Index3d,
    sight: &'a Sight3d,
    /// The field of view, or `None` if there is no blind spot.
    cone: Option<Cone>,
    out: &'a [Entry],
}

impl<'a> Kernel<'a> {
    pub fn new(index: &'a Index3d, sight: &'a Sight3d, out: &'a [Entry]) -> Self {
        let cone = (sight.field_of_view < 360.0).then(|| Cone::new(sight.field_of_view));
        Self { index, sight, cone, out }
    }

    /// Computes the neighbourhoods of `slots`, and writes each to the entry at its relay.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, slots: Range<usize>) {
        let (Self { index, sight, out, .. }, mut sieve, mut close) =
            (self, Sieve::default(), Vec::new());
        let mut words = [[0.0; MAX_LANES]; WORDS];
        for slots in index.batches(slots, S::f32s::LEN) {
            let (members, relays) = (&index.points()[slots.clone()], &index.relays()[slots]);
            relays.iter().for_each(|&relay| out[relay as usize].prefetch(simd));
            let mut batch = Batch {
                position: Lanes::of(simd, members, |point| point.position),
                // The boids' own velocities are needed only for the field-of-view test.
                velocity: match self.cone {
                    Some(_) => Lanes::of(simd, members, |point| point.velocity),
                    None => Lanes::splat(simd, Vec3::ZERO),
                },
                in_sight: S::f32s::splat(simd, sight.radius * sight.radius),
                too_close: S::f32s::splat(simd, sight.separation_radius * sight.separation_radius),
            };
            match sight.reach() {
                Reach::Nearest(nearest) => {
                    self.find_nearest(simd, nearest as usize, &mut batch, &mut sieve)
                }
                _ => {
                    _ = index.near_box(
                        simd,
                        batch.position.bounds(),
                        index.radius() * index.radius(),
                        &mut sieve,
                    )
                }
            }
            let candidates = sieve.found();
            if close.len() < candidates.len() {
                close.resize(candidates.len().next_multiple_of(256), 0);
            }
            let ([heading, centre], count) = out_of_line(
                simd,
                #[inline(always)]
                || match self.cone {
                    Some(_) => self.sum_in_sight::<S, true>(simd, &batch, candidates, &mut close),
                    None => self.sum_in_sight::<S, false>(simd, &batch, candidates, &mut close),
                },
            );
            let away = self.sum_too_close(simd, &batch, candidates, &close);
            let [[a, b, c], [d, e, f], [g, h, i]] = [away.0, heading.0, centre.0];
            for (word, sum) in words.iter_mut().zip([a, b, c, d, e, f, g, h, i, count]) {
                sum.store_slice(&mut word[..S::f32s::LEN]);
            }
            for (lane, &relay) in (0..S::f32s::LEN).zip(relays) {
                let entry = &out[relay as usize];
                (0..WORDS).for_each(|word| entry.set(word, words[word][lane]));
            }
        }
    }

    /// The k-nearest-neighbour search of the topological rule. Sets each lane's sight radius just
    /// beyond its `nearest`-th neighbour, widening the search until it covers that neighbour for
    /// every lane, or covers the whole flock.
    #[inline(always)]
    fn find_nearest<S: Simd>(
        &self,
        simd: S,
        nearest: usize,
        batch: &mut Batch<S>,
        sieve: &mut Sieve,
    ) {
        let (points, bounds) = (self.index.points(), batch.position.bounds());
        let mut squared = (self.index.radius() * self.index.radius()).max(MIN_DISTANCE_SQUARED);
        loop {
            let candidates = self.index.near_box(simd, bounds, squared, sieve);
            let last = match nearest {
                ..=7 => nth_nearest::<S, 7>(simd, batch.position, points, candidates, nearest),
                _ => {
                    nth_nearest::<S, MAX_NEAREST>(simd, batch.position, points, candidates, nearest)
                }
            };
            let needed = last.reduce_max();
            if needed <= squared || candidates.len() == points.len() {
                // The next float up, so that a strict comparison includes that neighbour.
                batch.in_sight = S::f32s::from_bits(last.to_bits() + 1);
                batch.too_close = batch.too_close.min(batch.in_sight);
                return;
            }
            squared = needed.min(4.0 * squared);
        }
    }

    /// Each lane's sum of velocities, sum of offsets and count, over the candidates in sight. Also
    /// writes to `close`, for each candidate, a bit mask of the lanes to which it is too close.
    #[inline(always)]
    fn sum_in_sight<S: Simd, const HAS_BLIND_SPOT: bool>(
        &self,
        simd: S,
        batch: &Batch<S>,
        candidates: &[u32],
        close: &mut [u16],
    ) -> ([Lanes<S>; 2], S::f32s) {
        let (points, one) = (self.index.points(), S::f32s::splat(simd, 1.0));
        let [mut heading, mut centre] = [Lanes::splat(simd, Vec3::ZERO); 2];
        let (mut count, sight) =
            (centre.0[0], zero_last_key::<S>(batch.in_sight.max(f32::MIN_POSITIVE)));
        let separation_key = zero_last_key::<S>(batch.too_close.max(f32::MIN_POSITIVE));
        for (&slot, too_close) in candidates.iter().zip(close) {
            let other = &points[slot as usize];
            let offset = batch.position.offset_to(simd, other.position);
            let squared = offset.dot(offset);
            *too_close = zero_last_key::<S>(squared).simd_lt(separation_key).to_bitmask() as u16;
            let mut in_sight = zero_last_key::<S>(squared).simd_lt(sight);
            if HAS_BLIND_SPOT {
                in_sight &= self.is_visible(batch.velocity, offset, squared);
            }
            centre.add_where(simd, in_sight, offset);
            heading.add_where(simd, in_sight, Lanes::splat(simd, other.velocity));
            count = add_where(simd, in_sight, count, 1.0, one);
        }
        ([heading, centre], count)
    }

    /// Each lane's separation sum. Only candidates with a non-zero mask in `close` are visited.
    /// `close` must be padded to a multiple of 64.
    #[inline(always)]
    fn sum_too_close<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<S>,
        candidates: &[u32],
        close: &[u16],
    ) -> Lanes<S> {
        let (points, one) = (self.index.points(), S::f32s::splat(simd, 1.0));
        let mut away = Lanes::splat(simd, Vec3::ZERO);
        for (slots, masks) in candidates.chunks(64).zip(close.as_chunks::<64>().0) {
            let mut remaining = !0 >> (64 - slots.len());
            for (first, masks) in (0..).step_by(16).zip(masks.as_chunks::<16>().0) {
                remaining &= !(u16x16::from_slice(simd, masks).simd_eq(0).to_bitmask() << first);
            }
            while remaining != 0 {
                let other = &points[slots[remaining.trailing_zeros() as usize] as usize];
                remaining &= remaining - 1;
                let offset = batch.position.offset_to(simd, other.position);
                let squared = offset.dot(offset);
                // A boid's own offset is zero, so it needs no mask here.
                let mut too_close = squared.simd_lt(batch.too_close);
                if self.cone.is_some() {
                    too_close &= self.is_visible(batch.velocity, offset, squared);
                }
                let push = keep::<S>(
                    too_close,
                    one / max_non_negative::<S>(squared, one * MIN_DISTANCE_SQUARED),
                );
                for (sum, part) in away.0.iter_mut().zip(offset.0) {
                    *sum -= part * push;
                }
            }
        }
        away
    }

    #[inline(always)]
    fn is_visible<S: Simd>(
        &self,
        velocity: Lanes<S>,
        offset: Lanes<S>,
        squared: S::f32s,
    ) -> S::mask32s {
        let cone = self.cone.unwrap_or(Cone::WHOLE);
        cone.contains_by_dots::<S>(velocity.dot(offset), velocity.dot(velocity), squared)
    }
}

/// Maps squared distances to integers in the same order, except that zero wraps to the largest. A
/// single comparison then tests the range and also excludes the boid itself.
#[inline(always)]
fn zero_last_key<S: Simd>(square: S::f32s) -> S::i32s {
    square.to_bits().bitcast::<S::i32s>() + i32::MAX
}

/// Each lane's squared distance to its `nth` nearest candidate, or `f32::MAX` if there are too few.
/// Candidates at distance zero do not count, and `nth` must be from 1 to `N`.
///
/// The `N` smallest distances are kept sorted by branchless insertion.
#[inline(always)]
fn nth_nearest<S: Simd, const N: usize>(
    simd: S,
    position: Lanes<S>,
    points: &[Point3d],
    candidates: &[u32],
    nth: usize,
) -> S::f32s {
    // Non-negative floats sort as their bits do. Subtracting one wraps only zero to the maximum.
    let mut least = [S::u32s::splat(simd, f32::MAX.to_bits() - 1); N];
    for &slot in candidates {
        let offset = position.offset_to(simd, points[slot as usize].position);
        let mut carried = offset.dot(offset).to_bits() - 1;
        for kept in &mut least {
            (*kept, carried) = (kept.min(carried), kept.max(carried));
        }
    }
    S::f32s::from_bits(least[nth - 1] + 1)
}
