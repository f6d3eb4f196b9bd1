//! The edges of a tile, and which neighbours a change wakes. On a bounded grid, the grid's edge may
//! fall inside a tile.

use biotope_core::{I64Vec2, i64vec2};

use crate::life::area::Area;
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE, Square};
use crate::life::rule::{Grid, Topology};

/// The offsets to a tile's eight neighbours, clockwise from north.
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

/// The area in which tiles can have cells. A grid with seams has a one-cell border, for ghost
/// copies of the cells across them.
fn tiled_area(grid: Grid) -> Area {
    grid.area().inflated(grid.has_seams().into())
}

/// The key of the adjacent tile in `direction`, or `None` if the grid ends there.
pub(super) fn neighbour(grid: Grid, key: I64Vec2, direction: I64Vec2) -> Option<I64Vec2> {
    let (keys, wraps) = (tiled_area(grid).blocks(), grid.topology == Topology::Torus);
    match key + direction {
        inside if keys.contains(inside) => Some(inside),
        outside => wraps.then(|| keys.min + (outside - keys.min).rem_euclid(keys.size())),
    }
}

/// The part of a tile that is in use, and the location of its halo.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Frame {
    pub columns: Span,
    pub rows: Span,
}

/// A tile's extent along one axis. `first` and `last` index its own end cells. `halo_before` and
/// `halo_after` index the adjacent cells in the previous and next tiles.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, align(4))]
pub(super) struct Span {
    pub first: u8,
    pub last: u8,
    pub halo_before: u8,
    pub halo_after: u8,
}

/// The tiles that must compute the next generation because one tile has changed.
pub(super) struct WakeSet {
    pub itself: bool,
    /// Whether each neighbour must wake, in the order of [`DIRECTIONS`].
    pub neighbours: [bool; 8],
}

impl Frame {
    const FULL: Span = Span { first: 0, last: 63, halo_before: 63, halo_after: 0 };
    pub const WHOLE: Self = Self { columns: Self::FULL, rows: Self::FULL };

    pub fn of(grid: Grid, key: I64Vec2) -> Self {
        let span = |axis: usize| {
            let (first, last) = (tiled_area(grid).min[axis], tiled_area(grid).max[axis] - 1);
            let within = |cell: i64| (cell & (BLOCK_SIDE - 1)) as u8;
            let mut span = Self::FULL;
            if key[axis] == first >> BLOCK_LEVEL {
                (span.first, span.halo_before) = (within(first), within(last));
            }
            if key[axis] == last >> BLOCK_LEVEL {
                (span.last, span.halo_after) = (within(last), within(first));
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

    /// The tiles to wake, given the mask of the cells that have changed.
    #[inline(always)]
    pub fn wake_set(self, changed: &Square) -> WakeSet {
        let changed = |row: usize| changed.0[row % 64];
        let mut any = 0;
        for row in 0..64 {
            any |= changed(row);
        }
        self.wake_set_of_columns(
            any,
            changed(self.rows.first.into()),
            changed(self.rows.last.into()),
        )
    }

    /// The tiles to wake, given masks of the columns that have changed in any row, in the top row
    /// and in the bottom row.
    #[inline(always)]
    pub fn wake_set_of_columns(self, any: u64, top: u64, bottom: u64) -> WakeSet {
        let (west, east) = (1 << self.columns.first, 1 << self.columns.last);
        WakeSet {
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
