//! The user's pointer, as agents sense it.

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

/// Where the pointer is, in world units. In the lab it exists only while the pointer is over a scene
/// that follows it. A game inserts and removes it itself.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource))]
pub struct UserPointer(pub Vec2);
