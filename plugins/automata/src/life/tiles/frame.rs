//! Where a tile's edges are. On a bounded grid they may fall inside it.

use biotope_core::{I64Vec2, i64vec2};

use crate::life::area::Area;
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, Square};
use crate::life::rule::{Grid, Topology};

/// Clockwise from north.
pub(super) const DIRECTIONS: [I64Vec2; 8] = [
    i64vec2(0, -1),
    i64vec2(1, -1),
    i64vec2(1, 0),
    i64vec2(1, 1),
    i64vec2(0, 1),
    i64vec2(-1, 1),
    i64vec2(-1, 0),
    i64vec2(-1, -1),
];

/// Where tiles can have cells. A grid with seams gets a border of one cell, to show what is across them.
fn room(grid: Grid) -> Area {
    grid.area().inflated(grid.has_seams().into())
}

/// The key of the tile in a direction, unless a wall is there.
pub(super) fn neighbour(grid: Grid, key: I64Vec2, direction: I64Vec2) -> Option<I64Vec2> {
    let (keys, wraps) = (room(grid).blocks(), grid.topology == Topology::Torus);
    match key + direction {
        inside if keys.contains(inside) => Some(inside),
        outside => wraps.then(|| keys.min + (outside - keys.min).rem_euclid(keys.size())),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Frame {
    pub columns: Span,
    pub rows: Span,
}

/// Along one axis: a tile's first and last cells, and the cells of its neighbours that touch those.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, align(4))]
pub(super) struct Span {
    pub first: u8,
    pub last: u8,
    pub behind: u8,
    pub beyond: u8,
}

/// Who has to compute a generation because a tile has changed.
pub(super) struct Stirred {
    pub itself: bool,
    /// In the order of [`DIRECTIONS`].
    pub neighbours: [bool; 8],
}

impl Frame {
    const FULL: Span = Span { first: 0, last: 63, behind: 63, beyond: 0 };
    pub const WHOLE: Self = Self { columns: Self::FULL, rows: Self::FULL };

    pub fn of(grid: Grid, key: I64Vec2) -> Self {
        let span = |axis: usize| {
            let (first, last) = (room(grid).min[axis], room(grid).max[axis] - 1);
            let within = |cell: i64| (cell & (BLOCK_SIDE - 1)) as u8;
            let mut span = Self::FULL;
            if key[axis] == first >> BLOCK_LEVEL {
                (span.first, span.behind) = (within(first), within(last));
            }
            if key[axis] == last >> BLOCK_LEVEL {
                (span.last, span.beyond) = (within(last), within(first));
            }
            span
        };
        Self { columns: span(0), rows: span(1) }
    }

    /// Clears the cells that are off the grid.
    #[inline(always)]
    pub fn trim(self, plane: &mut Square) {
        if self != Self::WHOLE {
            let columns = u64::MAX << self.columns.first & u64::MAX >> (63 - self.columns.last);
            for (row, cells) in (0..).zip(&mut plane.0) {
                *cells &=
                    if (self.rows.first..=self.rows.last).contains(&row) { columns } else { 0 };
            }
        }
    }

    /// From the cells that have changed.
    #[inline(always)]
    pub fn stirred(self, changed: &Square) -> Stirred {
        let changed = |row: usize| changed.0[row % 64];
        let mut any = 0;
        for row in 0..64 {
            any |= changed(row);
        }
        self.stirred_by(any, changed(self.rows.first.into()), changed(self.rows.last.into()))
    }

    /// From the columns that have changed in any row, in the first and in the last.
    #[inline(always)]
    pub fn stirred_by(self, any: u64, top: u64, bottom: u64) -> Stirred {
        let (west, east) = (1 << self.columns.first, 1 << self.columns.last);
        Stirred {
            itself: any != 0,
            neighbours: [
                top != 0,
                top & east != 0,
                any & east != 0,
                bottom & east != 0,
                bottom != 0,
                bottom & west != 0,
                any & west != 0,
                top & west != 0,
            ],
        }
    }
}
