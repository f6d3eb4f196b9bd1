//! How a scene's system refuses.

use bevy_ecs::error::BevyError;

use crate::{Error, Result};

/// What a scene's system returns if it can refuse. An [`Error`] passed up with `?` reaches the user
/// as it is.
pub type Outcome<T = ()> = bevy_ecs::error::Result<T>;

/// For an [audit](crate::Scene::audit): a part of a saved run's state, or the refusal if it is `None`
/// because it is missing or does not fit. `what` names it, as in "cells".
pub fn restored<T>(what: &str, part: Option<T>) -> Result<T> {
    let refusal =
        || format!("the saved run lacks its {what}, or what it has does not match its parameters");
    part.ok_or_else(|| Error::Input(refusal()))
}

/// What a system's [`Outcome`] failed with.
pub(crate) fn system_error(error: BevyError) -> Error {
    error.downcast_ref().cloned().unwrap_or_else(|| Error::Failure(error.to_string()))
}
