//! ORCA's constraints: the half-planes of velocities that keep an agent clear of a neighbour or a
//! wall.

use biotope_core::prelude::*;

use super::program::HalfPlane;

/// The overlap that rounding may cause between two bodies, as a fraction of the sum of their radii.
pub(crate) const OVERLAP_TOLERANCE: f32 = 2.5e-4;

/// A neighbour, as seen from the agent that is choosing its velocity.
#[derive(Debug, Clone, Copy)]
pub(super) struct Encounter {
    /// The offset from the agent to the neighbour. Never zero.
    pub offset: Vec2,
    /// The neighbour's velocity.
    pub velocity: Vec2,
    /// The sum of the two radii.
    pub radii: f32,
}

impl Encounter {
    /// The ORCA half-plane: the velocities with which the agent takes half of the responsibility
    /// for avoiding a collision within `horizon` steps, or for separating in one step if the two
    /// overlap.
    ///
    /// The velocity obstacle is the set of relative velocities that lead to a collision. The
    /// half-plane is parallel to its boundary at the point nearest to the current relative
    /// velocity.
    pub fn reciprocal(&self, own_velocity: Vec2, horizon: f32) -> HalfPlane {
        let Self { offset, radii, .. } = *self;
        let (closing, squared) = (own_velocity - self.velocity, offset.length_squared());
        let is_apart = squared > radii * radii;
        // The velocity obstacle is a cone, truncated by a disc centred on `offset / steps`.
        let steps = if is_apart { horizon } else { 1.0 };
        let from_centre = closing - offset / steps;
        let toward = from_centre.dot(offset);
        let is_at_disc =
            toward < 0.0 && toward * toward > radii * radii * from_centre.length_squared();
        let (normal, depth) = if is_at_disc || !is_apart {
            let normal = from_centre.try_normalize().unwrap_or(-offset.normalize_or(Vec2::X));
            (normal, radii / steps - from_centre.dot(normal))
        } else {
            // Project on to the nearer leg of the cone. Head on, both agents keep to the right.
            let side = if offset.perp_dot(closing) > 0.0 { 1.0 } else { -1.0 };
            let leg = (squared - radii * radii).sqrt();
            let normal = (offset.perp() * side * leg - offset * radii) / squared;
            (normal, -closing.dot(normal))
        };
        HalfPlane { normal, least: own_velocity.dot(normal) + depth / 2.0 }
    }

    /// The half-plane of velocities that close at most half of the gap in one step, or `None` if
    /// `max_speed` is too low to exceed that. It always contains zero, so these constraints are
    /// feasible even where a crowd is too dense for the reciprocal ones.
    pub fn no_contact(&self, max_speed: f32) -> Option<HalfPlane> {
        let distance = self.offset.length();
        let room = (distance - self.radii).max(0.0) / 2.0;
        (room < max_speed).then(|| HalfPlane { normal: -self.offset / distance, least: -room })
    }

    /// Whether `displacement` stays within the agent's half of the gap, plus its half of
    /// [`OVERLAP_TOLERANCE`].
    pub fn allows(&self, displacement: Vec2) -> bool {
        let distance = self.offset.length();
        let room = (distance - self.radii * (1.0 - OVERLAP_TOLERANCE)).max(0.0) / 2.0;
        displacement.dot(self.offset) <= room * distance
    }
}

/// The half-plane of velocities that keep a body off a wall for `horizon` steps. `offset` leads to
/// the closest point of the wall; if it is zero, the result is `None`.
pub(super) fn clear_of_wall(offset: Vec2, radius: f32, horizon: f32) -> Option<HalfPlane> {
    let room = (offset.length() - radius).max(0.0);
    Some(HalfPlane { normal: -offset.try_normalize()?, least: -room / horizon })
}
