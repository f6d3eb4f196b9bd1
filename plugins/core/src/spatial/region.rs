//! The area that a search must cover, cut up where it crosses the world's edges.

use bevy_math::{Rect, Vec2};

use crate::Arena;

/// One or two closed intervals along an axis, the lower first.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    pub first: [f32; 2],
    pub second: Option<[f32; 2]>,
}

impl Stretch {
    #[inline]
    fn direct(low: f32, high: f32) -> Self {
        Self { first: [low, high], second: None }
    }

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

#[derive(Debug, Clone, Copy)]
pub(super) struct Region {
    pub x: Stretch,
    pub y: Stretch,
    pub crosses_edge: bool,
}

impl Region {
    /// Everything within `radius` of `area`.
    #[inline]
    pub fn around(area: Rect, radius: f32, arena: &Arena) -> Self {
        let reach @ Rect { min: low, max: high } = reach_of(area, radius, arena);
        let crosses_edge = crosses_edge(reach, arena);
        let (x, y) = if crosses_edge {
            (
                Stretch::wrapped(low.x, high.x, arena.width),
                Stretch::wrapped(low.y, high.y, arena.height),
            )
        } else {
            (Stretch::direct(low.x, high.x), Stretch::direct(low.y, high.y))
        };
        Self { x, y, crosses_edge }
    }

    #[inline]
    pub fn overlaps(&self, area: Rect) -> bool {
        self.x.overlaps(area.min.x, area.max.x) && self.y.overlaps(area.min.y, area.max.y)
    }
}

/// Whether part of `reach` lies over an edge that wraps.
#[inline(always)]
pub(super) fn crosses_edge(reach: Rect, arena: &Arena) -> bool {
    arena.wraps && (reach.min.cmplt(Vec2::ZERO) | reach.max.cmpgt(arena.size())).any()
}

/// `area` with `radius` all round it, and a little more: offsets are rounded, so a point a hair
/// beyond the radius can still count as inside it.
#[inline(always)]
pub(super) fn reach_of(area: Rect, radius: f32, arena: &Arena) -> Rect {
    // A negative one would turn the area inside out.
    let radius = radius.max(0.0);
    let magnitude = area.min.abs().max(area.max.abs()).max(arena.size());
    let reach = radius + (magnitude + radius) * (4.0 * f32::EPSILON);
    Rect { min: area.min - reach, max: area.max + reach }
}
