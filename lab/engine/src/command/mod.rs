//! What a person can do to a run.

mod parse;

use bevy_math::{I64Vec2, Vec2};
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
    /// Moves the [`UserPointer`](crate::UserPointer).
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
    /// Presses one of the scene's buttons.
    Act {
        /// The action.
        name: String,
    },
    /// Gives the scene text from the clipboard.
    Paste(Pasted),
    /// Changes one of the numbers that the scene [adjusts](crate::Scene::adjusts).
    Adjust {
        /// The number.
        name: String,
        /// Its new value.
        value: Value,
    },
    /// Moves an agent to the right by a hundredth of a world unit.
    Nudge {
        /// The agent.
        id: Id,
    },
    /// Gives a model another text. The world is kept as far as the new fields allow.
    Edit {
        /// The whole text.
        source: String,
    },
}

impl Command {
    /// Gives a model another text.
    pub fn edit(source: impl Into<String>) -> Self {
        Self::Edit { source: source.into() }
    }

    pub(crate) fn edited_text(&self) -> Option<&str> {
        if let Self::Edit { source } = self { Some(source) } else { None }
    }

    /// Changes a live parameter.
    pub fn set(name: &str, value: impl Into<Value>) -> Self {
        Self::Set { name: name.to_owned(), value: value.into() }
    }

    /// Uses one of the scene's tools.
    pub fn tool(name: &str, gesture: Gesture) -> Self {
        Self::Tool { name: name.to_owned(), gesture }
    }

    /// Presses one of the scene's buttons.
    pub fn act(name: &str) -> Self {
        Self::Act { name: name.to_owned() }
    }

    /// Changes a number of what has been picked.
    pub fn adjust(name: &str, value: impl Into<Value>) -> Self {
        Self::Adjust { name: name.to_owned(), value: value.into() }
    }

    /// Pastes text where the pointer is pressed.
    pub fn paste(text: impl Into<String>, place: Gesture) -> Self {
        Self::Paste(Pasted { text: text.into(), place })
    }
}

/// Text from the clipboard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pasted {
    /// The text.
    pub text: String,
    /// Where it is to go.
    pub place: Gesture,
}

/// One moment of the pointer's use of a tool. Positions are in world units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gesture {
    /// Where the pointer is.
    pub at: Vec2,
    /// Where it was a moment ago, if it is being dragged; `None` when it has just been pressed.
    pub from: Option<Vec2>,
    /// What both are measured from. It is zero unless the scene is [unbounded](crate::Scene::unbounded).
    #[serde(default)]
    pub origin: I64Vec2,
}

impl Gesture {
    /// The pointer is pressed.
    #[inline]
    pub fn press(at: Vec2) -> Self {
        Self { at, from: None, origin: I64Vec2::ZERO }
    }

    /// The pointer is dragged.
    #[inline]
    pub fn drag(from: Vec2, at: Vec2) -> Self {
        Self { from: Some(from), ..Self::press(at) }
    }

    /// The same positions, measured from `origin`.
    #[must_use]
    pub fn measured_from(self, origin: I64Vec2) -> Self {
        Self { origin, ..self }
    }

    /// The lower left corners of the unit squares that the pointer was in and is in.
    pub fn cells(&self) -> [I64Vec2; 2] {
        [self.from.unwrap_or(self.at), self.at]
            .map(|place| self.origin.saturating_add(place.floor().as_i64vec2()))
    }

    /// How far a position is from the pointer's path, in world units.
    #[inline]
    pub fn distance(&self, position: Vec2) -> f32 {
        let (path, offset) = (self.from.unwrap_or(self.at) - self.at, position - self.at);
        let share = offset.dot(path) / path.length_squared().max(f32::MIN_POSITIVE);
        offset.distance(path * share.clamp(0.0, 1.0))
    }
}

/// A command, and when it was given. As text it is one entry of a script: `120 set cohesion=2`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Logged {
    /// The steps completed before it.
    pub step: u64,
    /// What was done.
    pub command: Command,
}
