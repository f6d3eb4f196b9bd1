//! Registration of the components and resources that make up a run's state.
//!
//! Plugins declare their state through [`SaveState`]. The lab uses the declarations to save and
//! restore runs, and to compute the *digest*: a hash of the state, used to check that two runs are
//! identical.

#[cfg(feature = "saves")]
pub(crate) mod registry;

use bevy_ecs::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Extension trait for declaring the components and resources that make up a run's state.
///
/// Everything that carries over from one step to the next must be declared, or a saved run will
/// diverge when it is resumed. Each `name` is the type's key in the save file, so it must be unique
/// and must not change. The declared state is also hashed into the run's *digest*, which is used to
/// check that two runs are identical.
///
/// These methods do nothing unless the `saves` feature is enabled, as it is in the lab.
pub trait SaveState {
    /// Saves the component `T` on entities that have an [`Id`](crate::Id), and includes it in the
    /// digest.
    fn save_component<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self;

    /// Saves a component that only affects drawing, such as a trail, and excludes it from the
    /// digest.
    fn save_decoration<T: Component + Serialize + DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> &mut Self;

    /// Saves the resource `T`, and includes it in the digest.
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
