//! A straight piece of wall.

use biotope_core::prelude::*;

/// A straight piece of wall, with no thickness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    /// One end, in world units.
    pub start: Vec2,
    /// The other.
    pub end: Vec2,
}

impl Segment {
    /// Its point that is nearest to `point`.
    #[inline]
    pub fn closest_point(&self, point: Vec2) -> Vec2 {
        let along = self.end - self.start;
        let share = (point - self.start).dot(along) / along.length_squared().max(f32::MIN_POSITIVE);
        self.start + along * share.clamp(0.0, 1.0)
    }

    /// The share of a straight move after which it meets this segment, ends included. A move that
    /// starts on the segment is free to leave it.
    #[inline]
    pub fn crossing(&self, from: Vec2, to: Vec2) -> Option<f32> {
        let [before, after] = [from, to].map(|point| side(self.start, self.end, point));
        if before == 0.0 || before * after > 0.0 {
            return None;
        }
        // Two segments that share an end put it on the same side, so nothing slips between them.
        let is_between = side(from, to, self.start) * side(from, to, self.end) <= 0.0;
        is_between.then(|| (before / (before - after)) as f32)
    }

    /// The unit vector at a right angle to it, on the side of `point`.
    #[inline]
    pub fn normal_toward(&self, point: Vec2) -> Vec2 {
        let left = (self.end - self.start).perp().normalize_or_zero();
        if side(self.start, self.end, point) < 0.0 { -left } else { left }
    }
}

/// Positive if `point` is to the left of the line. Doubles leave no doubt about the sign for floats
/// of a similar size.
#[inline]
fn side(from: Vec2, to: Vec2, point: Vec2) -> f64 {
    (to.as_dvec2() - from.as_dvec2()).perp_dot(point.as_dvec2() - from.as_dvec2())
}
