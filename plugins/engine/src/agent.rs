//! The components that agents of every topic share.

use std::ops::Deref;

use bevy_app::App;
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

use crate::{SaveState, UserPointer};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<NextId>()
        .save_component::<Position>("position")
        .save_component::<Velocity>("velocity")
        .save_component::<Draggable>("draggable")
        .save_component::<Removable>("removable")
        .save_resource::<UserPointer>("pointer");
}

/// A stable number for an entity. It fixes the order of sums, keys random streams, and survives
/// saving. Entities without one are not part of a run's state.
///
/// The default is replaced by the next free number when the entity is spawned.
#[derive(
    Component, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[component(on_insert = assign_id)]
pub struct Id(pub u64);

impl Default for Id {
    fn default() -> Self {
        Self(u64::MAX)
    }
}

#[derive(Resource, Default)]
pub(crate) struct NextId(pub u64);

fn assign_id(mut world: DeferredWorld, context: HookContext) {
    let Some(next) = world.get_resource::<NextId>().map(|next| next.0) else {
        return;
    };
    let Some(mut id) = world.get_mut::<Id>(context.entity) else {
        return;
    };
    if *id == Id::default() {
        id.0 = next;
    }
    let after = id.0.saturating_add(1);
    world.resource_mut::<NextId>().0 = next.max(after);
}

/// Where an entity is, in world units, y up.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[require(Id)]
pub struct Position(pub Vec2);

/// How far an entity moves, in world units per step.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[require(Position)]
pub struct Velocity(pub Vec2);

impl Deref for Position {
    type Target = Vec2;

    fn deref(&self) -> &Vec2 {
        &self.0
    }
}

impl Deref for Velocity {
    type Target = Vec2;

    fn deref(&self) -> &Vec2 {
        &self.0
    }
}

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

/// Lets the user select an entity that does not move. Those with a [`Velocity`] need none.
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
