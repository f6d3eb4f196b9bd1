//! What lets the user pick an entity with the pointer.

use bevy_ecs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Position;

/// Lets the user move this entity with the pointer.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[require(Position)]
#[non_exhaustive]
pub struct Draggable {
    /// How far from its position it can be grabbed, in world units. It is never less than a
    /// fingertip on screen.
    pub radius: f32,
}

impl Draggable {
    /// Can be grabbed within `radius` world units.
    pub fn within(radius: f32) -> Self {
        Self { radius }
    }
}

/// Lets the user delete this entity.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[require(Draggable)]
pub struct Removable;

/// Lets the user select an entity that does not move. Those with a [`Velocity`](crate::Velocity) need none.
#[derive(Component, Debug, Clone, Copy, Default)]
#[require(Position)]
#[non_exhaustive]
pub struct Selectable {
    /// How far from its position a click selects it, in world units. It is never less than a
    /// fingertip on screen.
    pub radius: f32,
}

impl Selectable {
    /// Can be selected within `radius` world units.
    pub fn within(radius: f32) -> Self {
        Self { radius }
    }
}
