//! One entry of an index.

use bevy_math::{Vec2, Vec3};
use bytemuck::NoUninit;

/// What an index holds of each agent.
#[derive(Debug, Clone, Copy, Default, PartialEq, NoUninit)]
#[repr(C, align(16))]
pub struct Point {
    /// In world units.
    pub position: Vec2,
    /// In world units per step; zero for what does not move.
    pub velocity: Vec2,
}

/// The same in three dimensions.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point3d {
    /// In world units.
    pub position: Vec3,
    /// In world units per step; zero for what does not move.
    pub velocity: Vec3,
}
