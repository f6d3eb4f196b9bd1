//! The region that a search must cover, split into pieces where it crosses the edges of a wrapping
//! arena.

use bevy_math::{Rect, Vec2};

use crate::Arena;

/// The extent of a search along one axis: one closed interval `[low, high]`, or two, the lower
/// first, if the search wraps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Intervals {
    pub first: [f32; 2],
    pub second: Option<[f32; 2]>,
}

impl Intervals {
    /// A single interval that does not wrap.
    #[inline]
    fn direct(low: f32, high: f32) -> Self {
        Self { first: [low, high], second: None }
    }

    /// The interval from `low` to `high`, wrapped on to an axis of length `size`.
    #[inline]
    fn wrapped(low: f32, high: f32, size: f32) -> Self {
        let split = |end: f32, start: f32| Self { first: [0.0, end], second: Some([start, size]) };
        match (low < 0.0, high > size) {
            (false, false) => Self::direct(low, high),
            (true, false) => split(high, low + size),
            (false, true) => split(high - size, low),
            (true, true) => Self::direct(0.0, size),
        }
    }

    #[inline]
    fn overlaps(&self, low: f32, high: f32) -> bool {
        let touches = |[start, end]: [f32; 2]| low <= end && high >= start;
        touches(self.first) || self.second.is_some_and(touches)
    }
}

/// A rectangle to search, which wrapping may have split into two or four pieces.
#[derive(Debug, Clone, Copy)]
pub(super) struct Region {
    pub x: Intervals,
    pub y: Intervals,
    /// Whether the rectangle extends beyond a wrapping edge of the arena.
    pub crosses_edge: bool,
}

impl Region {
    /// The region that covers everything within `radius` of `area`.
    #[inline]
    pub fn around(area: Rect, radius: f32, arena: &Arena) -> Self {
        let reach @ Rect { min: low, max: high } = reach_of(area, radius, arena);
        let crosses_edge = crosses_edge(reach, arena);
        let (x, y) = if crosses_edge {
            (
                Intervals::wrapped(low.x, high.x, arena.width),
                Intervals::wrapped(low.y, high.y, arena.height),
            )
        } else {
            (Intervals::direct(low.x, high.x), Intervals::direct(low.y, high.y))
        };
        Self { x, y, crosses_edge }
    }

    #[inline]
    pub fn overlaps(&self, area: Rect) -> bool {
        self.x.overlaps(area.min.x, area.max.x) && self.y.overlaps(area.min.y, area.max.y)
    }
}

/// Whether `reach` extends beyond a wrapping edge of the arena.
#[inline(always)]
pub(super) fn crosses_edge(reach: Rect, arena: &Arena) -> bool {
    arena.wraps && (reach.min.cmplt(Vec2::ZERO) | reach.max.cmpgt(arena.size())).any()
}

/// `area` expanded by `radius` on all sides, plus a margin for rounding error: a point just beyond
/// the radius can have a computed distance that is inside it.
#[inline(always)]
pub(super) fn reach_of(area: Rect, radius: f32, arena: &Arena) -> Rect {
    // A negative radius would invert the rectangle.
    let radius = radius.max(0.0);
    let magnitude = area.min.abs().max(area.max.abs()).max(arena.size());
    let reach = radius + (magnitude + radius) * (4.0 * f32::EPSILON);
    Rect { min: area.min - reach, max: area.max + reach }
}
