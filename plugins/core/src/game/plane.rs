//! Where the simulation's two dimensions lie among a game's three.

use std::f32::consts::FRAC_PI_2;

use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2, Vec3, Vec3Swizzles};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

/// The plane in which a game's agents move. Along the third axis each stays where the game puts it.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub enum Plane {
    /// A 2D game's. A position is a translation's `xy()`, and an agent faces along its x axis.
    #[default]
    Xy,
    /// A 3D game's ground. A position is a translation's `xz()`, and an agent faces its `forward()`.
    Xz,
}

impl Plane {
    /// The position that a point of the game's world lies over.
    pub fn project(self, point: Vec3) -> Vec2 {
        match self {
            Self::Xy => point.xy(),
            Self::Xz => point.xz(),
        }
    }

    /// `point`, moved along the plane until it lies over `position`.
    pub fn place(self, point: Vec3, position: Vec2) -> Vec3 {
        match self {
            Self::Xy => position.extend(point.z),
            Self::Xz => Vec3::new(position.x, point.y, position.y),
        }
    }

    pub(super) fn facing(self, velocity: Vec2) -> Quat {
        match self {
            Self::Xy => Quat::from_rotation_z(velocity.to_angle()),
            Self::Xz => Quat::from_rotation_y(-velocity.to_angle() - FRAC_PI_2),
        }
    }
}
