//! The world's size and edges.

use bevy_ecs::prelude::*;
use bevy_math::{Rect, Vec2, vec2};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use biotope_macros::Params;

use crate::{Position, Velocity};

/// The rectangle from the origin in which a scene plays. By default its edges are open: agents
/// may leave it.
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
    /// Whether what leaves at one edge comes back at the opposite one.
    pub wraps: bool,
}

impl Arena {
    /// A world whose edges join.
    pub fn wrapping(width: f32, height: f32) -> Self {
        Self { wraps: true, ..Self::open(width, height) }
    }

    /// A world that agents may leave.
    pub fn open(width: f32, height: f32) -> Self {
        Self { width, height, wraps: false }
    }

    /// Width and height, in world units.
    #[inline]
    pub fn size(&self) -> Vec2 {
        vec2(self.width, self.height)
    }

    /// The whole rectangle.
    #[inline]
    pub fn bounds(&self) -> Rect {
        Rect::from_corners(Vec2::ZERO, self.size())
    }

    /// Brings a point back inside, if the edges wrap.
    #[inline(always)]
    pub fn wrap(&self, point: Vec2) -> Vec2 {
        if self.holds(point) || !self.wraps {
            point
        } else {
            vec2(wrap(point.x, self.width), wrap(point.y, self.height))
        }
    }

    /// Moves each position by its velocity, and [wraps](Self::wrap) it.
    #[inline(always)]
    pub fn carry(&self, positions: &mut [Position], velocities: &[Velocity]) {
        let arena = *self;
        // Few cross an edge, and the loop vectorises if they are left for afterwards.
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

    #[inline(always)]
    pub(crate) fn holds(&self, point: Vec2) -> bool {
        // As unsigned bits, negative numbers lie above all sizes.
        (point.x.to_bits() < self.width.to_bits()) & (point.y.to_bits() < self.height.to_bits())
    }

    /// The shortest way from one point inside the world to another, across the edges if they wrap.
    #[inline(always)]
    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        let direct = to - from;
        if !self.wraps {
            return direct;
        }
        vec2(shortest(direct.x, self.width), shortest(direct.y, self.height))
    }
}

#[cold]
fn wrap(value: f32, size: f32) -> f32 {
    // A tiny negative value rounds up to `size` itself.
    let inside = value.rem_euclid(size);
    if inside < size { inside } else { 0.0 }
}

#[inline(always)]
fn shortest(offset: f32, size: f32) -> f32 {
    // Far points lie either way at random, so a branch would often be mispredicted.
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
