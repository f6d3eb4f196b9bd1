//! The mapping between 2D simulation coordinates and a game's 3D world space.

use std::f32::consts::FRAC_PI_2;

use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec2, Vec3, Vec3Swizzles};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;

/// The plane of the game's world in which 2D agents move. The simulation leaves the third
/// coordinate (the layer or height) as the game sets it.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[non_exhaustive]
pub enum Plane {
    /// The plane of a 2D game. A position is the translation's `xy()`, and an agent faces along its
    /// local x axis.
    #[default]
    Xy,
    /// The ground plane of a 3D game. A position is the translation's `xz()`, and an agent faces
    /// along its `forward()`.
    Xz,
}

impl Plane {
    /// Projects a world-space point on to the plane, giving a simulation position.
    #[inline]
    pub fn project(self, point: Vec3) -> Vec2 {
        match self {
            Self::Xy => point.xy(),
            Self::Xz => point.xz(),
        }
    }

    /// Returns `point` with its in-plane coordinates replaced by `position`.
    #[inline]
    pub fn place(self, point: Vec3, position: Vec2) -> Vec3 {
        match self {
            Self::Xy => position.extend(point.z),
            Self::Xz => Vec3::new(position.x, point.y, position.y),
        }
    }

    /// Returns the rotation about the plane's normal that makes an agent face along `velocity`.
    pub(super) fn facing(self, velocity: Vec2) -> Quat {
        match self {
            Self::Xy => Quat::from_rotation_z(velocity.to_angle()),
            Self::Xz => Quat::from_rotation_y(-velocity.to_angle() - FRAC_PI_2),
        }
    }
}
