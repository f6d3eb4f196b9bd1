//! The [`Placement`] trait, which lets the same `Transform` sync systems handle 2D and 3D
//! positions.

use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2, Vec3};
use bevy_transform::components::Transform;

use super::Plane;
use crate::{Arena, Position, Position3d, Velocity, Velocity3d};

/// A position component that drives a `Transform`: [`Position`] or [`Position3d`].
pub(super) trait Placement: Component<Mutability = Mutable> + PartialEq {
    /// The velocity component with the same number of dimensions.
    type Velocity: Component;

    /// Returns the position's simulation coordinates, with z = 0 for a 2D position.
    fn coordinates(&self) -> Vec3;

    /// Converts a point in the game's world space to a position. In 2D, the point is projected on
    /// to `plane`.
    fn from_world_point(point: Vec3, plane: Plane) -> Self;

    /// Returns the world-space `point` moved to this position. In 2D, the coordinate perpendicular
    /// to `plane` is kept.
    fn place(&self, point: Vec3, plane: Plane) -> Vec3;

    /// Returns whether a change of `shift` in the coordinates is a jump between opposite edges of
    /// the arena. In 2D, any move of over half the arena's size counts; in 3D, none does.
    fn is_wrap_around(shift: Vec3, arena: &Arena) -> bool;

    /// Returns the world-space rotation that faces along `velocity`, or `None` if that is zero.
    fn facing(velocity: &Self::Velocity, plane: Plane) -> Option<Quat>;
}

impl Placement for Position {
    type Velocity = Velocity;

    fn coordinates(&self) -> Vec3 {
        self.extend(0.0)
    }

    fn from_world_point(point: Vec3, plane: Plane) -> Self {
        Self(plane.project(point))
    }

    fn place(&self, point: Vec3, plane: Plane) -> Vec3 {
        plane.place(point, self.0)
    }

    fn is_wrap_around(shift: Vec3, arena: &Arena) -> bool {
        shift.truncate().abs().cmpgt(arena.size() / 2.0).any()
    }

    fn facing(velocity: &Velocity, plane: Plane) -> Option<Quat> {
        (velocity.0 != Vec2::ZERO).then(|| plane.facing(velocity.0))
    }
}

impl Placement for Position3d {
    type Velocity = Velocity3d;

    fn coordinates(&self) -> Vec3 {
        self.0
    }

    fn from_world_point(point: Vec3, _: Plane) -> Self {
        Self(point)
    }

    fn place(&self, _: Vec3, _: Plane) -> Vec3 {
        self.0
    }

    fn is_wrap_around(_: Vec3, _: &Arena) -> bool {
        false
    }

    fn facing(velocity: &Velocity3d, _: Plane) -> Option<Quat> {
        Some(Transform::IDENTITY.looking_to(velocity.try_normalize()?, Vec3::Y).rotation)
    }
}
