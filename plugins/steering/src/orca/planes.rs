//! The velocities that keep an agent clear of a neighbour or a wall.

use biotope_core::prelude::*;

use super::program::HalfPlane;

/// How far rounding may let two bodies overlap, as a share of the sum of their radii.
pub(crate) const ROUNDING_ALLOWANCE: f32 = 2.5e-4;

/// Another agent, as one sees it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Encounter {
    /// It is not zero.
    pub offset: Vec2,
    /// The other's.
    pub velocity: Vec2,
    /// The sum of the two radii.
    pub radii: f32,
}

impl Encounter {
    /// The velocities with which an agent does its half toward not touching the other for `horizon`
    /// steps, or toward parting in one step if they overlap.
    pub fn reciprocal(&self, own_velocity: Vec2, horizon: f32) -> HalfPlane {
        let Self { offset, radii, .. } = *self;
        let (closing, squared) = (own_velocity - self.velocity, offset.length_squared());
        let is_apart = squared > radii * radii;
        // The closing velocities that touch in time are a cone, cut off by this disc.
        let steps = if is_apart { horizon } else { 1.0 };
        let from_centre = closing - offset / steps;
        let toward = from_centre.dot(offset);
        let is_at_disc =
            toward < 0.0 && toward * toward > radii * radii * from_centre.length_squared();
        let (normal, depth) = if is_at_disc || !is_apart {
            let normal = from_centre.try_normalize().unwrap_or(-offset.normalize_or(Vec2::X));
            (normal, radii / steps - from_centre.dot(normal))
        } else {
            // Dead ahead, each passes the other on the right.
            let side = if offset.perp_dot(closing) > 0.0 { 1.0 } else { -1.0 };
            let leg = (squared - radii * radii).sqrt();
            let normal = (offset.perp() * side * leg - offset * radii) / squared;
            (normal, -closing.dot(normal))
        };
        HalfPlane { normal, least: own_velocity.dot(normal) + depth / 2.0 }
    }

    /// The velocities that take no more than half of the gap in one step, if any could. Standing still
    /// is among them, so they hold even where a crowd is too dense for the reciprocal ones.
    pub fn no_contact(&self, max_speed: f32) -> Option<HalfPlane> {
        let distance = self.offset.length();
        let room = (distance - self.radii).max(0.0) / 2.0;
        (room < max_speed).then(|| HalfPlane { normal: -self.offset / distance, least: -room })
    }

    /// Whether a move of `displacement` keeps to the agent's half of the gap, give or take its half
    /// of [`ROUNDING_ALLOWANCE`].
    pub fn allows(&self, displacement: Vec2) -> bool {
        let distance = self.offset.length();
        let room = (distance - self.radii * (1.0 - ROUNDING_ALLOWANCE)).max(0.0) / 2.0;
        displacement.dot(self.offset) <= room * distance
    }
}

/// The velocities that keep a body off a wall for `horizon` steps, given the wall's nearest place.
pub(super) fn clear_of_wall(offset: Vec2, radius: f32, horizon: f32) -> Option<HalfPlane> {
    let room = (offset.length() - radius).max(0.0);
    Some(HalfPlane { normal: -offset.try_normalize()?, least: -room / horizon })
}
