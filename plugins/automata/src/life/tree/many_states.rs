//! HashLife's smallest squares, under the rules in which neighbours see all of a cell's state.
#![expect(clippy::needless_range_loop, reason = "loops over fixed ranges vectorise best")]

use super::hashlife::{Patch, alone};
use crate::life::automaton::Memo;
use crate::life::cellwise::{BLANK_ROW, differing_planes, for_each_next, unpack};
use crate::life::kernel::Kernel;
use crate::life::marks::{self, HISTORY_PLANES};
use crate::life::planes::set_bits;

/// Takes the middle of the planes in `now` up to 8 generations on. Returns how many cells were
/// computed one by one.
#[inline(always)]
pub(super) fn simulate(
    kernel: &Kernel,
    generations: u64,
    [now, next, scratch]: &mut [Vec<Patch>; 3],
) -> u64 {
    if let Some(memo) = &kernel.memo
        && (!kernel.has_marks()
            || has_any(&derived(|row| {
                marks::beyond_history(marks::SUPER_PLANES, |plane| now[plane].0[row])
            })))
    {
        return simulate_cells(memo, generations as usize, now);
    }
    let walls = derived(|row| marks::walls(|plane| now[plane].0[row]));
    let has_walls = has_any(&walls);
    for _ in 0..generations {
        let living = derived(|row| marks::living(HISTORY_PLANES, |plane| now[plane].0[row]));
        kernel.step_history(alone(&living), has_walls.then(|| alone(&walls)), now, next, scratch);
        std::mem::swap(now, next);
    }
    0
}

#[inline(always)]
fn derived(row: impl Fn(usize) -> u32) -> Patch {
    let mut patch = Patch::default();
    for number in 0..32 {
        patch.0[number] = row(number);
    }
    patch
}

#[inline(always)]
fn has_any(patch: &Patch) -> bool {
    patch.0.iter().fold(0, |any, cells| any | cells) != 0
}

/// Only cells near a change are looked at, and only those that can still affect the middle.
#[inline(always)]
fn simulate_cells(memo: &Memo, generations: usize, planes: &mut [Patch]) -> u64 {
    let (mut rows, mut next, mut count) = ([BLANK_ROW; 32], [[0; 32]; 32], 0);
    for row in 8 - generations..24 + generations {
        unpack::<4>(planes.len(), |plane| planes[plane].0[row].into(), &mut rows[row]);
    }
    // Empty space stays as it is, so at first every cell counts as a change from that.
    let mut changed = derived(|row| planes.iter().fold(0, |cells, plane| cells | plane.0[row]));
    for margin in 9 - generations..=8 {
        let (wide, inside) = (
            changed.0.map(|cells| cells | cells << 1 | cells >> 1),
            u32::MAX << margin & u32::MAX >> margin,
        );
        changed = Patch::default();
        for row in margin..32 - margin {
            let active = (wide[row - 1] | wide[row] | wide[row + 1]) & inside;
            let mut differing = 0;
            for_each_next(
                memo,
                [&rows[row - 1], &rows[row], &rows[row + 1]],
                active.into(),
                |column, state| {
                    next[row][column % 32] = state;
                    differing |= u32::from(state != rows[row][column + 1]) << (column % 32);
                },
            );
            changed.0[row] = differing;
            count += u64::from(active.count_ones());
        }
        for row in margin..32 - margin {
            for column in set_bits(changed.0[row].into()).map(|column| column as usize % 32) {
                let state = next[row][column];
                for plane in
                    differing_planes(std::mem::replace(&mut rows[row][column + 1], state), state)
                {
                    planes[plane].0[row] ^= 1 << column;
                }
            }
        }
    }
    count
}
