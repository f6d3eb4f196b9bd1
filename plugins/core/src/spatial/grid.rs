//! A uniform grid, filled by a counting sort.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};
use fearless_simd::{Level, dispatch};

use super::Point;
use super::region::{Region, Stretch};
use crate::cache::prefetch;
use crate::{SimdLevel, Workers};

/// A row's cells are consecutive slots, so narrow cells trim a search at no cost in spans.
pub(super) const COLUMNS_PER_ROW_HEIGHT: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Grid {
    pub across: Axis,
    pub up: Axis,
    /// The first slot of each cell, row by row, and then the number of points.
    pub starts: Vec<u32>,
}

/// Cuts one axis into equal cells. Whatever lies beyond the ends belongs to the end cells.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Axis {
    origin: f32,
    cells_per_unit: f32,
    pub cells: usize,
    last: f32,
}

impl Axis {
    pub fn new(origin: f32, length: f32, cells: f32, most: f32) -> Self {
        let cells = cells.min(most).min(4e6).floor().max(1.0);
        Self { origin, cells_per_unit: cells / length, cells: cells as usize, last: cells - 1.0 }
    }

    #[inline]
    pub fn cell(&self, coordinate: f32) -> usize {
        // Adding 2²³ rounds to a whole number in the low bits. Unlike a cast, it vectorises.
        const WHOLE: f32 = (1 << 23) as f32;
        let cell = (coordinate - self.origin) * self.cells_per_unit - 0.5;
        let cell = if cell > 0.0 { cell } else { 0.0 };
        let cell = if cell < self.last { cell } else { self.last };
        ((cell + WHOLE).to_bits() - WHOLE.to_bits()) as usize
    }

    /// Where a cell begins.
    pub fn edge(&self, cell: usize) -> f32 {
        self.origin + cell as f32 / self.cells_per_unit
    }

    /// The cells under a stretch, each of them once.
    #[inline]
    pub fn cells_under(&self, stretch: Stretch) -> [Range<usize>; 2] {
        let first = self.cell(stretch.first[0])..self.cell(stretch.first[1]) + 1;
        let second = stretch
            .second
            .map_or(0..0, |[low, high]| self.cell(low).max(first.end)..self.cell(high) + 1);
        [first, second]
    }
}

impl Grid {
    /// Sorts the points by cell, keeping their order within each, and writes their slots.
    pub fn build(
        &mut self,
        points: &[Point],
        bounds: Rect,
        radius: f32,
        slots: &mut [u32],
        workers: &Workers,
    ) {
        self.lay_out(bounds, radius, points.len());
        let chunks = points.chunks(8192).zip(slots.chunks_mut(8192));
        workers.for_each(points.len() * 2, chunks, |(points, cells)| {
            self.locate(points, cells, workers.simd())
        });

        // Counts sit two places on, so that handing out the slots leaves each cell's start in place.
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

    pub fn cells(&self) -> usize {
        self.across.cells * self.up.cells
    }

    /// Writes the number of each point's cell.
    pub fn locate(&self, points: &[Point], cells: &mut [u32], simd: SimdLevel) {
        let (across, up) = (self.across, self.up);
        dispatch!(simd.level(), _ => {
            for (point, cell) in points.iter().zip(cells) {
                let Vec2 { x, y } = point.position;
                *cell = up.cell(y) as u32 * across.cells as u32 + across.cell(x) as u32;
            }
        });
    }

    /// Rows are a radius high, or higher if that would make far more cells than points.
    pub fn lay_out(&mut self, bounds: Rect, radius: f32, points: usize) {
        let size = bounds.size().max(Vec2::splat(1e-3));
        let narrow = COLUMNS_PER_ROW_HEIGHT as f32;
        let most = (4 * points).max(4096) as f32;
        let height = radius.max((narrow * size.x / most * size.y).sqrt());
        self.up = Axis::new(bounds.min.y, size.y, size.y / height, most);
        let squares = (size.x / height).floor().max(1.0);
        self.across = Axis::new(bounds.min.x, size.x, squares * narrow, most);
    }

    /// The slot after the last one in the row that holds `position`.
    #[inline]
    pub fn row_end(&self, position: Vec2) -> usize {
        self.starts[(self.up.cell(position.y) + 1) * self.across.cells] as usize
    }

    #[inline]
    pub fn slots(&self, row: usize, columns: &Range<usize>) -> Range<usize> {
        let first = row * self.across.cells;
        self.starts[first + columns.start] as usize..self.starts[first + columns.end] as usize
    }

    /// The slots under `reach`, row by row, unless it covers more than three rows.
    #[inline(always)]
    pub fn three_rows(&self, reach: Rect, level: Level) -> Option<[Range<usize>; 3]> {
        let columns = self.across.cell(reach.min.x)..self.across.cell(reach.max.x) + 1;
        let (bottom, top) = (self.up.cell(reach.min.y), self.up.cell(reach.max.y));
        let span = |row: usize| if row <= top { self.slots(row, &columns) } else { 0..0 };
        self.starts
            .get(top * self.across.cells + columns.end + 48)
            .inspect(|&later| prefetch(level, later));
        if top < bottom + 3 {
            Some([span(bottom), span(bottom + 1), span(bottom + 2)])
        } else {
            None
        }
    }

    pub fn area(&self, rows: &Range<usize>, columns: &Range<usize>) -> Rect {
        Rect {
            min: vec2(self.across.edge(columns.start), self.up.edge(rows.start)),
            max: vec2(self.across.edge(columns.end), self.up.edge(rows.end)),
        }
    }

    #[inline]
    pub fn search(&self, region: &Region) -> GridSearch<'_> {
        GridSearch {
            grid: self,
            rows: self.up.cells_under(region.y),
            columns: self.across.cells_under(region.x),
            pending: None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct GridSearch<'a> {
    grid: &'a Grid,
    pub rows: [Range<usize>; 2],
    pub columns: [Range<usize>; 2],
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
