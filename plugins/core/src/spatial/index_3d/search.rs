//! Searches of an [`Index3d`]: around one position, or around the bounding box of a batch of
//! points.

use std::ops::Range;

use bevy_math::Vec3;
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use super::{Index3d, row_of};

/// Maximum length of a batch along x, in search radii, so that a batch does not span the gap
/// between two flocks.
const MAX_BATCH_LENGTH: f32 = 4.0;

/// Look-up table for SIMD stream compaction (left-packing): for each eight-bit mask, the indices of
/// its set bits, moved to the front.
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

/// Scratch buffers for [`Index3d::near_box`], reused between searches to avoid allocation.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Sieve {
    /// The candidates, in blocks of up to eight slots: each block's first slot, and the end of the
    /// span that it belongs to.
    blocks: Vec<[u32; 2]>,
    /// The output buffer, of which only the first `found` entries are valid.
    slots: Vec<u32>,
    found: usize,
}

impl Sieve {
    /// The slots that the last search found, in ascending order.
    #[inline(always)]
    pub fn found(&self) -> &[u32] {
        &self.slots[..self.found]
    }
}

impl Index3d {
    /// The slot of each point less than `radius` from `centre`, with its offset from `centre`, in
    /// slot order.
    pub fn within(&self, centre: Vec3, radius: f32) -> impl Iterator<Item = (usize, Vec3)> {
        let radius = radius.max(0.0);
        let [low, high] = reach_of([centre; 2], radius);
        self.rows_under(low, high)
            .flatten()
            .flat_map(move |row| self.span(row, low.x, high.x))
            .map(move |slot| (slot, self.points[slot].position - centre))
            .filter(move |(_, offset)| offset.length_squared() < radius * radius)
    }

    /// Splits `slots` into batches of at most `size` points that lie close together, and so can
    /// share one search. A batch never extends beyond one row.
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
                    let row = row_of(&self.points[start], self.y_axis, self.z_axis);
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

    /// The slots, in ascending order, of the points whose squared distance from a box is at most
    /// `squared`. `corners` holds the box's minimum and maximum.
    ///
    /// The cells that a search overlaps hold about twice as many points as are in range. Filtering
    /// them first pays off, as eight candidates are tested in the time that a neighbour loop spends
    /// on one.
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
        // Spans vary in length, so a loop over each would mispredict its exit in each of the
        // (typically nine) rows. Listing all the blocks first leaves a single such loop.
        for rows in self.rows_under(low, high) {
            for row in rows {
                let span = self.span(row, low.x, high.x);
                let blocks = span.len().div_ceil(8);
                if sieve.blocks.len() < count + blocks + 4 {
                    sieve.blocks.resize(2 * (count + blocks + 4), [0; 2]);
                }
                // Blocks are written four at a time. Any surplus is overwritten or ignored.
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
        sieve.found = filter_blocks(
            simd,
            &self.coordinates,
            corners,
            squared,
            &sieve.blocks[..count],
            &mut sieve.slots,
        );
        sieve.found()
    }

    /// The rows that overlap the box from `low` to `high`, as one range for each layer in z.
    #[inline(always)]
    fn rows_under(&self, low: Vec3, high: Vec3) -> impl Iterator<Item = Range<usize>> {
        let (bottom, top, height) =
            (self.y_axis.cell(low.y), self.y_axis.cell(high.y), self.y_axis.cells);
        let end = if self.points.is_empty() { 0 } else { self.z_axis.cell(high.z) + 1 };
        (self.z_axis.cell(low.z)..end)
            .map(move |layer| layer * height + bottom..layer * height + top + 1)
    }

    /// The slots in the cells of `row` that overlap the x interval from `low` to `high`.
    #[inline(always)]
    fn span(&self, row: usize, low: f32, high: f32) -> Range<usize> {
        let (slots, x_axis) = (self.slots_of(row), &self.rows[row]);
        let start = |cell: usize| self.cell_starts[(slots.start + cell).min(slots.end)] as usize;
        start(x_axis.cell(low))..start(x_axis.cell(high) + 1)
    }
}

/// Writes to `out` the slots in `blocks` whose squared distance from the box is at most `squared`,
/// and returns how many there are. It is never inlined, so that its loop does not compete with the
/// caller for registers.
#[inline(never)]
fn filter_blocks<S: Simd>(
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
                let block = first as usize..first as usize + 8;
                let x = distance_outside(simd, &xs[block.clone()], min.x, max.x);
                let y = distance_outside(simd, &ys[block.clone()], min.y, max.y);
                let z = distance_outside(simd, &zs[block], min.z, max.z);
                let are_near = (x * x + y * y + z * z).simd_le(squared).to_bitmask() as u32;
                // Mask off the lanes past the end of the span. All eight lanes are then stored,
                // with the hits first, but only the hits advance the output position.
                let mask = (are_near & ((1 << (end - first).min(8)) - 1)) as u8;
                let lanes = u32x8::from_slice(simd, &PACKED_LANES[usize::from(mask)]);
                (lanes + first).store_slice(&mut out[found as usize..found as usize + 8]);
                found += mask.count_ones();
            }
            found as usize
        },
    )
}

/// The signed distance by which each of eight numbers lies outside `low..=high`; zero for those
/// inside.
#[inline(always)]
fn distance_outside<S: Simd>(simd: S, numbers: &[f32], low: f32, high: f32) -> f32x8<S> {
    let numbers = f32x8::from_slice(simd, numbers);
    numbers - numbers.max(low).min(high)
}

/// A box expanded by `radius` on all sides, plus a margin for rounding error: a point just beyond
/// the radius can have a computed distance that is inside it.
#[inline(always)]
fn reach_of([min, max]: [Vec3; 2], radius: f32) -> [Vec3; 2] {
    let reach = radius + (min.abs().max(max.abs()) + radius) * (4.0 * f32::EPSILON);
    [min - reach, max + reach]
}
