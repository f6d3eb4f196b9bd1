//! Components that let the user drag, delete or select an entity with the pointer.

use bevy_ecs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Position;

/// Lets the user move this entity with the pointer.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[require(Position)]
#[non_exhaustive]
pub struct Draggable {
    /// The grab radius around the entity's position, in world units. The window enlarges it to at
    /// least a fingertip's size on screen.
    pub radius: f32,
}

impl Draggable {
    /// Makes an entity draggable from within `radius` world units.
    pub fn within(radius: f32) -> Self {
        Self { radius }
    }
}

/// Lets the user delete this entity.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[require(Draggable)]
pub struct Removable;

/// Lets the user select a stationary entity. Entities with a [`Velocity`](crate::Velocity) are
/// selectable without this component.
#[derive(Component, Debug, Clone, Copy, Default)]
#[require(Position)]
#[non_exhaustive]
pub struct Selectable {
    /// The selection radius around the entity's position, in world units. The window enlarges it to
    /// at least a fingertip's size on screen.
    pub radius: f32,
}

impl Selectable {
    /// Makes an entity selectable from within `radius` world units.
    pub fn within(radius: f32) -> Self {
        Self { radius }
    }
}
