//! The tuned loop in three dimensions, with one boid in each SIMD lane.
//!
//! As in two, candidates come in slot order and one that a lane cannot see adds exactly zero to it,
//! so each sum has the bits of a plain loop. Far more of a search's cells are empty corners here, so
//! candidates are sifted first; and separation, which few take part in, has a loop of its own.

use std::ops::Range;

use biotope_core::lanes::{MAX_LANES, keep};
use biotope_core::prelude::{Vec3, vec3};
use biotope_core::spatial::{Index3d, Point3d, Reach, Sieve};
use fearless_simd::prelude::*;
use fearless_simd::u16x16;

use super::Sight3d;
use super::entry::{Entry, WORDS};
use super::sight::MAX_NEAREST;
use crate::sums::{Cone, MIN_DISTANCE_SQUARED, add_where, apart, larger};

/// A vector in each lane.
#[derive(Clone, Copy)]
struct Lanes<S: Simd>([S::f32s; 3]);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn splat(simd: S, Vec3 { x, y, z }: Vec3) -> Self {
        Self([S::f32s::splat(simd, x), S::f32s::splat(simd, y), S::f32s::splat(simd, z)])
    }

    /// One vector of each point. Spare lanes repeat the last one.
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

    /// The corners of the box round all lanes.
    #[inline(always)]
    fn bounds(self) -> [Vec3; 2] {
        let [x, y, z] = self.0;
        [
            vec3(x.reduce_min(), y.reduce_min(), z.reduce_min()),
            vec3(x.reduce_max(), y.reduce_max(), z.reduce_max()),
        ]
    }
}

/// The boids of one batch, and the squares of the distances that each looks to.
#[derive(Clone, Copy)]
struct Batch<S: Simd> {
    position: Lanes<S>,
    velocity: Lanes<S>,
    in_sight: S::f32s,
    too_close: S::f32s,
}

pub(super) struct Kernel<'a> {
    index: &'a Index3d,
    sight: &'a Sight3d,
    /// Unless they see all round.
    cone: Option<Cone>,
    out: &'a [Entry],
}

impl<'a> Kernel<'a> {
    pub fn new(index: &'a Index3d, sight: &'a Sight3d, out: &'a [Entry]) -> Self {
        let cone = (sight.field_of_view < 360.0).then(|| Cone::new(sight.field_of_view));
        Self { index, sight, cone, out }
    }

    /// Writes the neighbourhoods of `slots` to their relays' entries.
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
                // Only a blind spot depends on it.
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
            let ([heading, centre], count) = apart(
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

    /// Has each lane look just past its `nearest`-th neighbour, searching farther until all have
    /// one.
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
                batch.in_sight = S::f32s::from_bits(last.to_bits() + 1);
                batch.too_close = batch.too_close.min(batch.in_sight);
                return;
            }
            squared = needed.min(4.0 * squared);
        }
    }

    /// Each lane's sums of velocities and of offsets, and its count, over those in sight. `close` is
    /// told the lanes that each candidate is too close to.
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
        let (mut count, sight) = (centre.0[0], rank::<S>(batch.in_sight.max(f32::MIN_POSITIVE)));
        let nearness = rank::<S>(batch.too_close.max(f32::MIN_POSITIVE));
        for (&slot, too_close) in candidates.iter().zip(close) {
            let other = &points[slot as usize];
            let offset = batch.position.offset_to(simd, other.position);
            let squared = offset.dot(offset);
            *too_close = rank::<S>(squared).simd_lt(nearness).to_bitmask() as u16;
            let mut in_sight = rank::<S>(squared).simd_lt(sight);
            if HAS_BLIND_SPOT {
                in_sight &= self.is_visible(batch.velocity, offset, squared);
            }
            centre.add_where(simd, in_sight, offset);
            heading.add_where(simd, in_sight, Lanes::splat(simd, other.velocity));
            count = add_where(simd, in_sight, count, 1.0, one);
        }
        ([heading, centre], count)
    }

    /// Each lane's way out from among those that are too close. `close` is in whole blocks of 64.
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
            let mut left = !0 >> (64 - slots.len());
            for (first, masks) in (0..).step_by(16).zip(masks.as_chunks::<16>().0) {
                left &= !(u16x16::from_slice(simd, masks).simd_eq(0).to_bitmask() << first);
            }
            while left != 0 {
                let other = &points[slots[left.trailing_zeros() as usize] as usize];
                left &= left - 1;
                let offset = batch.position.offset_to(simd, other.position);
                let squared = offset.dot(offset);
                // A boid's own offset is zero, so it needs no mask here.
                let mut too_close = squared.simd_lt(batch.too_close);
                if self.cone.is_some() {
                    too_close &= self.is_visible(batch.velocity, offset, squared);
                }
                let push =
                    keep::<S>(too_close, one / larger::<S>(squared, one * MIN_DISTANCE_SQUARED));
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
        cone.holds_where::<S>(velocity.dot(offset), velocity.dot(velocity), squared)
    }
}

/// Numbers in the order of these squares, but with zero last, so that one comparison also leaves a
/// boid itself out.
#[inline(always)]
fn rank<S: Simd>(square: S::f32s) -> S::i32s {
    square.to_bits().bitcast::<S::i32s>() + i32::MAX
}

/// In each lane, the square of the distance to its `nth` nearest candidate, of which there may be up
/// to `N`; or the largest float. Those on its own point do not count.
#[inline(always)]
fn nth_nearest<S: Simd, const N: usize>(
    simd: S,
    position: Lanes<S>,
    points: &[Point3d],
    candidates: &[u32],
    nth: usize,
) -> S::f32s {
    // The bits of squares are in their order. Taking one off turns only zero into the highest.
    let mut least = [S::u32s::splat(simd, f32::MAX.to_bits() - 1); N];
    for &slot in candidates {
        let offset = position.offset_to(simd, points[slot as usize].position);
        let mut passing = offset.dot(offset).to_bits() - 1;
        for kept in &mut least {
            (*kept, passing) = (kept.min(passing), kept.max(passing));
        }
    }
    S::f32s::from_bits(least[nth - 1] + 1)
}
