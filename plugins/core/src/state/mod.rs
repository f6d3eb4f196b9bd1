//! Declaring which components and resources a saved run holds.

#[cfg(feature = "saves")]
pub(crate) mod registry;

use bevy_ecs::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Declares what a run's state is made of. Whatever a step carries over to the next one must be
/// declared, or a saved run would resume differently. Names are part of the file format.
///
/// Only the lab saves. Without the feature `saves`, which it turns on, these do nothing.
pub trait SaveState {
    /// Saves this component, on entities with an [`Id`](crate::Id), and puts it in the digest.
    fn save_component<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self;

    /// Saves a component that only affects the picture, and leaves it out of the digest.
    fn save_decoration<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self;

    /// Saves this resource and puts it in the digest.
    fn save_resource<T: Resource + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self;
}

#[cfg(not(feature = "saves"))]
impl SaveState for bevy_app::App {
    fn save_component<T>(&mut self, _: &'static str) -> &mut Self {
        self
    }

    fn save_decoration<T>(&mut self, _: &'static str) -> &mut Self {
        self
    }

    fn save_resource<T>(&mut self, _: &'static str) -> &mut Self {
        self
    }
}
