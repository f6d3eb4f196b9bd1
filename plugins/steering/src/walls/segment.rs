//! Geometric queries on a line segment, the primitive of which walls are made.

use biotope_core::prelude::*;

/// A straight piece of wall, with no thickness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    /// The first end point, in world units.
    pub start: Vec2,
    /// The second end point, in world units.
    pub end: Vec2,
}

impl Segment {
    /// The point on the segment that is closest to `point`.
    #[inline]
    pub fn closest_point(&self, point: Vec2) -> Vec2 {
        let along = self.end - self.start;
        let share = (point - self.start).dot(along) / along.length_squared().max(f32::MIN_POSITIVE);
        self.start + along * share.clamp(0.0, 1.0)
    }

    /// The fraction of the move from `from` to `to` at which it hits this segment, ends included,
    /// or `None` if it misses. A move that starts on the segment does not count as a hit.
    #[inline]
    pub fn crossing(&self, from: Vec2, to: Vec2) -> Option<f32> {
        let [before, after] = [from, to].map(|point| side(self.start, self.end, point));
        if before == 0.0 || before * after > 0.0 {
            return None;
        }
        // Segments that share an end point get the same sign for it, so no move slips between them.
        let is_between = side(from, to, self.start) * side(from, to, self.end) <= 0.0;
        is_between.then(|| (before / (before - after)) as f32)
    }

    /// The segment's unit normal on the side of `point`.
    #[inline]
    pub fn normal_toward(&self, point: Vec2) -> Vec2 {
        let left = (self.end - self.start).perp().normalize_or_zero();
        if side(self.start, self.end, point) < 0.0 { -left } else { left }
    }
}

/// The orientation test: positive if `point` is to the left of the line. Double precision makes the
/// sign reliable for `f32` coordinates of similar magnitude.
#[inline]
fn side(from: Vec2, to: Vec2, point: Vec2) -> f64 {
    (to.as_dvec2() - from.as_dvec2()).perp_dot(point.as_dvec2() - from.as_dvec2())
}
