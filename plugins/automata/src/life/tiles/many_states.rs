//! Advances tiles under History, Super and `Automaton` rules, in which a cell's next state depends
//! on more than its neighbours' plane 0.
//!
//! Individual cells sleep as tiles do: if a cell's neighbourhood is the same as two generations
//! ago, the older buffer already holds its next state.

use std::sync::atomic::AtomicBool;

use super::Links;
use super::step::{Generation, shifted_planes, shifted_rows, take_awake};
use crate::life::automaton::Memo;
use crate::life::kernel::{Scratch, Surroundings};
use crate::life::marks;
use crate::life::planes::{Square, Stack, difference, pack, set_bits, state_in, unpack};

/// A row of one-byte states, with a halo cell at each end and padding for four-byte reads.
type Row = [u8; 72];

/// The cells of a tile that may differ from two generations ago. An overestimate is harmless.
#[derive(Clone, Copy, Default)]
pub(super) struct Changes {
    cells: Square,
    /// Whether the tile was edited. Edited cells do not follow from the previous generation, so
    /// they are computed for two generations.
    are_edited: bool,
}

impl Changes {
    pub fn add_edit(&mut self, edited: &Square) {
        self.cells.0.iter_mut().zip(edited.0).for_each(|(cells, edited)| *cells |= edited);
        self.are_edited = true;
    }
}

/// Counts of the work done, for cost estimates.
#[derive(Default)]
pub(super) struct Computed {
    pub tiles: u64,
    /// The number of cells that were evaluated one at a time.
    pub cells: u64,
}

/// A one-bit property of the cells of a tile and its halo, laid out as kernels take it.
struct Around {
    above: [u64; 3],
    sides: [Square; 3],
    below: [u64; 3],
}

impl Around {
    /// Gathers the property. `word(tile, row)` gives its mask for one row of any tile.
    #[inline(always)]
    fn of(tile: usize, links: &Links, word: impl Fn(usize, usize) -> u64) -> Self {
        let rows = links.frame.rows;
        let [above, below] = [(0, rows.halo_before), (2, rows.halo_after)].map(|(band, row)| {
            let [west, middle, east] = band_of(tile, links, band);
            let row = usize::from(row % 64);
            shifted_rows(links.frame.columns, word(west, row), word(middle, row), word(east, row))
        });
        let mut planes = [Square::default(); 3];
        for (plane, tile) in planes.iter_mut().zip(band_of(tile, links, 1)) {
            for row in 0..64 {
                plane.0[row] = word(tile, row);
            }
        }
        let [west, own, east] = &planes;
        let row =
            |row: usize| shifted_rows(links.frame.columns, west.0[row], own.0[row], east.0[row]);
        Self {
            above,
            sides: shifted_planes(links.frame, Surroundings { above, row, below }),
            below,
        }
    }

    #[inline(always)]
    fn surroundings(&self) -> Surroundings<u64, impl Fn(usize) -> [u64; 3]> {
        let [west, own, east] = &self.sides;
        let row = |row: usize| [west.0[row], own.0[row], east.0[row]];
        Surroundings { above: self.above, row, below: self.below }
    }

    /// The tile's cells that have the property or are adjacent to a cell that has it.
    #[inline(always)]
    fn dilated(&self) -> Square {
        let (mut rows, mut near) = ([0; 66], Square::default());
        [rows[0], rows[65]] = [self.above, self.below].map(|[west, own, east]| west | own | east);
        for row in 0..64 {
            rows[row + 1] = self.sides[0].0[row] | self.sides[1].0[row] | self.sides[2].0[row];
        }
        for row in 0..64 {
            near.0[row] = rows[row] | rows[row + 1] | rows[row + 2];
        }
        near
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.dilated().0.iter().fold(0, |any, cells| any | cells) == 0
    }
}

/// The three tiles above (`band` 0), level with (1) or below (2) a tile, from west to east.
#[inline(always)]
fn band_of(tile: usize, links: &Links, band: usize) -> [usize; 3] {
    let toward = |direction: usize| links.neighbours[direction] as usize;
    match band {
        0 => [toward(7), toward(0), toward(1)],
        1 => [toward(6), tile, toward(2)],
        _ => [toward(5), toward(4), toward(3)],
    }
}

impl Generation<'_> {
    /// Computes the awake tiles of the chunk that starts at index `first`. `changes` covers all
    /// tiles, and the other slices cover only the chunk.
    #[inline(always)]
    pub fn compute_many_states(
        &self,
        first: usize,
        awake: &[AtomicBool],
        next: &mut [Square],
        changes: &[Changes],
        next_changes: &mut [Changes],
        scratch: &mut Scratch<u64>,
    ) -> Computed {
        let mut computed = Computed::default();
        for offset in take_awake(awake) {
            let (tile, next) = (first + offset, &mut next[offset * self.planes..][..self.planes]);
            let links = &self.links[tile];
            let mut changed = match &self.kernel.memo {
                Some(memo) if !self.kernel.has_marks() || self.is_beyond_history(tile) => {
                    let near = Around::of(tile, links, |tile, row| changes[tile].cells.0[row]);
                    let mut active = near.dilated();
                    links.frame.trim(&mut active);
                    self.compute_cells(tile, memo, &active, next, &mut computed.cells)
                }
                _ => self.compute_history(tile, next, scratch),
            };
            let wake_set = links.frame.wake_set(&changed);
            if wake_set.itself {
                self.wake(tile, links, &wake_set);
            }
            if changes[tile].are_edited {
                (0..64).for_each(|row| changed.0[row] |= changes[tile].cells.0[row]);
            }
            next_changes[offset] = Changes { cells: changed, are_edited: false };
            computed.tiles += 1;
        }
        computed
    }

    /// Returns a function from a plane's index to its word for one row of a tile.
    #[inline(always)]
    fn stack(&self, tile: usize, row: usize) -> impl Fn(usize) -> u64 {
        let block = &self.now[tile * self.planes..][..self.planes];
        move |plane| block[plane].0[row]
    }

    /// Whether the tile or its halo has a cell in a state above 6.
    #[inline(always)]
    fn is_beyond_history(&self, tile: usize) -> bool {
        let word = |tile, row| marks::beyond_history(marks::SUPER_PLANES, self.stack(tile, row));
        !Around::of(tile, &self.links[tile], word).is_empty()
    }

    /// Advances a tile with the bit-sliced History kernel. Returns the cells that changed in
    /// `next`.
    #[inline(always)]
    fn compute_history(
        &self,
        tile: usize,
        next: &mut [Square],
        scratch: &mut Scratch<u64>,
    ) -> Square {
        let (links, now) = (&self.links[tile], &self.now[tile * self.planes..][..self.planes]);
        let living = Around::of(tile, links, |tile, row| {
            marks::living(marks::HISTORY_PLANES, self.stack(tile, row))
        });
        let walls = Around::of(tile, links, |tile, row| marks::walls(self.stack(tile, row)));
        let walls = (!walls.is_empty()).then(|| walls.surroundings());
        let mut new = [Square::default(); marks::SUPER_PLANES];
        let new = &mut new[..self.planes];
        self.kernel.step_history(living.surroundings(), walls, now, new, scratch);
        links.frame.trim(&mut new[0]);
        let changed = difference(next, new);
        next.copy_from_slice(new);
        changed
    }

    /// Advances a tile's `active` cells one at a time, and adds their number to `count`. Returns
    /// the cells that changed in `next`.
    #[inline(always)]
    fn compute_cells(
        &self,
        tile: usize,
        memo: &Memo,
        active: &Square,
        next: &mut [Square],
        count: &mut u64,
    ) -> Square {
        let (mut changed, mut rows, mut unpacked) = (Square::default(), [[0; 72]; 4], 0);
        let busy_rows = (0..64).fold(0, |rows, row| rows | u64::from(active.0[row] != 0) << row);
        for row in set_bits(busy_rows).map(|row| row as usize % 64) {
            // `rows` is a ring buffer of unpacked rows, numbered from the halo row above the tile.
            for number in unpacked.max(row)..row + 3 {
                self.unpack_row(tile, number, &mut rows[number % 4]);
            }
            unpacked = row + 3;
            let (cells, mut states, mut stack) = (active.0[row], [0_u64; 8], Stack::default());
            let round = [&rows[row % 4], &rows[(row + 1) % 4], &rows[(row + 2) % 4]];
            for column in set_bits(cells).map(|column| column as usize % 64) {
                let four = |row: &Row| {
                    u32::from_le_bytes([
                        row[column],
                        row[column + 1],
                        row[column + 2],
                        row[column + 3],
                    ])
                };
                let state = memo.next([four(round[0]), four(round[1]), four(round[2])]);
                states[column / 8] |= u64::from(state) << (column % 8 * 8);
            }
            for (byte, states) in states.into_iter().enumerate().filter(|&(_, states)| states != 0)
            {
                pack(self.planes, states, |plane, cells| {
                    stack[plane] |= u64::from(cells) << (8 * byte)
                });
            }
            for (plane, word) in next.iter_mut().zip(stack) {
                let flipped = (plane.0[row] ^ word) & cells;
                plane.0[row] ^= flipped;
                changed.0[row] |= flipped;
            }
            *count += u64::from(cells.count_ones());
        }
        changed
    }

    #[inline(always)]
    fn unpack_row(&self, tile: usize, number: usize, into: &mut Row) {
        let links = &self.links[tile];
        let (columns, rows) = (links.frame.columns, links.frame.rows);
        let (band, row) = match number as u8 {
            number if number == rows.first => (0, rows.halo_before),
            number if number == rows.last + 2 => (2, rows.halo_after),
            number => (1, number - 1),
        };
        let [west, own, east] =
            band_of(tile, links, band).map(|tile| self.stack(tile, usize::from(row % 64)));
        let states = unpack::<8>(self.planes, own).map(u64::to_le_bytes);
        into[1..65].copy_from_slice(states.as_flattened());
        into[usize::from(columns.first)] =
            state_in((0..self.planes).map(west), columns.halo_before.into());
        into[usize::from(columns.last) + 2] =
            state_in((0..self.planes).map(east), columns.halo_after.into());
    }
}
