//! What a person can do to a run.

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

use crate::Id;
use crate::params::{Driver, Value};

/// One change to a run, applied between steps. A run's set-up and its commands reproduce it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Command {
    /// Changes a live parameter, and stops any driver of it.
    Set {
        /// The parameter.
        name: String,
        /// Its new value.
        value: Value,
    },
    /// Moves a [`Draggable`](crate::Draggable) entity.
    Move {
        /// The entity.
        id: Id,
        /// Its new position, in world units.
        to: Vec2,
    },
    /// Starts or stops driving a live number. Stopping returns it to the value last set.
    Drive {
        /// The parameter.
        name: String,
        /// Its new driver, if any.
        driver: Option<Driver>,
    },
    /// Deletes a [`Removable`](crate::Removable) entity.
    Remove {
        /// The entity.
        id: Id,
    },
    /// Moves the [`UserPointer`].
    Point {
        /// Where it is, in world units; `None` when it has left.
        at: Option<Vec2>,
    },
    /// Uses one of the scene's tools.
    Tool {
        /// The tool.
        name: String,
        /// Where and how.
        gesture: Gesture,
    },
}

impl Command {
    /// Changes a live parameter.
    pub fn set(name: &str, value: impl Into<Value>) -> Self {
        Self::Set { name: name.to_owned(), value: value.into() }
    }

    /// Uses one of the scene's tools.
    pub fn tool(name: &str, gesture: Gesture) -> Self {
        Self::Tool { name: name.to_owned(), gesture }
    }
}

/// One moment of the pointer's use of a tool. Positions are in world units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gesture {
    /// Where the pointer is.
    pub at: Vec2,
    /// Where it was a moment ago, if it is being dragged; `None` when it has just been pressed.
    pub from: Option<Vec2>,
}

impl Gesture {
    /// The pointer is pressed.
    pub fn press(at: Vec2) -> Self {
        Self { at, from: None }
    }

    /// The pointer is dragged.
    pub fn drag(from: Vec2, at: Vec2) -> Self {
        Self { at, from: Some(from) }
    }
}

/// A command, and when it was given.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Logged {
    /// The steps completed before it.
    pub step: u64,
    /// What was done.
    pub command: Command,
}

/// Where the pointer is, in world units. The resource exists only while the pointer is over a
/// scene that [follows it](crate::Scene::follows_pointer).
#[derive(Resource, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct UserPointer(pub Vec2);
