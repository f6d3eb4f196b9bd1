//! The geometry of a uniform grid, shared by the wall index and the path field.

use std::ops::Range;

use biotope_core::prelude::*;

/// A uniform grid of square cells, indexed row by row from the bottom left. Points outside the grid
/// belong to the nearest edge cell.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cells {
    pub corner: Vec2,
    /// The side of a cell, in world units.
    pub side: f32,
    pub columns: usize,
    pub rows: usize,
}

impl Cells {
    /// Creates a grid that covers `area`, with cells larger than `side` if there would be more than
    /// `max_count` along a side.
    pub fn over(area: Rect, side: f32, max_count: usize) -> Self {
        let side = side.max(area.size().max_element() / max_count as f32).max(1e-6);
        // Rounding must not add a row or column to an area that is a whole number of cells.
        let count = |length: f32| ((length / side - 1e-3).ceil() as usize).clamp(1, max_count);
        Self { corner: area.min, side, columns: count(area.width()), rows: count(area.height()) }
    }

    pub fn count(&self) -> usize {
        self.columns * self.rows
    }

    /// Converts a point to grid coordinates: cells from the bottom left corner.
    #[inline]
    pub fn local(&self, point: Vec2) -> Vec2 {
        (point - self.corner) / self.side
    }

    #[inline]
    pub fn index_at(&self, point: Vec2) -> usize {
        let place = self.local(point);
        clamped(place.y, self.rows) * self.columns + clamped(place.x, self.columns)
    }

    #[inline]
    pub fn centre(&self, number: usize) -> Vec2 {
        let (column, row) =
            (number as u32 % self.columns as u32, number as u32 / self.columns as u32);
        self.corner + (vec2(column as f32, row as f32) + 0.5) * self.side
    }

    /// Conservative rasterisation of a segment: for each row, the range of indices of the cells
    /// that may be within `reach` of it.
    #[inline(always)]
    pub fn along(&self, from: Vec2, to: Vec2, reach: f32) -> impl Iterator<Item = Range<usize>> {
        let (from, to) = (self.local(from), self.local(to));
        let (min, max) = (from.min(to), from.max(to));
        let reach = reach / self.side + 1e-3 + min.abs().max(max.abs()).max_element() * 1e-6;
        let (rows, columns) = (
            clamped(min.y - reach, self.rows)..clamped(max.y + reach, self.rows) + 1,
            self.columns,
        );
        let (last, is_slanted) = (self.rows - 1, max.y - min.y > 1.0 && max.x - min.x > 1.0);
        rows.map(
            #[inline(always)]
            move |row| {
                let [left, right] = if is_slanted {
                    let bottom = if row == 0 { min.y } else { row as f32 - reach };
                    let top = if row == last { max.y } else { row as f32 + 1.0 + reach };
                    let x_at = |y: f32| {
                        from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0)
                    };
                    [x_at(bottom).min(x_at(top)), x_at(bottom).max(x_at(top))]
                } else {
                    [min.x, max.x]
                };
                let first = row * columns;
                first + clamped(left - reach, columns)..first + clamped(right + reach, columns) + 1
            },
        )
    }
}

#[inline]
fn clamped(place: f32, count: usize) -> usize {
    (place as u32 as usize).min(count - 1)
}
