//! A grid search for inner loops, which handles wrapping once per span and not once per point.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};

use super::grid::{Axis, Grid};
use crate::Arena;

/// The grid cells around an area, each with the shift that wraps its points' offsets across the
/// arena's edges. Returned by [`Index::window`](super::Index::window).
#[derive(Debug, Clone)]
pub struct Window<'a> {
    grid: &'a Grid,
    rows: Pieces,
    columns: Pieces,
}

/// Two ascending ranges of cells along one axis, each with the shift, in world units, to subtract
/// from its points' offsets. The second range is empty unless the search wraps.
type Pieces = [(Range<usize>, f32); 2];

impl<'a> Window<'a> {
    /// The window that covers `reach`, or `None` if its two ends meet on a wrapping axis.
    #[inline(always)]
    pub(super) fn over(grid: &'a Grid, reach: Rect, arena: &Arena) -> Option<Self> {
        Some(Self {
            grid,
            rows: pieces(&grid.y_axis, reach.min.y, reach.max.y, arena.height, arena.wraps)?,
            columns: pieces(&grid.x_axis, reach.min.x, reach.max.x, arena.width, arena.wraps)?,
        })
    }

    /// Calls `visit(span, shift)` for ascending, disjoint spans of slots.
    ///
    /// For a point within the search radius of `centre`, `position - centre - shift` is bit for bit
    /// the result of [`Arena::offset`]. The shift never makes a more distant point appear to be
    /// within the radius.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Range<usize>, Vec2)) {
        let used = |pieces: &Pieces| 1 + usize::from(!pieces[1].0.is_empty());
        for (rows, y_shift) in &self.rows[..used(&self.rows)] {
            for row in rows.clone() {
                for (columns, x_shift) in &self.columns[..used(&self.columns)] {
                    visit(self.grid.slots(row, columns), vec2(*x_shift, *y_shift));
                }
            }
        }
    }
}

/// The cells from `low` to `high` on an axis of length `size`, split in two if they wrap. Returns
/// `None` if the two ranges would touch or overlap.
#[inline(always)]
fn pieces(axis: &Axis, low: f32, high: f32, size: f32, wraps: bool) -> Option<Pieces> {
    let (before, beyond) = (wraps && low < 0.0, wraps && high > size);
    if !before && !beyond {
        return Some([(axis.cell(low)..axis.cell(high) + 1, 0.0), (0..0, 0.0)]);
    }
    let (first_shift, second_shift) = if before { (0.0, size) } else { (-size, 0.0) };
    let (end, start) = (axis.cell(high + first_shift) + 1, axis.cell(low + second_shift));
    // A cell in both ranges would need two different shifts.
    (end < start).then_some([(0..end, first_shift), (start..axis.cells, second_shift)])
}
