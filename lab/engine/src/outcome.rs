//! Error handling for a scene's systems: the result type that they return, and its conversion to
//! the engine's [`Error`].

use bevy_ecs::error::BevyError;

use crate::{Error, Result};

/// The return type of a scene's fallible systems. An [`Error`] propagated with `?` reaches the user
/// unchanged. An error of any other type counts as a failure, which ends the run.
pub type Outcome<T = ()> = bevy_ecs::error::Result<T>;

/// Unwraps a part of a restored state, for use in an [audit](crate::Scene::audit) system.
///
/// Pass `None` if the part is missing or inconsistent with the parameters, to get an error that
/// refuses the saved run. `what` names the part in that error, as in "cells".
pub fn restored<T>(what: &str, part: Option<T>) -> Result<T> {
    let refusal =
        || format!("the saved run lacks its {what}, or what it has does not match its parameters");
    part.ok_or_else(|| Error::input(refusal()))
}

/// Recovers the engine's `Error` from a system's error. Any other type becomes `Error::Failure`.
pub(crate) fn system_error(error: BevyError) -> Error {
    error.downcast_ref().cloned().unwrap_or_else(|| Error::failure(error))
}
