//! The entries that the spatial indexes store.

use bevy_math::{Vec2, Vec3};
use bytemuck::NoUninit;

/// An agent's entry in a two-dimensional index: a copy of its position and velocity.
#[derive(Debug, Clone, Copy, Default, PartialEq, NoUninit)]
#[repr(C, align(16))]
pub struct Point {
    /// The agent's position, in world units.
    pub position: Vec2,
    /// The agent's velocity, in world units per step; zero if it has none.
    pub velocity: Vec2,
}

/// An agent's entry in a three-dimensional index: a copy of its position and velocity.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point3d {
    /// The agent's position, in world units.
    pub position: Vec3,
    /// The agent's velocity, in world units per step; zero if it has none.
    pub velocity: Vec3,
}
