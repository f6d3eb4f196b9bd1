//! Advances tiles under Larger than Life.
//!
//! The board is divided into regions, which are computed in parallel with the rule's `Stencil`. In
//! each region, only the bounding box of the cells within range of the pattern is computed.

use std::cell::RefCell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use biotope_core::{I64Vec2, Workers, i64vec2};
use fearless_simd::dispatch;
use hashbrown::HashMap;

use super::Tiles;
use crate::life::area::{Area, HOME};
use crate::life::kernel::Kernel;
use crate::life::planes::{BLOCK_SIDE, Square, is_blank, occupied, set_bits, state_in};
use crate::life::rule::Topology;
use crate::life::sketch::bounds_of;
use crate::life::stencil::{Stencil, Totals};
use crate::life::store::{Budget, Stop};

/// The base-2 logarithm of a region's minimum side, in cells. At this size its prefix sums fit in
/// the CPU cache.
const MIN_REGION_LEVEL: u32 = 8;

/// Per-thread buffers: a region's prefix sums, and the birth and survival masks of a row of blocks.
type Scratch = (Totals, Vec<[Square; 2]>);

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The part of a region that can have cells in the next generation, and its non-empty result
/// blocks.
struct Region {
    area: Area,
    keys: Vec<I64Vec2>,
    cells: Vec<Square>,
}

impl Tiles {
    pub(super) fn step_range(
        &mut self,
        generation: u64,
        kernel: &Kernel,
        stencil: &Stencil,
        budget: Budget<'_>,
        workers: &Workers,
    ) -> Result<(), Stop> {
        let mut regions =
            dispatch!(workers.simd().level(), _ => self.regions(stencil.rule.reach()));
        let made = AtomicU64::new(0);
        let is_full =
            || Self::bytes_for(made.load(Relaxed).into(), self.planes) > budget.bytes as u128;
        let cells: i64 = regions.iter().map(|region| region.area.size().element_product()).sum();
        let cost = (cells as u64 / 4096).saturating_mul(stencil.cost());
        workers.for_each(cost.min(1 << 30) as usize, regions.iter_mut(), |region| {
            if !is_full() && !budget.interrupt.is_raised() {
                SCRATCH.with_borrow_mut(|scratch| {
                    dispatch!(workers.simd().level(), _ => {
                        self.gather(region.area, stencil, &mut scratch.0);
                        self.apply_rule(region, generation, kernel, stencil, scratch);
                    });
                });
                made.fetch_add(region.keys.len() as u64, Relaxed);
            }
        });
        if budget.interrupt.is_raised() {
            return Err(Stop::Interrupted);
        } else if is_full() {
            return Err(Stop::OutOfMemory);
        }
        self.now.fill(Square::default());
        for Region { keys, cells, .. } in &regions {
            for (&key, block) in keys.iter().zip(cells.chunks(self.planes)) {
                let tile = self.find_or_make(key);
                let planes = self.planes_of(tile);
                self.now[planes].copy_from_slice(block);
            }
        }
        // These rules do not use the awake flags. Clear them so that a sweep can free blank tiles.
        self.awake.iter_mut().flatten().for_each(|is_awake| *is_awake.get_mut() = false);
        self.busy = made.into_inner();
        Ok(())
    }

    /// Calls `take` with each part of the grid that `area` covers, wrapping on a torus, and with
    /// the offset that maps `area` on to that part.
    #[inline(always)]
    fn for_each_part(&self, area: Area, mut take: impl FnMut(Area, I64Vec2)) {
        let (grid, size) = (self.grid.area(), self.grid.size);
        let laps = match self.grid.topology {
            Topology::Torus => Area::spanning(
                (area.min - grid.min).div_euclid(size),
                (area.max - 1 - grid.min).div_euclid(size),
            ),
            _ => Area::spanning(I64Vec2::ZERO, I64Vec2::ZERO),
        };
        for offset in laps.places().map(|lap| -lap * size) {
            let part = area.shifted(offset).intersection(grid);
            if !part.is_empty() {
                take(part, offset);
            }
        }
    }

    #[inline(always)]
    fn regions(&self, reach: i64) -> Vec<Region> {
        let mut parts = Vec::new();
        for (key, block) in self.blocks() {
            if let Some(bounds) = bounds_of(key, block) {
                self.for_each_part(bounds.inflated(reach), |part, _| parts.push(part));
            }
        }
        let level = (4 * reach as u64).next_power_of_two().ilog2().max(MIN_REGION_LEVEL);
        let (side, mut areas) = (I64Vec2::splat(1 << level), HashMap::<I64Vec2, Area>::new());
        // Align the regions to the pattern's corner, so that a small pattern needs only one.
        let corner = parts
            .iter()
            .map(|part| part.blocks().min * BLOCK_SIDE)
            .reduce(I64Vec2::min)
            .unwrap_or_default();
        for part in parts {
            for key in
                Area::spanning((part.min - corner) >> level, (part.max - 1 - corner) >> level)
                    .places()
            {
                let part = part.intersection(Area::sized(corner + key * side, side));
                areas.entry(key).and_modify(|area| *area = area.union(part)).or_insert(part);
            }
        }
        let mut areas = Vec::from_iter(areas.into_values());
        areas.sort_unstable_by_key(|area| (area.min.y, area.min.x));
        areas.into_iter().map(|area| Region { area, keys: Vec::new(), cells: Vec::new() }).collect()
    }

    #[inline(always)]
    fn block(&self, key: I64Vec2) -> Option<&[Square]> {
        self.indices.get(&key).map(|&tile| &self.now[self.planes_of(tile as usize)])
    }

    /// Fills `totals` with the prefix sums that the neighbourhoods of `area` need.
    #[inline(always)]
    fn gather(&self, area: Area, stencil: &Stencil, totals: &mut Totals) {
        let mut parts = Vec::new();
        self.for_each_part(stencil.prepare(area, totals), |part, offset| {
            parts.push((part, offset))
        });
        for (part, offset) in parts {
            for key in part.blocks().places() {
                let Some(block) = self.block(key) else { continue };
                let (piece, inside) = (part.intersection(Area::of_block(key)), part.mask(key));
                let column = (piece.min.x & (BLOCK_SIDE - 1)) as u32;
                for y in piece.min.y..piece.max.y {
                    let (row, start) =
                        ((y & (BLOCK_SIDE - 1)) as usize, piece.min.with_y(y) - offset);
                    if let Some(weights) = &stencil.rule.shape.state_weights {
                        for own in set_bits(occupied(block, row) & inside(row)) {
                            let state = state_in(block.iter().map(|plane| plane.0[row]), own);
                            totals.values_from(start)[(own - column) as usize] =
                                i32::from(weights[usize::from(state)]) - i32::from(weights[0]);
                        }
                    } else if let cells @ 1.. = (block[0].0[row] & inside(row)) >> column {
                        for (half, values) in
                            totals.values_from(start).chunks_exact_mut(32).enumerate()
                        {
                            let cells = (cells >> (32 * half)) as u32;
                            for (bit, value) in values.iter_mut().enumerate() {
                                *value |= i32::from(cells & 1 << bit != 0);
                            }
                        }
                    }
                }
            }
        }
        stencil.accumulate(totals);
    }

    /// Applies the rule to a region's neighbourhood sums, and stores the resulting blocks in
    /// `region`.
    #[inline(always)]
    fn apply_rule(
        &self,
        region: &mut Region,
        generation: u64,
        kernel: &Kernel,
        stencil: &Stencil,
        (totals, band): &mut Scratch,
    ) {
        let (area, wanted) = (region.area, &stencil.rule.phases[(generation % 2) as usize]);
        // Triangles alternate in orientation, starting at `HOME` or at a bounded grid's corner.
        let anchor = if self.grid.is_bounded() { self.grid.area().min } else { HOME };
        let (keys, column) = (area.blocks(), (area.min.x & (BLOCK_SIDE - 1)) as u32);
        // For a row of blocks, the cells that would be born and those that would survive.
        band.resize(keys.size().x as usize + 1, Default::default());
        for key_y in keys.min.y..keys.max.y {
            let rows = area.intersection(Area::of_block(keys.min.with_y(key_y)));
            for y in rows.min.y..rows.max.y {
                let (row, mut carried) = ((y & (BLOCK_SIDE - 1)) as usize, [0; 2]);
                for (x, found) in (area.min.x..).step_by(64).zip(band.iter_mut()) {
                    let (start, parity) = (i64vec2(x, y), x + y - anchor.element_sum());
                    let words = if x < area.max.x {
                        stencil.matching(totals, start, parity, wanted)
                    } else {
                        [0; 2]
                    };
                    for kind in 0..2 {
                        found[kind].0[row] = words[kind] << column | carried[kind];
                        carried[kind] = words[kind].unbounded_shr(64 - column);
                    }
                }
            }
            for (key_x, [born, survives]) in (keys.min.x..keys.max.x).zip(band.iter()) {
                let key = i64vec2(key_x, key_y);
                let now = self.block(key).unwrap_or(&self.now[..self.planes]);
                let (inside, mut lives) = (area.mask(key), Square::default());
                for row in 0..64 {
                    let alive = now[0].0[row];
                    lives.0[row] = (born.0[row] & !alive | survives.0[row] & alive) & inside(row);
                }
                let end = region.cells.len();
                region.cells.resize(end + self.planes, Square::default());
                kernel.write_next_states(&lives, now, &mut region.cells[end..]);
                match is_blank(&region.cells[end..]) {
                    true => region.cells.truncate(end),
                    false => region.keys.push(key),
                }
            }
        }
    }
}
