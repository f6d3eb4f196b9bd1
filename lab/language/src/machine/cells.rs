//! Finding cells for a whole batch. Away from the edges, every lane does the same arithmetic.

use biotope_engine::prelude::vec2;

use super::Machine;
use super::registers::{Registers, Word, lanes, set_lanes};
use crate::code::{Reg, Source};
use crate::world::{Grid, View};

/// Beyond this radius, a batch's list outgrows the nearest cache.
const MAX_RADIUS: u32 = 6;

impl<const W: usize> Registers<'_, W> {
    /// [`Grid::cell_at`] in every lane.
    #[inline(always)]
    pub(super) fn cells_at(&mut self, [out, x, y]: [Reg; 3], grid: Grid) {
        let (xs, ys) = (&self[x], &self[y]);
        let position = |lane: usize| vec2(f32::of(xs[lane]), f32::of(ys[lane]));
        let mut cells = lanes(
            #[inline(always)]
            |lane| grid.nearest_cell(position(lane)),
        );
        if grid.arena.wraps {
            // As unsigned bits, negative numbers lie above all sizes.
            let (width, height) = (grid.arena.width.to_bits(), grid.arena.height.to_bits());
            for lane in set_lanes::<W>(&lanes(|lane| (xs[lane] >= width) | (ys[lane] >= height))) {
                cells[lane] = grid.cell_at(position(lane));
            }
        }
        self[out] = cells;
    }
}

impl<const W: usize> Machine<'_, W> {
    /// Fills a list [by rounds](super::lists::List::is_by_rounds), if it is of the cells round
    /// each lane's, all within one small radius. Returns how many items the lanes have in all.
    #[inline(always)]
    pub(super) fn fill_by_rounds(&mut self, number: u16, mask: Reg, world: &View) -> Option<usize> {
        let (r, list) = (&self.registers, &mut self.lists[usize::from(number)]);
        let (class, cell, radius) = match self.job.kernel.lists[usize::from(number)].source {
            _ if W == 1 => return None,
            Source::Beside { class, cell } => (class, cell, None),
            Source::Around { class, cell, radius } => {
                let first = r[radius][r[mask].iter().position(|&is_in| is_in != 0)?];
                r.all([radius, radius, mask], |own: u32, _| own == first).ok()?;
                (class, cell, Some(first))
            }
            _ => return None,
        };
        let (grid, cells, mask) = (*world.grid(class), &r[cell], &r[mask]);
        let margin = Some(radius.unwrap_or(1)).filter(|&margin| margin <= MAX_RADIUS)?;
        let list_round = |cell: u32, found: &mut Vec<u32>| {
            found.clear();
            match radius {
                Some(radius) => grid.around(cell, radius.cast_signed(), found),
                None => grid.beside(cell, found),
            }
        };

        // Every inland cell has its neighbours at the same offsets.
        let sample = grid.first_inland(margin)?;
        list_round(sample, &mut list.of_one_lane);
        let count = list.of_one_lane.len();
        list.items.resize(count * W, 0);
        let rounds = list.items.as_chunks_mut::<W>().0;
        for (round, &neighbour) in rounds.iter_mut().zip(&list.of_one_lane) {
            *round = lanes(|lane| cells[lane].wrapping_add(neighbour.wrapping_sub(sample)));
        }
        list.counts = lanes(|lane| mask[lane].wrapping_neg() & count as u32);
        let is_near_edge = lanes(
            #[inline(always)]
            |lane| mask[lane] & u32::from(!grid.is_surely_inland(cells[lane], margin)),
        );
        for lane in set_lanes::<W>(&is_near_edge) {
            list_round(cells[lane], &mut list.of_one_lane);
            rounds.iter_mut().zip(&list.of_one_lane).for_each(|(round, &cell)| round[lane] = cell);
            list.counts[lane] = list.of_one_lane.len() as u32;
        }
        list.is_by_rounds = true;
        Some(list.counts.iter().sum::<u32>() as usize)
    }
}
