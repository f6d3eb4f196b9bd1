//! The 2D neighbour kernel, with one agent in each SIMD lane.
//!
//! A batch of nearby agents shares one search, and each candidate is broadcast to all lanes.
//! Candidates are visited in slot order, and one that a lane cannot see adds exactly zero to it.
//! Each sum is therefore bit-identical to that of a scalar loop over the slots, at any vector
//! width.

use std::ops::Range;

use biotope_core::internal::prefetch_all;
use biotope_core::lanes::{Lanes, MAX_LANES, keep};
use biotope_core::prelude::{Rect, Vec2, vec2};
use biotope_core::spatial::{Index, Point};
use bytemuck::cast_slice;
use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x4};

/// A flocking model's contribution to the sums, for each pair of agents.
pub(crate) trait Rule: Copy + Sync {
    /// Whether an agent is included in its own sums. If so, the kernel subtracts it from the count.
    const SEES_ITSELF: bool = false;

    /// The search radius, in world units.
    fn reach(&self) -> f32;

    /// Adds one candidate to the sums of every lane. `GAP` is one of the `*_GAP` constants, and
    /// lets the rule skip guards against tiny distances.
    fn add<S: Simd, const GAP: u8>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>);
}

/// Nothing is known about the distance to the candidate.
pub(crate) const ANY_GAP: u8 = 0;
/// The squared distance is either zero or above
/// [`MIN_DISTANCE_SQUARED`](super::MIN_DISTANCE_SQUARED).
pub(crate) const WIDE_OR_NO_GAP: u8 = 1;
/// The squared distance is above [`MIN_DISTANCE_SQUARED`](super::MIN_DISTANCE_SQUARED).
pub(crate) const WIDE_GAP: u8 = 2;

/// An `f32` of at least this magnitude differs from any other by at least 2⁻¹⁹, whose square is
/// above `MIN_DISTANCE_SQUARED`.
const MIN_COARSE_COORDINATE: f32 = 32.0;

/// Transposes one point for each lane into `[positions, velocities]`.
#[inline(always)]
pub(super) fn load_motions<S: Simd>(simd: S, points: &[Point]) -> [Lanes<S>; 2] {
    let lanes = S::f32s::LEN;
    let numbers: &[f32] = cast_slice(&points[..lanes]);
    let a = S::f32s::from_slice(simd, &numbers[..lanes]);
    let b = S::f32s::from_slice(simd, &numbers[lanes..2 * lanes]);
    let c = S::f32s::from_slice(simd, &numbers[2 * lanes..3 * lanes]);
    let d = S::f32s::from_slice(simd, &numbers[3 * lanes..4 * lanes]);
    let ((first_xs, first_ys), (last_xs, last_ys)) = (a.deinterleave(b), c.deinterleave(d));
    let ((x, vx), (y, vy)) = (first_xs.deinterleave(last_xs), first_ys.deinterleave(last_ys));
    [Lanes { x, y }, Lanes { x: vx, y: vy }]
}

/// Adds `other` times `sign`, which is 1 or -1, to `sum` in the lanes of `mask`.
#[inline(always)]
pub(super) fn add_vector_where<S: Simd>(
    simd: S,
    mask: S::mask32s,
    sum: &mut Lanes<S>,
    sign: f32,
    other: Lanes<S>,
) {
    sum.x = add_where(simd, mask, sum.x, sign, other.x);
    sum.y = add_where(simd, mask, sum.y, sign, other.y);
}

/// Adds `value` times `sign`, which is 1 or -1, to `sum` in the lanes of `mask`.
///
/// Only AVX-512 has a masked add at no extra cost. Other native targets multiply by a masked sign.
/// That product is exact, so the result is the same whether or not the multiply-add is fused.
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

/// A candidate neighbour, relative to the agent in each lane.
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
    pub count: S::i32s,
    pub sidestep: S::f32s,
    /// 1.0 in every lane. Browsers rebuild a vector constant in each iteration of a loop, so on
    /// WebAssembly its value is hidden from the optimiser.
    pub one: S::f32s,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let (zero, count) = (Lanes::splat(simd, Vec2::ZERO), S::i32s::splat(simd, 0));
        let one = if cfg!(target_family = "wasm") { std::hint::black_box(1.0) } else { 1.0 };
        let one = S::f32s::splat(simd, one);
        Self { away: zero, heading: zero, centre: zero, count, sidestep: zero.x, one }
    }

    /// Counts one more neighbour in the lanes of `mask`.
    #[inline(always)]
    pub fn count_where(&mut self, mask: S::mask32s) {
        self.count = if S::f32s::LEN == MAX_LANES {
            mask.select(self.count + 1, self.count)
        } else {
            // A lane that is set holds -1.
            self.count - mask.to_vector().bitcast::<S::i32s>()
        };
    }
}

/// The consumer of each batch's sums, which stores either neighbourhoods or forecast forces.
pub(crate) trait Sink: Copy + Sync {
    /// The location of one agent's result.
    type Destination: Copy;

    /// Returns the destination for `relay`, and prefetches it. The kernel calls this before
    /// summing, so that the fetch overlaps with the work.
    fn place(self, relay: usize, level: Level) -> Self::Destination;

    /// Writes each lane's result to its destination in `places`.
    fn write<S: Simd>(
        self,
        simd: S,
        members: &[Point],
        sums: &Sums<S>,
        places: &[Self::Destination],
    );
}

/// Computes the sums of `slots` and writes them to `out`. Returns their total number of neighbours.
#[inline(always)]
pub(super) fn sum_neighbours<S: Simd, R: Rule>(
    simd: S,
    index: &Index,
    rule: R,
    slots: Range<usize>,
    out: impl Sink,
) -> u64 {
    let (mut spare_members, mut spare_relays) = ([Point::default(); MAX_LANES], [0; MAX_LANES]);
    let (mut places, mut total) = ([out.place(0, simd.level()); MAX_LANES], 0);
    let (points, relays, lanes) = (index.points(), index.relays(), S::f32s::LEN);
    for batch in index.batches(slots, lanes) {
        let (members, relays) = (&points[batch.clone()], &relays[batch.clone()]);
        let (members, relays) = match batch.len() == lanes {
            true => (members, relays),
            false => (pad(members, &mut spare_members), pad(relays, &mut spare_relays)),
        };
        let (members, relays) = (&members[..lanes], &relays[..lanes]);
        for lane in 0..lanes {
            places[lane] = out.place(relays[lane] as usize, simd.level());
        }
        let sums = sum_batch(simd, index, rule, members, batch.start);
        let spare = (lanes - batch.len()) as i32;
        total += (sums.count.reduce_sum() - spare * sums.count[lanes - 1]) as u64;
        out.write(simd, members, &sums, &places);
    }
    total
}

/// Computes the sums of a batch with one point for each lane. The points lie in one grid row or
/// quadtree leaf, starting at slot `first`.
#[inline(always)]
pub(super) fn sum_batch<S: Simd, R: Rule>(
    simd: S,
    index: &Index,
    rule: R,
    members: &[Point],
    first: usize,
) -> Sums<S> {
    let (area, points) = (bounds_of(simd, members), index.points());
    let is_coarse = area.min.cmpge(Vec2::splat(MIN_COARSE_COORDINATE))
        | area.max.cmple(Vec2::splat(-MIN_COARSE_COORDINATE));
    let mut sums = match index.three_rows(area, rule.reach(), simd.level()) {
        Some(rows) if is_coarse.all() => {
            // The top row has not been visited yet, so prefetch it for later batches.
            if let Some(later) = points.get(rows[2].end + 32..rows[2].end + 44) {
                prefetch_all(simd.level(), later);
            }
            out_of_line(
                simd,
                #[inline(always)]
                || sum_rows(simd, rule, members, points, rows, first),
            )
        }
        _ => out_of_line(
            simd,
            #[inline(always)]
            || sum_anywhere(simd, rule, members, index, area),
        ),
    };
    if R::SEES_ITSELF {
        sums.count = sums.count.max(1) - 1;
    }
    sums
}

/// Pads a short batch by repeating its last item, so that the spare lanes only duplicate its work.
#[cold]
fn pad<'a, T: Copy>(items: &[T], buffer: &'a mut [T; MAX_LANES]) -> &'a [T] {
    *buffer = std::array::from_fn(|lane| items[lane.min(items.len() - 1)]);
    buffer
}

/// The bounding rectangle of the positions of one point for each lane.
#[inline(always)]
fn bounds_of<S: Simd>(simd: S, points: &[Point]) -> Rect {
    let numbers: &[[f32; 4]] = cast_slice(&points[..S::f32s::LEN]);
    // Four independent accumulators shorten the dependency chain.
    let mut lows = [f32x4::splat(simd, 0.0); 4];
    for (low, point) in lows.iter_mut().zip(numbers) {
        *low = f32x4::from_slice(simd, point);
    }
    let mut highs = lows;
    for (lane, point) in numbers.iter().enumerate().skip(4) {
        let point = f32x4::from_slice(simd, point);
        (lows[lane % 4], highs[lane % 4]) = (lows[lane % 4].min(point), highs[lane % 4].max(point));
    }
    let low = lows[0].min(lows[1]).min(lows[2].min(lows[3]));
    let high = highs[0].max(highs[1]).max(highs[2].max(highs[3]));
    Rect { min: vec2(low[0], low[1]), max: vec2(high[0], high[1]) }
}

/// Runs `work` in a separate function, with the SIMD features enabled. If a hot loop were inlined
/// beside the others, its sums would spill from the registers.
#[inline(never)]
pub(crate) fn out_of_line<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// The fast path, for a batch that starts at slot `first` and is far from the wrapping edges and
/// the coordinate axes. It needs no wrapping, and no guard against tiny distances.
#[inline(always)]
fn sum_rows<S: Simd, R: Rule>(
    simd: S,
    rule: R,
    members: &[Point],
    points: &[Point],
    rows: [Range<usize>; 3],
    first: usize,
) -> Sums<S> {
    let (lanes, mut sums) = (load_motions(simd, members), Sums::new(simd));
    for row in rows {
        // Points in another row have a different y, so their distance cannot be zero.
        if row.contains(&first) {
            add::<S, R, DIRECT, WIDE_OR_NO_GAP>(
                simd,
                rule,
                lanes,
                &points[row],
                Vec2::ZERO,
                &mut sums,
            );
        } else {
            add::<S, R, DIRECT, WIDE_GAP>(simd, rule, lanes, &points[row], Vec2::ZERO, &mut sums);
        }
    }
    sums
}

/// The general path, for any batch. `area` is the batch's bounding rectangle.
#[inline(always)]
fn sum_anywhere<S: Simd, R: Rule>(
    simd: S,
    rule: R,
    members: &[Point],
    index: &Index,
    area: Rect,
) -> Sums<S> {
    let (points, lanes, mut sums) = (index.points(), load_motions(simd, members), Sums::new(simd));
    if let Some(window) = index.window(area, rule.reach()) {
        window.for_each(
            #[inline(always)]
            |span, shift| {
                add::<S, R, SHIFTED, ANY_GAP>(simd, rule, lanes, &points[span], shift, &mut sums)
            },
        );
        return sums;
    }
    let search = index.search(area, rule.reach());
    let (size, crosses_edge) = (index.arena().size(), search.crosses_edge());
    for span in search {
        if crosses_edge {
            add::<S, R, WRAPPED, ANY_GAP>(simd, rule, lanes, &points[span], size, &mut sums);
        } else {
            add::<S, R, DIRECT, ANY_GAP>(simd, rule, lanes, &points[span], size, &mut sums);
        }
    }
    sums
}

/// Offset mode: the plain difference of the positions.
const DIRECT: u8 = 0;
/// Offset mode: the difference minus a shift, which is constant over a span.
const SHIFTED: u8 = 1;
/// Offset mode: the shortest offset in a wrapping arena.
const WRAPPED: u8 = 2;

/// The inner loop, which adds each of `others` to the sums. `by` is the shift for `SHIFTED`, and
/// the arena's size for `WRAPPED`.
#[inline(always)]
fn add<S: Simd, R: Rule, const OFFSET_MODE: u8, const GAP: u8>(
    simd: S,
    rule: R,
    [own, own_velocity]: [Lanes<S>; 2],
    others: &[Point],
    by: Vec2,
    sums: &mut Sums<S>,
) {
    let by = Lanes::splat(simd, by);
    for other in others {
        let direct = Lanes::splat(simd, other.position) - own;
        let offset = match OFFSET_MODE {
            SHIFTED => direct - by,
            WRAPPED => direct.shortest(by),
            _ => direct,
        };
        let (distance_squared, velocity) = (offset.dot(offset), Lanes::splat(simd, other.velocity));
        let pair = Pair { own_velocity, offset, distance_squared, velocity };
        rule.add::<S, GAP>(simd, &pair, sums);
    }
}
