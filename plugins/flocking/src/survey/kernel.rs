//! The tuned loop, with one agent in each SIMD lane.
//!
//! Candidates come in slot order, and one that a lane cannot see adds exactly zero to it. Each sum
//! therefore has the bits of a plain loop over the slots, at any vector width.

use std::ops::Range;

use biotope_engine::prelude::{Rect, Vec2, vec2};
use biotope_engine::spatial::{Index, Point, Search};
use fearless_simd::prelude::*;

use super::{Entry, Neighbourhood};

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

    /// Spare lanes repeat the last point.
    #[inline(always)]
    fn gather(simd: S, points: &[Point], vector: impl Fn(&Point) -> Vec2) -> Self {
        let mut lanes = Self::splat(simd, vector(&points[points.len() - 1]));
        let places = lanes.x.as_mut_slice().iter_mut().zip(lanes.y.as_mut_slice());
        for ((x, y), point) in places.zip(points) {
            (*x, *y) = vector(point).into();
        }
        lanes
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> Vec2 {
        vec2(self.x.as_slice()[lane], self.y.as_slice()[lane])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.x * other.x + self.y * other.y
    }

    /// Adds `other` in the lanes of `mask`.
    #[inline(always)]
    pub fn add_where(&mut self, mask: S::mask32s, other: Self) {
        self.x += keep::<S>(mask, other.x);
        self.y += keep::<S>(mask, other.y);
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

/// A [`Neighbourhood`] in each lane.
pub(crate) struct Sums<S: Simd> {
    pub away: Lanes<S>,
    pub heading: Lanes<S>,
    pub centre: Lanes<S>,
    pub count: S::u32s,
    pub sidestep: S::f32s,
}

impl<S: Simd> Sums<S> {
    /// Counts one more neighbour in the lanes of `mask`, whose true lanes are -1.
    #[inline(always)]
    pub fn count_where(&mut self, mask: S::mask32s) {
        self.count -= mask.to_vector().bitcast::<S::u32s>();
    }
}

/// Writes the neighbourhoods of `slots` to their sources' entries.
#[inline(always)]
pub(super) fn survey<S: Simd, R: Rule>(
    simd: S,
    index: &Index,
    rule: R,
    slots: Range<usize>,
    out: &[Entry],
) {
    for batch in index.batches(slots, S::f32s::LEN) {
        let members = &index.points()[batch.clone()];
        let sources = &index.sources()[batch];
        sources.iter().for_each(|&source| prefetch(simd, &out[source as usize]));
        let own = Lanes::gather(simd, members, |point| point.position);
        let own_velocity = Lanes::gather(simd, members, |point| point.velocity);
        let area = Rect {
            min: vec2(own.x.reduce_min(), own.y.reduce_min()),
            max: vec2(own.x.reduce_max(), own.y.reduce_max()),
        };
        let search = index.search(area, rule.reach());
        let sums = if search.crosses_edge() {
            sum::<S, true>(simd, index, rule, [own, own_velocity], search)
        } else {
            sum::<S, false>(simd, index, rule, [own, own_velocity], search)
        };
        for (lane, &source) in sources.iter().enumerate() {
            out[source as usize].set(Neighbourhood {
                away: sums.away.lane(lane),
                heading: sums.heading.lane(lane),
                centre: sums.centre.lane(lane),
                count: sums.count.as_slice()[lane].saturating_sub(R::SEES_ITSELF.into()),
                sidestep: sums.sidestep.as_slice()[lane],
            });
        }
    }
}

#[inline(always)]
fn sum<S: Simd, const WRAP: bool>(
    simd: S,
    index: &Index,
    rule: impl Rule,
    [own, own_velocity]: [Lanes<S>; 2],
    search: Search<'_>,
) -> Sums<S> {
    let zero = Lanes::splat(simd, Vec2::ZERO);
    let mut sums =
        Sums { away: zero, heading: zero, centre: zero, count: zero.x.to_bits(), sidestep: zero.x };
    let size = Lanes::splat(simd, index.arena().size());
    for span in search {
        for other in &index.points()[span] {
            let position = Lanes::splat(simd, other.position);
            let (mut x, mut y) = (position.x - own.x, position.y - own.y);
            if WRAP {
                (x, y) = (shortest::<S>(x, size.x), shortest::<S>(y, size.y));
            }
            let pair = Pair {
                own_velocity,
                offset: Lanes { x, y },
                distance_squared: x * x + y * y,
                velocity: Lanes::splat(simd, other.velocity),
            };
            rule.add(simd, &pair, &mut sums);
        }
    }
    sums
}

/// The arithmetic of `Arena::offset`.
#[inline(always)]
fn shortest<S: Simd>(offset: S::f32s, size: S::f32s) -> S::f32s {
    offset - keep::<S>(offset.abs().simd_gt(size * 0.5), size.copysign(offset))
}

/// Starts fetching an entry, so that it has arrived by the time that its sums are ready.
#[inline(always)]
fn prefetch<S: Simd>(simd: S, entry: &Entry) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, entry: &Entry) {
                _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(entry).cast());
            }
        );
        hint(sse2, entry);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, entry);
}
