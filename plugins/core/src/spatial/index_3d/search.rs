//! Finding the points near a place, or near a batch of them.

use std::ops::Range;

use bevy_math::Vec3;
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use super::{Index3d, row_of};

/// A batch is at most this many radii long, so that it does not reach from one flock to the next.
const MAX_BATCH_LENGTH: f32 = 4.0;

/// For each mask of eight lanes, the numbers of those that are set, packed to the front.
static PACKED_LANES: [[u32; 8]; 256] = {
    let (mut table, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        let (mask, lane) = (entry / 8_usize, entry % 8);
        if mask >> lane & 1 == 1 {
            table[mask][(mask & ((1 << lane) - 1)).count_ones() as usize] = lane as u32;
        }
        entry += 1;
    }
    table
};

/// The memory that one search after another reuses.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Sieve {
    /// Each is the first of up to eight slots, and the end of their span.
    blocks: Vec<[u32; 2]>,
    slots: Vec<u32>,
    found: usize,
}

impl Sieve {
    /// What the last search found.
    #[inline(always)]
    pub fn found(&self) -> &[u32] {
        &self.slots[..self.found]
    }
}

impl Index3d {
    /// The slot and offset of each point less than `radius` from `centre`, by slot.
    pub fn within(&self, centre: Vec3, radius: f32) -> impl Iterator<Item = (usize, Vec3)> {
        let radius = radius.max(0.0);
        let [low, high] = reach_of([centre; 2], radius);
        self.rows_under(low, high)
            .flatten()
            .flat_map(move |row| self.span(row, low.x, high.x))
            .map(move |slot| (slot, self.points[slot].position - centre))
            .filter(move |(_, offset)| offset.length_squared() < radius * radius)
    }

    /// Cuts `slots` into batches of at most `size` points that lie close together, and so can
    /// share one search.
    #[inline(always)]
    pub fn batches(&self, slots: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
        let (mut start, mut row_end, xs) = (slots.start, slots.start, &self.coordinates[0]);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if start >= slots.end {
                    return None;
                }
                if start == row_end {
                    let row = row_of(&self.points[start], self.up, self.deep);
                    row_end = self.slots_of(row as usize).end.min(slots.end);
                }
                let mut end = row_end.min(start + size);
                while end > start + 1 && xs[end - 1] - xs[start] > MAX_BATCH_LENGTH * self.radius {
                    end -= 1;
                }
                Some(std::mem::replace(&mut start, end)..end)
            },
        )
    }

    /// The ascending slots of the points whose squared distance from a box is at most `squared`.
    ///
    /// Whole rows hold about twice as many, and eight are sifted in the time that one is summed.
    #[doc(hidden)]
    #[inline(always)]
    pub fn near_box<'a, S: Simd>(
        &self,
        simd: S,
        corners: [Vec3; 2],
        squared: f32,
        sieve: &'a mut Sieve,
    ) -> &'a [u32] {
        let ([low, high], mut count) = (reach_of(corners, squared.sqrt()), 0);
        // Rows differ in length. Listing their blocks first leaves one loop to mispredict, not nine.
        for rows in self.rows_under(low, high) {
            for row in rows {
                let span = self.span(row, low.x, high.x);
                let blocks = span.len().div_ceil(8);
                if sieve.blocks.len() < count + blocks + 4 {
                    sieve.blocks.resize(2 * (count + blocks + 4), [0; 2]);
                }
                let fours = sieve.blocks[count..].as_chunks_mut::<4>().0;
                for (first, four) in
                    (span.start as u32..).step_by(32).zip(&mut fours[..blocks.div_ceil(4)])
                {
                    *four = [0, 8, 16, 24].map(|ahead| [first + ahead, span.end as u32]);
                }
                count += blocks;
            }
        }
        if sieve.slots.len() < 8 * count {
            sieve.slots.resize(16 * count, 0);
        }
        sieve.found = sift(
            simd,
            &self.coordinates,
            corners,
            squared,
            &sieve.blocks[..count],
            &mut sieve.slots,
        );
        sieve.found()
    }

    /// The rows under a box, layer by layer.
    #[inline(always)]
    fn rows_under(&self, low: Vec3, high: Vec3) -> impl Iterator<Item = Range<usize>> {
        let (bottom, top, height) = (self.up.cell(low.y), self.up.cell(high.y), self.up.cells);
        let end = if self.points.is_empty() { 0 } else { self.deep.cell(high.z) + 1 };
        (self.deep.cell(low.z)..end)
            .map(move |layer| layer * height + bottom..layer * height + top + 1)
    }

    /// The slots of a row's cells from one x to another.
    #[inline(always)]
    fn span(&self, row: usize, low: f32, high: f32) -> Range<usize> {
        let (slots, across) = (self.slots_of(row), &self.rows[row]);
        let start = |cell: usize| self.cell_starts[(slots.start + cell).min(slots.end)] as usize;
        start(across.cell(low))..start(across.cell(high) + 1)
    }
}

/// Writes the slots in these blocks that are near a box, and returns their number. As a function of
/// its own, it has the registers to itself.
#[inline(never)]
fn sift<S: Simd>(
    simd: S,
    [xs, ys, zs]: &[Vec<f32>; 3],
    [min, max]: [Vec3; 2],
    squared: f32,
    blocks: &[[u32; 2]],
    out: &mut [u32],
) -> usize {
    simd.vectorize(
        #[inline(always)]
        move || {
            let (xs, ys, zs, out, mut found) =
                (&xs[..], &ys[..xs.len()], &zs[..xs.len()], out, 0_u32);
            for &[first, end] in blocks {
                let own = first as usize..first as usize + 8;
                let x = gap(simd, &xs[own.clone()], min.x, max.x);
                let y = gap(simd, &ys[own.clone()], min.y, max.y);
                let z = gap(simd, &zs[own], min.z, max.z);
                let are_near = (x * x + y * y + z * z).simd_le(squared).to_bitmask() as u32;
                let mask = (are_near & ((1 << (end - first).min(8)) - 1)) as u8;
                let lanes = u32x8::from_slice(simd, &PACKED_LANES[usize::from(mask)]);
                (lanes + first).store_slice(&mut out[found as usize..found as usize + 8]);
                found += mask.count_ones();
            }
            found as usize
        },
    )
}

/// How far each of eight numbers is outside an interval.
#[inline(always)]
fn gap<S: Simd>(simd: S, numbers: &[f32], low: f32, high: f32) -> f32x8<S> {
    let numbers = f32x8::from_slice(simd, numbers);
    numbers - numbers.max(low).min(high)
}

/// A box with `radius` all round it, and a little more: offsets are rounded, so a point a hair
/// beyond the radius can still count as inside it.
#[inline(always)]
fn reach_of([min, max]: [Vec3; 2], radius: f32) -> [Vec3; 2] {
    let reach = radius + (min.abs().max(max.abs()) + radius) * (4.0 * f32::EPSILON);
    [min - reach, max + reach]
}
