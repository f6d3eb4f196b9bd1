//! The geometry of a grid of cells over the world. Cells are counted row by row from the lower left.

use biotope_engine::Arena;
use biotope_engine::prelude::{Vec2, vec2};

use crate::types::NOBODY;

/// A position wrapped into the world, or stopped at its edge.
#[inline]
pub(crate) fn confine(arena: &Arena, position: Vec2) -> Vec2 {
    if arena.wraps { arena.wrap(position) } else { position.clamp(Vec2::ZERO, arena.size()) }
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
        let [column, row] = self.place_of(self.arena.wrap(position));
        row * self.columns + column
    }

    #[inline]
    fn place_of(&self, position: Vec2) -> [u32; 2] {
        // In doubles, so that a position on a border is always in the cell that starts there.
        let along = |at: f32, count: u32, size: f32| {
            ((f64::from(at) * f64::from(count) / f64::from(size)) as u32).min(count - 1)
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
