//! The components that the agents of all plugins share: a stable [`Id`], and position and velocity
//! in two and three dimensions.

use std::ops::Deref;

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_math::{Vec2, Vec3};
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::ReflectDefault;
use serde::{Deserialize, Serialize};

/// A stable identifier for an entity. Unlike `Entity`, it survives saving and loading. It fixes the
/// order of floating-point sums and keys random streams. Entities without an id are not part of a
/// run's state.
///
/// `Id::default()` is a placeholder, which is replaced by the next free id when it is inserted.
#[derive(
    Component, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[component(on_insert = assign_id)]
pub struct Id(pub u64);

impl Default for Id {
    fn default() -> Self {
        Self(u64::MAX)
    }
}

/// The [`Id`] that the next new entity gets.
#[derive(Resource, Default)]
pub struct NextId(pub u64);

/// The insertion hook of [`Id`]: replaces the placeholder with the next free id, and keeps
/// [`NextId`] above any id that was given explicitly.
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

/// An entity's position, in world units, with y up.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Id)]
pub struct Position(pub Vec2);

/// An entity's velocity, in world units per step.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
pub struct Velocity(pub Vec2);

/// An entity's position in three dimensions, in world units, with y up. It is used in place of
/// [`Position`].
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Id)]
pub struct Position3d(pub Vec3);

/// An entity's velocity in three dimensions, in world units per step.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position3d)]
pub struct Velocity3d(pub Vec3);

macro_rules! deref_to {
    ($vector:ty: $($component:ty),+) => {$(
        impl Deref for $component {
            type Target = $vector;

            fn deref(&self) -> &$vector {
                &self.0
            }
        }
    )+};
}

deref_to!(Vec2: Position, Velocity);
deref_to!(Vec3: Position3d, Velocity3d);
