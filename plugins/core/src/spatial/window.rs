//! A search of the grid for inner loops, which need not wrap each offset for themselves.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};

use super::grid::{Axis, Grid};
use crate::Arena;

/// The cells round an area: see [`Index::window`](super::Index::window).
#[derive(Debug, Clone)]
pub struct Window<'a> {
    grid: &'a Grid,
    rows: Pieces,
    columns: Pieces,
}

/// Ascending cells along one axis, each run with its shift. The second is empty unless it wraps.
type Pieces = [(Range<usize>, f32); 2];

impl<'a> Window<'a> {
    #[inline(always)]
    pub(super) fn over(grid: &'a Grid, reach: Rect, arena: &Arena) -> Option<Self> {
        Some(Self {
            grid,
            rows: pieces(&grid.up, reach.min.y, reach.max.y, arena.height, arena.wraps)?,
            columns: pieces(&grid.across, reach.min.x, reach.max.x, arena.width, arena.wraps)?,
        })
    }

    /// Visits ascending, disjoint spans of slots. For each point in reach, plain subtraction less the
    /// span's shift has the bits of [`Arena::offset`]; and no other point then seems to be in reach.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Range<usize>, Vec2)) {
        let used = |pieces: &Pieces| 1 + usize::from(!pieces[1].0.is_empty());
        for (rows, up) in &self.rows[..used(&self.rows)] {
            for row in rows.clone() {
                for (columns, across) in &self.columns[..used(&self.columns)] {
                    visit(self.grid.slots(row, columns), vec2(*across, *up));
                }
            }
        }
    }
}

#[inline(always)]
fn pieces(axis: &Axis, low: f32, high: f32, size: f32, wraps: bool) -> Option<Pieces> {
    let (before, beyond) = (wraps && low < 0.0, wraps && high > size);
    if !before && !beyond {
        return Some([(axis.cell(low)..axis.cell(high) + 1, 0.0), (0..0, 0.0)]);
    }
    let (down, up) = if before { (0.0, size) } else { (-size, 0.0) };
    let (end, start) = (axis.cell(high + down) + 1, axis.cell(low + up));
    // A cell that is under both ends would need two shifts.
    (end < start).then_some([(0..end, down), (start..axis.cells, up)])
}
