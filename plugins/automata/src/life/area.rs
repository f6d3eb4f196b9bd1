//! Board coordinates, and rectangles of cells. A position is (column, row), with rows increasing
//! downward.
//!
//! Golly's quadtree has its centre between rows 0 and 1. Rows here are one less than Golly's, so
//! that blocks line up with the nodes of a macrocell file.

use biotope_core::{I64Vec2, i64vec2};
use serde::{Deserialize, Serialize};

use super::planes::{BLOCK_LEVEL, BLOCK_SIDE};

/// The internal position of Golly's cell (0, 0).
pub(crate) const HOME: I64Vec2 = i64vec2(0, -1);

/// The bound on the coordinates at which cells can be placed, in cells from zero along each axis.
pub(crate) const REACH: i64 = 1 << 60;

/// A rectangle of cells, from `min` up to but not including `max`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Area {
    pub min: I64Vec2,
    pub max: I64Vec2,
}

impl Area {
    /// An area large enough to contain any board.
    pub const ALL: Self = Self::around_zero(4 * REACH - 1);
    /// The area in which cells can be placed.
    pub const IN_REACH: Self = Self::around_zero(REACH);

    const fn around_zero(reach: i64) -> Self {
        Self { min: I64Vec2::splat(-reach), max: I64Vec2::splat(reach) }
    }

    pub fn sized(min: I64Vec2, size: I64Vec2) -> Self {
        Self { min, max: min + size }
    }

    /// The area of the given size that is centred on `HOME`, as Golly centres a bounded grid.
    pub fn centred(size: I64Vec2) -> Self {
        Self::sized(HOME - size / 2, size)
    }

    /// The smallest area that contains both cells.
    pub fn spanning(one: I64Vec2, other: I64Vec2) -> Self {
        Self { min: one.min(other), max: one.max(other) + 1 }
    }

    /// The cells of the block with coordinates `key`.
    pub fn of_block(key: I64Vec2) -> Self {
        Self::sized(key * BLOCK_SIDE, I64Vec2::splat(BLOCK_SIDE))
    }

    /// The keys of the blocks that this area intersects.
    pub fn blocks(self) -> Self {
        Self { min: self.min >> BLOCK_LEVEL, max: ((self.max - 1) >> BLOCK_LEVEL) + 1 }
    }

    pub fn size(self) -> I64Vec2 {
        self.max.saturating_sub(self.min).max(I64Vec2::ZERO)
    }

    pub fn is_empty(self) -> bool {
        self.max.cmple(self.min).any()
    }

    pub fn contains(self, place: I64Vec2) -> bool {
        (self.min.cmple(place) & place.cmplt(self.max)).all()
    }

    pub fn covers(self, other: Self) -> bool {
        self.intersection(other) == other
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    /// The bounding box of both areas.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn inflated(self, margin: i64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn shifted(self, offset: I64Vec2) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    /// Iterates over the area's cells in row-major order.
    pub fn places(self) -> impl Iterator<Item = I64Vec2> {
        (self.min.y..self.max.y)
            .flat_map(move |y| (self.min.x..self.max.x).map(move |x| i64vec2(x, y)))
    }

    /// Returns a function that maps each row of the block `key` to a bit mask of its cells that lie
    /// in this area.
    #[inline(always)]
    pub fn mask(self, key: I64Vec2) -> impl Fn(usize) -> u64 {
        let block = Self::of_block(key);
        let within = |edge: I64Vec2| edge.clamp(block.min, block.max) - block.min;
        let (min, max) = (within(self.min), within(self.max));
        let before = |column: i64| !u64::MAX.unbounded_shl(column as u32);
        let columns = before(max.x) & !before(min.x);
        move |row| if (min.y..max.y).contains(&(row as i64)) { columns } else { 0 }
    }
}
