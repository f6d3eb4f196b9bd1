//! The uniform grid behind `IndexKind::Grid`, and its single-pass counting sort.
//!
//! Cells are numbered row by row and the points are sorted by cell, so the grid itself stores only
//! each cell's first slot (the compressed sparse row layout). Adjacent cells in a row form one
//! contiguous span of slots, so a search costs one span per row.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};
use fearless_simd::{Level, dispatch};

use super::Point;
use super::region::{Intervals, Region};
use crate::cache::prefetch;
use crate::{SimdLevel, Workers};

/// How many times narrower a cell is than it is high. Narrow cells fit a search more tightly, and
/// add no spans, as a row's cells occupy consecutive slots.
pub(super) const COLUMNS_PER_ROW_HEIGHT: usize = 4;

/// The layout of a uniform grid, and the range of slots in each of its cells.
#[derive(Debug, Default)]
pub(super) struct Grid {
    /// The division into columns.
    pub x_axis: Axis,
    /// The division into rows.
    pub y_axis: Axis,
    /// The first slot of each cell, row by row, followed by the number of points.
    pub starts: Vec<u32>,
}

/// The division of one axis into equal cells. Coordinates beyond either end belong to the end
/// cells.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Axis {
    /// The lower edge of the first cell, in world units.
    origin: f32,
    cells_per_unit: f32,
    pub cells: usize,
    /// The index of the last cell, as a float for clamping.
    last: f32,
}

impl Axis {
    /// Divides `length` world units from `origin` into `cells` cells, rounded down, with at least
    /// one and at most `max_cells`.
    pub fn new(origin: f32, length: f32, cells: f32, max_cells: f32) -> Self {
        // The fixed cap keeps indices below 2²³, as the rounding in `cell` requires.
        let cells = cells.min(max_cells).min(4e6).floor().max(1.0);
        Self { origin, cells_per_unit: cells / length, cells: cells as usize, last: cells - 1.0 }
    }

    /// The index of the cell that contains `coordinate`. A coordinate exactly on a boundary may get
    /// either cell, but the mapping is monotonic, which is all that searches need.
    #[inline]
    pub fn cell(&self, coordinate: f32) -> usize {
        // Adding 2²³ rounds to the nearest integer and leaves it in the low bits of the mantissa;
        // subtracting 0.5 first makes that a floor. Unlike a saturating cast, this vectorises.
        const ROUNDER: f32 = (1 << 23) as f32;
        let cell = (coordinate - self.origin) * self.cells_per_unit - 0.5;
        let cell = if cell > 0.0 { cell } else { 0.0 };
        let cell = if cell < self.last { cell } else { self.last };
        ((cell + ROUNDER).to_bits() - ROUNDER.to_bits()) as usize
    }

    /// The coordinate of a cell's lower edge, in world units.
    pub fn edge(&self, cell: usize) -> f32 {
        self.origin + cell as f32 / self.cells_per_unit
    }

    /// The cells that overlap `intervals`, as two ascending, disjoint ranges. The second is empty
    /// unless the search wraps.
    #[inline]
    pub fn cells_under(&self, intervals: Intervals) -> [Range<usize>; 2] {
        let first = self.cell(intervals.first[0])..self.cell(intervals.first[1]) + 1;
        let second = intervals
            .second
            .map_or(0..0, |[low, high]| self.cell(low).max(first.end)..self.cell(high) + 1);
        [first, second]
    }
}

impl Grid {
    /// Lays out the grid, and writes each point's slot to `slots`, using a stable counting sort by
    /// cell.
    pub fn build(
        &mut self,
        points: &[Point],
        bounds: Rect,
        radius: f32,
        slots: &mut [u32],
        workers: &Workers,
    ) {
        self.lay_out(bounds, radius, points.len());
        // `slots` holds each point's cell until the last loop replaces it with the slot.
        let chunks = points.chunks(8192).zip(slots.chunks_mut(8192));
        workers.for_each(points.len() * 2, chunks, |(points, cells)| {
            self.locate(points, cells, workers.simd())
        });

        // Cell `c` is counted at index `c + 2`, so the prefix sum leaves its start at `c + 1`.
        // Assigning slots advances that entry to the cell's end, which is the start of cell
        // `c + 1`.
        self.starts.clear();
        self.starts.resize(self.cells() + 2, 0);
        let starts = self.starts.as_mut_slice();
        for &cell in &*slots {
            starts[cell as usize + 2] += 1;
        }
        let mut total = 0;
        for start in &mut *starts {
            total += *start;
            *start = total;
        }
        for cell in slots {
            let next = &mut starts[*cell as usize + 1];
            *cell = *next;
            *next += 1;
        }
    }

    /// The total number of cells.
    pub fn cells(&self) -> usize {
        self.x_axis.cells * self.y_axis.cells
    }

    /// Writes the cell index of each point to `cells`.
    pub fn locate(&self, points: &[Point], cells: &mut [u32], simd: SimdLevel) {
        let (x_axis, y_axis) = (self.x_axis, self.y_axis);
        dispatch!(simd.level(), _ => {
            for (point, cell) in points.iter().zip(cells) {
                let Vec2 { x, y } = point.position;
                *cell = y_axis.cell(y) as u32 * x_axis.cells as u32 + x_axis.cell(x) as u32;
            }
        });
    }

    /// Chooses the cell size for a grid of `points` points over `bounds`. Rows are at least
    /// `radius` high, and higher if that would make far more cells than points.
    pub fn lay_out(&mut self, bounds: Rect, radius: f32, points: usize) {
        let size = bounds.size().max(Vec2::splat(1e-3));
        let narrow = COLUMNS_PER_ROW_HEIGHT as f32;
        let max_cells = (4 * points).max(4096) as f32;
        let height = radius.max((narrow * size.x / max_cells * size.y).sqrt());
        self.y_axis = Axis::new(bounds.min.y, size.y, size.y / height, max_cells);
        let squares = (size.x / height).floor().max(1.0);
        self.x_axis = Axis::new(bounds.min.x, size.x, squares * narrow, max_cells);
    }

    /// The slot just past the last point in the row that contains `position`.
    #[inline]
    pub fn row_end(&self, position: Vec2) -> usize {
        self.starts[(self.y_axis.cell(position.y) + 1) * self.x_axis.cells] as usize
    }

    /// The span of slots in the given columns of one row.
    #[inline]
    pub fn slots(&self, row: usize, columns: &Range<usize>) -> Range<usize> {
        let first = row * self.x_axis.cells;
        self.starts[first + columns.start] as usize..self.starts[first + columns.end] as usize
    }

    /// The span of slots that overlaps `reach` in each row, padded with empty spans, or `None` if
    /// `reach` covers more than three rows.
    #[inline(always)]
    pub fn three_rows(&self, reach: Rect, level: Level) -> Option<[Range<usize>; 3]> {
        let columns = self.x_axis.cell(reach.min.x)..self.x_axis.cell(reach.max.x) + 1;
        let (bottom, top) = (self.y_axis.cell(reach.min.y), self.y_axis.cell(reach.max.y));
        let span = |row: usize| if row <= top { self.slots(row, &columns) } else { 0..0 };
        // Successive searches move along the rows, so prefetch the starts of the cells ahead.
        self.starts
            .get(top * self.x_axis.cells + columns.end + 48)
            .inspect(|&later| prefetch(level, later));
        if top < bottom + 3 {
            Some([span(bottom), span(bottom + 1), span(bottom + 2)])
        } else {
            None
        }
    }

    /// The rectangle that a block of cells covers, in world units.
    pub fn area(&self, rows: &Range<usize>, columns: &Range<usize>) -> Rect {
        Rect {
            min: vec2(self.x_axis.edge(columns.start), self.y_axis.edge(rows.start)),
            max: vec2(self.x_axis.edge(columns.end), self.y_axis.edge(rows.end)),
        }
    }

    /// The spans of slots in the cells that overlap `region`.
    #[inline]
    pub fn search(&self, region: &Region) -> GridSearch<'_> {
        GridSearch {
            grid: self,
            rows: self.y_axis.cells_under(region.y),
            columns: self.x_axis.cells_under(region.x),
            pending: None,
        }
    }
}

/// An iterator over the spans of a grid search: one per row, or two if the search wraps in x.
#[derive(Debug, Clone)]
pub(super) struct GridSearch<'a> {
    grid: &'a Grid,
    /// The rows still to visit. The second range is empty unless the search wraps in y.
    pub rows: [Range<usize>; 2],
    /// The columns to visit in each row. The second range is empty unless the search wraps in x.
    pub columns: [Range<usize>; 2],
    /// The current row's second span, if that has yet to be yielded.
    pending: Option<Range<usize>>,
}

impl Iterator for GridSearch<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        if let Some(span) = self.pending.take() {
            return Some(span);
        }
        let row = self.rows[0].next().or_else(|| self.rows[1].next())?;
        if !self.columns[1].is_empty() {
            self.pending = Some(self.grid.slots(row, &self.columns[1]));
        }
        Some(self.grid.slots(row, &self.columns[0]))
    }
}
