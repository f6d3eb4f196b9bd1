//! A game's handle on an agent or a cell of a model.

use std::sync::Arc;

use bevy_ecs::prelude::*;

/// An agent or a cell of a [`RunningModel`](crate::RunningModel), whose fields a game can read and
/// write. It stays valid when the model is reloaded, for as long as its class keeps its members.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ModelMember {
    pub(crate) model: Entity,
    pub(crate) class: Arc<str>,
    pub(crate) id: u32,
}

impl ModelMember {
    /// The entity that has the member's [`Model`](crate::Model).
    pub fn model(&self) -> Entity {
        self.model
    }

    /// The name of the member's class.
    pub fn class(&self) -> &str {
        &self.class
    }

    /// An agent's `id` in the model, or a cell's index, counted row by row from the bottom left.
    pub fn id(&self) -> u32 {
        self.id
    }
}
