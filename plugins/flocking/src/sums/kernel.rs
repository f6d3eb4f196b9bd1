//! The tuned loop, with one agent in each SIMD lane.
//!
//! Candidates come in slot order, and one that a lane cannot see adds exactly zero to it. Each sum
//! therefore has the bits of a plain loop over the slots, at any vector width.

use std::ops::Range;

use biotope_core::prelude::{Rect, Vec2, vec2};
use biotope_core::spatial::{Index, Point};
use fearless_simd::prelude::*;

use super::Entry;

pub(crate) const MAX_LANES: usize = 16;

/// What is summed over each pair.
pub(crate) trait Rule: Copy + Sync {
    /// Whether an agent is among its own neighbours. It is taken out of the count afterwards.
    const SEES_ITSELF: bool = false;

    /// The farthest that it looks, in world units.
    fn reach(&self) -> f32;

    /// Adds one other agent to the sums of every lane.
    fn add<S: Simd>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>);
}

/// A vector in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub x: S::f32s,
    pub y: S::f32s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn splat(simd: S, vector: Vec2) -> Self {
        Self { x: S::f32s::splat(simd, vector.x), y: S::f32s::splat(simd, vector.y) }
    }

    /// The positions and velocities of some points. Spare lanes repeat the last one.
    #[inline(always)]
    fn of(simd: S, points: &[Point]) -> [Self; 2] {
        let mut numbers = [[0.0; 4]; MAX_LANES];
        for (lane, numbers) in numbers[..S::f32s::LEN].iter_mut().enumerate() {
            let Point { position, velocity } = points[lane.min(points.len() - 1)];
            *numbers = [position.x, position.y, velocity.x, velocity.y];
        }
        let (numbers, lanes) = (numbers.as_flattened(), S::f32s::LEN);
        let a = S::f32s::from_slice(simd, &numbers[..lanes]);
        let b = S::f32s::from_slice(simd, &numbers[lanes..2 * lanes]);
        let c = S::f32s::from_slice(simd, &numbers[2 * lanes..3 * lanes]);
        let d = S::f32s::from_slice(simd, &numbers[3 * lanes..4 * lanes]);
        let ((first_xs, first_ys), (last_xs, last_ys)) = (a.deinterleave(b), c.deinterleave(d));
        let ((x, along), (y, up)) =
            (first_xs.deinterleave(last_xs), first_ys.deinterleave(last_ys));
        [Self { x, y }, Self { x: along, y: up }]
    }

    /// Each lane's vector, as the word that an [`Entry`] holds.
    #[inline(always)]
    fn words(self) -> [u64; MAX_LANES] {
        let (mut words, (low, high)) = ([0; MAX_LANES], self.x.interleave(self.y));
        let (numbers, lanes) = (bytemuck::cast_slice_mut(&mut words), S::f32s::LEN);
        low.store_slice(&mut numbers[..lanes]);
        high.store_slice(&mut numbers[lanes..2 * lanes]);
        words
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.x * other.x + self.y * other.y
    }

    /// Adds `other` times `sign`, which is 1 or -1, in the lanes of `mask`.
    #[inline(always)]
    pub fn add_where(&mut self, simd: S, mask: S::mask32s, sign: f32, other: Self) {
        self.x = add_where(simd, mask, self.x, sign, other.x);
        self.y = add_where(simd, mask, self.y, sign, other.y);
    }
}

/// Only AVX-512 masks a sum for nothing. Elsewhere the product is exact, so the sum has the same
/// bits whether or not the processor fuses the two.
#[inline(always)]
pub(crate) fn add_where<S: Simd>(
    simd: S,
    mask: S::mask32s,
    sum: S::f32s,
    sign: f32,
    value: S::f32s,
) -> S::f32s {
    if S::f32s::LEN == MAX_LANES {
        mask.select(sum + value * sign, sum)
    } else if cfg!(target_family = "wasm") {
        sum + keep::<S>(mask, value) * sign
    } else {
        value.mul_add(keep::<S>(mask, S::f32s::splat(simd, sign)), sum)
    }
}

/// `value` in the lanes of `mask`, and zero in the others.
#[inline(always)]
pub(crate) fn keep<S: Simd>(mask: S::mask32s, value: S::f32s) -> S::f32s {
    S::f32s::from_bits(value.to_bits() & mask.to_vector().bitcast::<S::u32s>())
}

/// One other agent, as each lane sees it.
pub(crate) struct Pair<S: Simd> {
    pub own_velocity: Lanes<S>,
    pub offset: Lanes<S>,
    pub distance_squared: S::f32s,
    pub velocity: Lanes<S>,
}

/// A [`Neighbourhood`](super::Neighbourhood) in each lane.
pub(crate) struct Sums<S: Simd> {
    pub away: Lanes<S>,
    pub heading: Lanes<S>,
    pub centre: Lanes<S>,
    /// Floats count exactly up to 2²⁴.
    pub count: S::f32s,
    pub sidestep: S::f32s,
    /// Browsers build a constant anew in each round of a loop, so for them this one is disguised.
    pub one: S::f32s,
}

impl<S: Simd> Sums<S> {
    /// Counts one more neighbour in the lanes of `mask`.
    #[inline(always)]
    pub fn count_where(&mut self, simd: S, mask: S::mask32s) {
        self.count = add_where(simd, mask, self.count, 1.0, self.one);
    }
}

/// Writes the neighbourhoods of `slots` to their sources' entries.
#[inline(always)]
pub(super) fn sum_neighbours<S: Simd, R: Rule>(
    simd: S,
    index: &Index,
    rule: R,
    slots: Range<usize>,
    out: &[Entry],
) {
    let zero = Lanes::splat(simd, Vec2::ZERO);
    let one = if cfg!(target_family = "wasm") { std::hint::black_box(1.0) } else { 1.0 };
    let one = S::f32s::splat(simd, one);
    for batch in index.batches(slots, S::f32s::LEN) {
        let members = &index.points()[batch.clone()];
        let sources = &index.sources()[batch];
        sources.iter().for_each(|&source| prefetch(simd, &out[source as usize]));
        let lanes @ [own, _] = Lanes::of(simd, members);
        let area = Rect {
            min: vec2(own.x.reduce_min(), own.y.reduce_min()),
            max: vec2(own.x.reduce_max(), own.y.reduce_max()),
        };
        let mut sums =
            Sums { away: zero, heading: zero, centre: zero, count: zero.x, sidestep: zero.x, one };
        let points = index.points();
        match index.window(area, rule.reach()) {
            Some(window) => window.for_each(
                #[inline(always)]
                |span, shift| match shift == Vec2::ZERO {
                    true => add::<S, R, DIRECT>(simd, rule, lanes, &points[span], shift, &mut sums),
                    false => {
                        add::<S, R, SHIFTED>(simd, rule, lanes, &points[span], shift, &mut sums)
                    }
                },
            ),
            None => {
                let search = index.search(area, rule.reach());
                let (size, crosses_edge) = (index.arena().size(), search.crosses_edge());
                for span in search {
                    if crosses_edge {
                        add::<S, R, WRAPPED>(simd, rule, lanes, &points[span], size, &mut sums);
                    } else {
                        add::<S, R, DIRECT>(simd, rule, lanes, &points[span], size, &mut sums);
                    }
                }
            }
        }
        let count = S::u32s::truncate_from(sums.count);
        let count = if R::SEES_ITSELF { count.max(1) - 1 } else { count };
        let last = Lanes::<S> { x: S::f32s::from_bits(count), y: sums.sidestep };
        let words = [sums.away.words(), sums.heading.words(), sums.centre.words(), last.words()];
        for (lane, &source) in (0..S::f32s::LEN).zip(sources) {
            out[source as usize].set([
                words[0][lane],
                words[1][lane],
                words[2][lane],
                words[3][lane],
            ]);
        }
    }
}

/// How offsets are found: by subtraction; less a shift; or the shortest way round an arena's size.
const DIRECT: u8 = 0;
const SHIFTED: u8 = 1;
const WRAPPED: u8 = 2;

#[inline(always)]
fn add<S: Simd, R: Rule, const WAY: u8>(
    simd: S,
    rule: R,
    [own, own_velocity]: [Lanes<S>; 2],
    others: &[Point],
    by: Vec2,
    sums: &mut Sums<S>,
) {
    let by = Lanes::splat(simd, by);
    for other in others {
        let position = Lanes::splat(simd, other.position);
        let (x, y) = (position.x - own.x, position.y - own.y);
        let (x, y) = match WAY {
            SHIFTED => (x - by.x, y - by.y),
            WRAPPED => (shortest::<S>(x, by.x), shortest::<S>(y, by.y)),
            _ => (x, y),
        };
        let pair = Pair {
            own_velocity,
            offset: Lanes { x, y },
            distance_squared: x * x + y * y,
            velocity: Lanes::splat(simd, other.velocity),
        };
        rule.add(simd, &pair, sums);
    }
}

/// The arithmetic of `Arena::offset`.
#[inline(always)]
fn shortest<S: Simd>(offset: S::f32s, size: S::f32s) -> S::f32s {
    offset - keep::<S>(offset.abs().simd_gt(size * 0.5), size.copysign(offset))
}

/// Starts fetching an entry, so that it has arrived by the time that its sums are ready.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T>(simd: S, entry: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        hint(sse2, std::ptr::from_ref(entry).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, entry);
}
