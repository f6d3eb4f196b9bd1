//! Where a tile's edges are. On a bounded grid they may fall inside it.

use biotope_core::{I64Vec2, i64vec2};

use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, Square};
use crate::life::rule::Grid;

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

/// The key of the tile in a direction, unless a wall is there.
pub(super) fn neighbour(grid: Grid, key: I64Vec2, direction: I64Vec2) -> Option<I64Vec2> {
    let keys = grid.area().blocks();
    match key + direction {
        inside if keys.contains(inside) => Some(inside),
        outside => grid.wraps.then(|| keys.min + (outside - keys.min).rem_euclid(keys.size())),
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
            let (first, last) = (grid.area().min[axis], grid.area().max[axis] - 1);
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

    #[inline(always)]
    pub fn stirred(self, old: &Square, new: &Square) -> Stirred {
        let changed = |row: usize| old.0[row % 64] ^ new.0[row % 64];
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
