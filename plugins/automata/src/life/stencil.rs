//! Sums the large neighbourhoods of Larger than Life in a few additions per cell.
//!
//! This generalises the summed-area table. Prefix sums are taken once for all cells, along the
//! directions of the neighbourhood's sides. The sum over the neighbourhood is then a weighted sum
//! of the prefix sums at its corners, the *taps*. The taps are found by taking finite differences
//! of the weights along the same directions.

use std::sync::Arc;

use biotope_core::{I64Vec2, i64vec2};

use super::area::Area;
use super::planes::gather_low_bits;
use super::rule::range::{Intervals, RangeRule, Tiling};

const RIGHT: I64Vec2 = i64vec2(1, 0);
const DOWN: I64Vec2 = i64vec2(0, 1);
const DOWN_RIGHT: I64Vec2 = i64vec2(1, 1);
const DOWN_LEFT: I64Vec2 = i64vec2(-1, 1);

/// The offset from a cell to a prefix sum that contributes to its neighbourhood sum, and the factor
/// that multiplies it.
type Tap = (I64Vec2, i32);

/// The prefix-sum directions and the taps that evaluate one rule's neighbourhood.
pub(crate) struct Stencil {
    pub rule: Arc<RangeRule>,
    directions: &'static [I64Vec2],
    /// The taps. A triangular grid has a separate list for each orientation of triangle.
    taps: Vec<Vec<Tap>>,
    /// The bounding box of the taps' offsets and the origin.
    extent: Area,
}

/// A buffer over an area and its margin. It is filled with the cells' weights, which are then
/// replaced by their prefix sums.
#[derive(Default)]
pub(crate) struct Totals {
    corner: I64Vec2,
    width: usize,
    values: Vec<i32>,
}

impl Totals {
    /// The values of 64 cells, from `place` rightward. The slice may run into the next row.
    #[inline(always)]
    pub fn values_from(&mut self, place: I64Vec2) -> &mut [i32] {
        let start = self.index(place);
        &mut self.values[start..start + 64]
    }

    #[inline(always)]
    fn index(&self, place: I64Vec2) -> usize {
        let offset = place - self.corner;
        offset.y as usize * self.width + offset.x as usize
    }
}

impl Stencil {
    pub fn of(rule: Arc<RangeRule>) -> Self {
        let directions: &[I64Vec2] = match rule.shape.letter {
            'N' | 'X' => &[DOWN_RIGHT, DOWN_LEFT],
            'B' | 'D' => &[const { i64vec2(2, 0) }, const { i64vec2(0, 2) }],
            'H' | 'A' | '3' => &[RIGHT, DOWN, DOWN_RIGHT],
            'L' => &[RIGHT, DOWN_RIGHT, DOWN_LEFT],
            '*' => &[RIGHT, DOWN, DOWN_RIGHT, DOWN_LEFT],
            'G' => &[RIGHT, DOWN, RIGHT, DOWN],
            _ => &[RIGHT, DOWN],
        };
        let with = |directions: &'static [I64Vec2]| {
            let flips: &[i64] =
                if rule.shape.tiling == Tiling::Triangular { &[1, -1] } else { &[1] };
            let taps = Vec::from_iter(flips.iter().map(|&flip| taps(&rule, flip, directions)));
            let own = Area::spanning(I64Vec2::ZERO, I64Vec2::ZERO);
            let offsets = taps.iter().flatten().map(|&(offset, _)| own.shifted(offset));
            Self { rule: rule.clone(), directions, extent: offsets.fold(own, Area::union), taps }
        };
        let by_corners = with(directions);
        // A small or ragged shape has about as many corners as cells, so a direct sum may be
        // cheaper.
        let by_cells = (rule.reach() <= 4 || by_corners.taps[0].len() > 4000).then(|| with(&[]));
        by_cells.filter(|plain| plain.cost() < by_corners.cost()).unwrap_or(by_corners)
    }

    /// The estimated time to advance one block by one generation, in nanoseconds.
    pub fn cost(&self) -> u64 {
        2000 + 1200 * self.directions.len() as u64
            + 250 * self.taps.iter().map(Vec::len).sum::<usize>() as u64
    }

    /// Resizes and zeroes `totals`, and returns the area whose cells are needed for the
    /// neighbourhood sums of `area`.
    pub fn prepare(&self, area: Area, totals: &mut Totals) -> Area {
        let needed = Area { min: area.min + self.extent.min, max: area.max + self.extent.max - 1 };
        (totals.corner, totals.width) = (needed.min, needed.size().x as usize);
        totals.values.clear();
        totals.values.resize(needed.size().element_product() as usize + 64, 0);
        needed
    }

    /// Replaces the values in `totals` by their prefix sums along each direction.
    ///
    /// A prefix sum may carry over from one row into the next, and may overflow. Both effects
    /// cancel when the taps are summed.
    #[inline(always)]
    pub fn accumulate(&self, totals: &mut Totals) {
        for direction in self.directions {
            let values = &mut totals.values[..];
            match (direction.y * totals.width as i64 + direction.x) as usize {
                1 => {
                    // Each addition depends on the previous one, so interleave four bands of rows
                    // to hide the latency.
                    let length = values.len() / totals.width / 4 * totals.width;
                    let (quarters, rest) = values.split_at_mut(4 * length);
                    let (one, other) = quarters.split_at_mut(2 * length);
                    let ((a, b), (c, d)) = (one.split_at_mut(length), other.split_at_mut(length));
                    let mut sums = [0; 4];
                    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                        sums = [
                            add_running_total(sums[0], a),
                            add_running_total(sums[1], b),
                            add_running_total(sums[2], c),
                            add_running_total(sums[3], d),
                        ];
                    }
                    rest.iter_mut().fold(0, add_running_total);
                }
                2 => {
                    let mut both = [0_i32; 2];
                    for pair in values.as_chunks_mut::<2>().0 {
                        both = [
                            add_running_total(both[0], &mut pair[0]),
                            add_running_total(both[1], &mut pair[1]),
                        ];
                    }
                }
                stride => {
                    let mut rows = values.chunks_mut(stride.max(1));
                    let mut above = rows.next().unwrap_or_default();
                    for row in rows {
                        for (value, above) in row.iter_mut().zip(&*above) {
                            *value = value.wrapping_add(*above);
                        }
                        above = row;
                    }
                }
            }
        }
    }

    /// For the 64 cells from `start` rightward, returns a mask of those whose neighbourhood sums
    /// lie in each of the `wanted` sets. `parity` gives the orientation of the first cell on a
    /// triangular grid.
    #[inline(always)]
    pub fn matching(
        &self,
        totals: &Totals,
        start: I64Vec2,
        parity: i64,
        wanted: &[Intervals; 2],
    ) -> [u64; 2] {
        let mut found = [0; 2];
        for (kind, taps) in (0..).zip(&self.taps) {
            let mut sums = [0_i32; 64];
            for &(offset, factor) in taps {
                let values = &totals.values[totals.index(start + offset)..][..64];
                let pairs = sums.iter_mut().zip(values);
                match factor {
                    1 => pairs.for_each(|(sum, value)| *sum = sum.wrapping_add(*value)),
                    -1 => pairs.for_each(|(sum, value)| *sum = sum.wrapping_sub(*value)),
                    _ => pairs.for_each(|(sum, value)| {
                        *sum = sum.wrapping_add(value.wrapping_mul(factor));
                    }),
                }
            }
            let cells = match self.taps.len() {
                1 => u64::MAX,
                _ => 0x5555_5555_5555_5555 << ((kind + parity) & 1),
            };
            found[0] |= in_intervals(&sums, &wanted[0]) & cells;
            found[1] |= in_intervals(&sums, &wanted[1]) & cells;
        }
        found
    }
}

#[inline(always)]
fn add_running_total(total: i32, value: &mut i32) -> i32 {
    *value = value.wrapping_add(total);
    *value
}

/// The mask of the `sums` that lie in any of the `intervals`.
#[inline(always)]
fn in_intervals(sums: &[i32; 64], intervals: &Intervals) -> u64 {
    let mut flags = [0_u8; 64];
    for &[first, last] in intervals {
        for (flag, &sum) in flags.iter_mut().zip(sums) {
            *flag |= u8::from((sum >= first as i32) & (sum <= last as i32));
        }
    }
    let mut cells = 0;
    for (byte, eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        cells |= u64::from(gather_low_bits(u64::from_le_bytes(*eight))) << (8 * byte);
    }
    cells
}

/// Finds the taps by differencing the neighbourhood's weights along `directions`. A `flip` of −1
/// mirrors the neighbourhood vertically.
fn taps(rule: &RangeRule, flip: i64, directions: &[I64Vec2]) -> Vec<Tap> {
    let reach = rule.reach();
    let half = reach + 2 * directions.len() as i64;
    let side = 2 * half + 1;
    let mut weights = vec![0; (side * side) as usize];
    for y in -reach..=reach {
        for x in -reach..=reach {
            weights[((y + half) * side + x + half) as usize] = rule.shape.weight(x, flip * y);
        }
    }
    for direction in directions {
        let stride = (direction.y * side + direction.x) as usize;
        (stride..weights.len()).for_each(|index| weights[index - stride] -= weights[index]);
    }
    let used = (0..).zip(weights).filter(|&(_, weight)| weight != 0);
    used.map(|(index, weight)| (i64vec2(index % side, index / side) - half, weight)).collect()
}
