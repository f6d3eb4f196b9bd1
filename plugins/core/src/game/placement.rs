//! How a position in two or three dimensions becomes a translation.

use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2, Vec3};
use bevy_transform::components::Transform;

use super::Plane;
use crate::{Arena, Position, Position3d, Velocity, Velocity3d};

/// A component that drives a `Transform`.
pub(super) trait Placement: Component<Mutability = Mutable> + PartialEq {
    type Velocity: Component;

    /// Its own numbers, with a zero for a third that it lacks.
    fn coordinates(&self) -> Vec3;

    /// The one that goes with a point of the game's world.
    fn under(point: Vec3, plane: Plane) -> Self;

    /// `point`, moved until this one goes with it.
    fn place(&self, point: Vec3, plane: Plane) -> Vec3;

    /// Whether such a change of coordinates is a jump from one edge of the world to the other.
    fn is_across(shift: Vec3, arena: &Arena) -> bool;

    /// The rotation that faces along a velocity, unless that is zero.
    fn facing(velocity: &Self::Velocity, plane: Plane) -> Option<Quat>;
}

impl Placement for Position {
    type Velocity = Velocity;

    fn coordinates(&self) -> Vec3 {
        self.extend(0.0)
    }

    fn under(point: Vec3, plane: Plane) -> Self {
        Self(plane.project(point))
    }

    fn place(&self, point: Vec3, plane: Plane) -> Vec3 {
        plane.place(point, self.0)
    }

    fn is_across(shift: Vec3, arena: &Arena) -> bool {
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

    fn under(point: Vec3, _: Plane) -> Self {
        Self(point)
    }

    fn place(&self, _: Vec3, _: Plane) -> Vec3 {
        self.0
    }

    fn is_across(_: Vec3, _: &Arena) -> bool {
        false
    }

    fn facing(velocity: &Velocity3d, _: Plane) -> Option<Quat> {
        Some(Transform::IDENTITY.looking_to(velocity.try_normalize()?, Vec3::Y).rotation)
    }
}
