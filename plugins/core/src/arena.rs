//! The [`Arena`]: the size of the two-dimensional world, and the arithmetic of positions and
//! offsets when its edges wrap.

use bevy_ecs::prelude::*;
use bevy_math::{Rect, Vec2, vec2};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use biotope_macros::Params;

use crate::{Position, Velocity};

/// The rectangle, from the origin to (`width`, `height`), in which a scene takes place.
///
/// By default its edges are open, and agents may leave it. If it wraps, opposite edges are joined,
/// as on a torus.
#[derive(Resource, Params, Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "World")]
#[non_exhaustive]
pub struct Arena {
    /// The world's width.
    #[param(default = 1200.0, limits = 1.0..=1e6, slider = 200.0..=20_000.0, log, unit = "units", restart)]
    pub width: f32,
    /// The world's height.
    #[param(default = 700.0, limits = 1.0..=1e6, slider = 200.0..=20_000.0, log, unit = "units", restart)]
    pub height: f32,
    /// Whether opposite edges are joined, so that an agent that leaves at one comes back at the
    /// other.
    pub wraps: bool,
}

impl Arena {
    /// Creates an arena whose opposite edges are joined. The size is in world units.
    pub fn wrapping(width: f32, height: f32) -> Self {
        Self { wraps: true, ..Self::open(width, height) }
    }

    /// Creates an arena that agents may leave. The size is in world units.
    pub fn open(width: f32, height: f32) -> Self {
        Self { width, height, wraps: false }
    }

    /// The arena's width and height, in world units.
    #[inline]
    pub fn size(&self) -> Vec2 {
        vec2(self.width, self.height)
    }

    /// The arena's rectangle, in world units.
    #[inline]
    pub fn bounds(&self) -> Rect {
        Rect::from_corners(Vec2::ZERO, self.size())
    }

    /// Wraps `point` into the arena. If the edges are open, `point` is returned unchanged.
    #[inline(always)]
    pub fn wrap(&self, point: Vec2) -> Vec2 {
        if self.holds(point) || !self.wraps {
            point
        } else {
            vec2(wrap(point.x, self.width), wrap(point.y, self.height))
        }
    }

    /// Adds each velocity to the corresponding position, and [wraps](Self::wrap) the result.
    #[inline(always)]
    pub fn carry(&self, positions: &mut [Position], velocities: &[Velocity]) {
        let arena = *self;
        // Few agents cross an edge. Wrapping them in a separate loop lets the main loop vectorise.
        for (positions, velocities) in positions.chunks_mut(32).zip(velocities.chunks(32)) {
            let mut are_inside = true;
            for (position, velocity) in positions.iter_mut().zip(velocities) {
                position.0 += velocity.0;
                are_inside &= arena.holds(position.0);
            }
            if arena.wraps && !are_inside {
                positions.iter_mut().for_each(|position| position.0 = arena.wrap(position.0));
            }
        }
    }

    /// Whether `point` is inside the arena, including its lower edges but not its upper ones.
    #[inline(always)]
    pub(crate) fn holds(&self, point: Vec2) -> bool {
        // Read as unsigned integers, negative floats exceed all positive ones, so one comparison
        // tests both bounds.
        (point.x.to_bits() < self.width.to_bits()) & (point.y.to_bits() < self.height.to_bits())
    }

    /// The shortest vector from `from` to `to`, which may cross edges that wrap. In an arena that
    /// wraps, both points must be inside it.
    #[inline(always)]
    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        let direct = to - from;
        if !self.wraps {
            return direct;
        }
        vec2(shortest(direct.x, self.width), shortest(direct.y, self.height))
    }
}

/// Wraps a coordinate into `0.0..size`.
#[cold]
fn wrap(value: f32, size: f32) -> f32 {
    // For a tiny negative value, `rem_euclid` rounds up to `size` itself.
    let inside = value.rem_euclid(size);
    if inside < size { inside } else { 0.0 }
}

/// Wraps an offset along an axis of length `size` to the shortest equivalent (the minimum-image
/// convention).
#[inline(always)]
fn shortest(offset: f32, size: f32) -> f32 {
    // Whether an offset wraps is unpredictable, so use a bit mask and not a branch.
    let is_far = u32::from(offset.abs() > 0.5 * size).wrapping_neg();
    offset - f32::from_bits(size.copysign(offset).to_bits() & is_far)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_lands_inside_from_any_distance() {
        let arena = Arena::wrapping(10.0, 4.0);
        assert_eq!(arena.wrap(vec2(-1.0, 4.0)), vec2(9.0, 0.0));
        assert_eq!(arena.wrap(vec2(1003.0, -1e-12)), vec2(3.0, 0.0));
    }

    #[test]
    fn offsets_cross_only_edges_that_wrap() {
        let (from, to) = (vec2(1.0, 3.5), vec2(9.0, 0.5));
        assert_eq!(Arena::wrapping(10.0, 4.0).offset(from, to), vec2(-2.0, 1.0));
        assert_eq!(Arena::open(10.0, 4.0).offset(from, to), vec2(8.0, -3.0));
    }
}
