//! The user's pointer, as a resource that agents can react to.

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

/// The position of the user's pointer, in world units.
///
/// In the lab, this resource exists only while the pointer is over a scene that follows it. A game
/// inserts and removes the resource itself.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct UserPointer(pub Vec2);
