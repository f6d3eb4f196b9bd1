//! The geometry of a grid of cells over the world. Cells are counted row by row from the lower left.

use biotope_engine::Arena;
use biotope_engine::prelude::{Vec2, vec2};

use crate::types::NOBODY;

/// A position wrapped into the world, or stopped at its edge.
#[inline]
pub(crate) fn confine(arena: &Arena, position: Vec2) -> Vec2 {
    if arena.wraps { arena.wrap(position) } else { position.clamp(Vec2::ZERO, arena.size()) }
}

/// Of a number from 0 to 2³². Unlike a cast, it vectorises.
#[inline(always)]
fn whole_part(number: f64) -> u32 {
    // Adding 2⁵² rounds to a whole number in the low bits.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let rounded = number + WHOLE;
    (rounded.to_bits() - u64::from(rounded - WHOLE > number)) as u32
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub columns: u32,
    pub rows: u32,
    pub arena: Arena,
}

impl Grid {
    /// One of about `cells` squares.
    pub fn of_about(cells: usize, arena: Arena) -> Self {
        let most = cells.max(1) as f32;
        let side = (arena.width / most * arena.height).sqrt();
        let [columns, rows] =
            [arena.width, arena.height].map(|size| (size / side).clamp(1.0, most) as u32);
        Self { columns, rows, arena }
    }

    pub fn cells(&self) -> usize {
        self.columns as usize * self.rows as usize
    }

    pub fn centre(&self, column: u32, row: u32) -> Vec2 {
        let along = |place: u32, count: u32, size: f32| {
            (f64::from(place) + 0.5) * f64::from(size) / f64::from(count)
        };
        vec2(
            along(column, self.columns, self.arena.width) as f32,
            along(row, self.rows, self.arena.height) as f32,
        )
    }

    /// Outside a world that does not wrap, it is the nearest.
    #[inline]
    pub fn cell_at(&self, position: Vec2) -> u32 {
        self.nearest_cell(self.arena.wrap(position))
    }

    /// The same without wrapping. It has no branches, so that it vectorises.
    #[inline(always)]
    pub fn nearest_cell(&self, position: Vec2) -> u32 {
        let [column, row] = self.place_of(position);
        row * self.columns + column
    }

    #[inline(always)]
    fn place_of(&self, position: Vec2) -> [u32; 2] {
        // In doubles, so that a position on a border is always in the cell that starts there.
        let along = |at: f32, count: u32, size: f32| {
            let (place, last) =
                (f64::from(at) * f64::from(count) / f64::from(size), f64::from(count - 1));
            let place = if place > 0.0 { place } else { 0.0 };
            whole_part(if place < last { place } else { last })
        };
        [
            along(position.x, self.columns, self.arena.width),
            along(position.y, self.rows, self.arena.height),
        ]
    }

    /// The cell so many columns and rows away, or [`NOBODY`].
    pub fn neighbour(&self, cell: u32, [right, up]: [i32; 2]) -> u32 {
        let along = |place: u32, by: i32, count: u32| {
            let (place, count) = (i64::from(place) + i64::from(by), i64::from(count));
            match (0..count).contains(&place) {
                true => Some(place as u32),
                false => self.arena.wraps.then(|| place.rem_euclid(count) as u32),
            }
        };
        let places = along(cell % self.columns, right, self.columns).zip(along(
            cell / self.columns,
            up,
            self.rows,
        ));
        places.map_or(NOBODY, |(column, row)| row * self.columns + column)
    }

    /// Adds those below, to the left, to the right and above, each once.
    #[inline]
    pub fn beside(&self, cell: u32, cells: &mut Vec<u32>) {
        if self.is_inland(cell, 1) {
            return cells.extend([cell - self.columns, cell - 1, cell + 1, cell + self.columns]);
        }
        let start = cells.len();
        for other in [[0, -1], [-1, 0], [1, 0], [0, 1]].map(|by| self.neighbour(cell, by)) {
            if other != NOBODY && other != cell && !cells[start..].contains(&other) {
                cells.push(other);
            }
        }
    }

    /// Adds the square round a cell, row by row from its lower left, each once.
    #[inline]
    pub fn around(&self, cell: u32, radius: i32, cells: &mut Vec<u32>) {
        let (radius, columns) = (radius.max(0).cast_unsigned(), self.columns);
        if !self.is_inland(cell, radius) {
            let square = self.square([cell % columns, cell / columns], [radius; 2]);
            return cells.extend(square.filter(|&other| other != cell));
        }
        if radius == 1 {
            let (below, above) = (cell - columns, cell + columns);
            return cells.extend([
                below - 1,
                below,
                below + 1,
                cell - 1,
                cell + 1,
                above - 1,
                above,
                above + 1,
            ]);
        }
        for middle in (0..=2 * radius).map(|row| cell - radius * columns + row * columns) {
            cells.extend(middle - radius..middle);
            cells.extend(middle + u32::from(middle == cell)..middle + radius + 1);
        }
    }

    /// Cells that include all those that reach within `radius` of a position.
    pub fn under(&self, centre: Vec2, radius: f32) -> impl Iterator<Item = u32> {
        let reach = |count: u32, size: f32| (radius * 1.001 * count as f32 / size).ceil() as u32;
        let reach = [reach(self.columns, self.arena.width), reach(self.rows, self.arena.height)];
        self.square(self.place_of(self.arena.wrap(centre)), reach)
    }

    /// The first cell that is at least `margin` cells from every edge.
    pub fn first_inland(&self, margin: u32) -> Option<u32> {
        (2 * margin < self.columns.min(self.rows)).then(|| margin * self.columns + margin)
    }

    /// Whether a cell is at least `margin` cells from every edge, by a test that vectorises. Its row
    /// is an estimate, but a wrong one puts the column outside the grid.
    #[inline(always)]
    pub fn is_surely_inland(&self, cell: u32, margin: u32) -> bool {
        // Adding 2²³ rounds to a whole number in the low bits.
        const WHOLE: f32 = (1 << 23) as f32;
        let row = (cell.cast_signed() as f32 + 0.5) * (1.0 / self.columns as f32) - 0.5;
        let row = (row + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits());
        let column = cell.wrapping_sub(row.wrapping_mul(self.columns));
        let is_inside =
            |place: u32, count: u32| place.wrapping_sub(margin) < count.saturating_sub(2 * margin);
        is_inside(column, self.columns) & is_inside(row, self.rows)
    }

    #[inline]
    fn is_inland(&self, cell: u32, margin: u32) -> bool {
        let is_inside = |place: u32, count: u32| place >= margin && count - place > margin;
        is_inside(cell % self.columns, self.columns) && is_inside(cell / self.columns, self.rows)
    }

    fn square(&self, [column, row]: [u32; 2], [across, up]: [u32; 2]) -> impl Iterator<Item = u32> {
        let (columns, wraps) = (self.columns, self.arena.wraps);
        let stretch = move |middle: u32, reach: u32, count: u32| {
            let (first, length) = match wraps {
                true => (
                    middle + count - reach % count,
                    reach.saturating_mul(2).saturating_add(1).min(count),
                ),
                false => {
                    let first = middle.saturating_sub(reach);
                    (first, middle.saturating_add(reach).min(count - 1) - first + 1)
                }
            };
            let first = if first >= count { first - count } else { first };
            (first..first + length)
                .map(move |place| if place >= count { place - count } else { place })
        };
        stretch(row, up, self.rows).flat_map(move |row| {
            stretch(column, across, columns).map(move |column| row * columns + column)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_never_takes_an_edge_for_inland_and_misses_few() {
        for [columns, rows] in [[4096, 1220], [4093, 1221], [1221, 4093], [3, 4096], [7, 2]] {
            let grid = Grid { columns, rows, arena: Arena::wrapping(1.0, 1.0) };
            let (mut inland, mut missed) = (0, 0);
            for cell in 0..columns * rows {
                let (is_sure, is_inland) =
                    (grid.is_surely_inland(cell, 1), grid.is_inland(cell, 1));
                assert!(is_inland || !is_sure, "{cell} of {columns} by {rows}");
                inland += u32::from(is_inland);
                missed += u32::from(is_inland && !is_sure);
            }
            assert!(missed * 1000 <= inland, "{missed} of {inland}");
        }
    }
}
