//! Commands: the user's changes to a run, represented as data.
//!
//! Every change goes through a [`Command`], which the run applies between steps and records as a
//! [`Logged`] entry. Replay, the timeline and recipes are built on that log. The `parse` submodule
//! defines the text form.

mod parse;

use bevy_math::{I64Vec2, Vec2};
use serde::{Deserialize, Serialize};

use crate::Id;
use crate::params::{Driver, Value};

/// A change to a run, applied between steps. A run's set-up and its commands reproduce the run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Command {
    /// Sets a live parameter (one that may change during a run), and stops its driver if it has
    /// one.
    Set {
        /// The parameter's name.
        name: String,
        /// The parameter's new value.
        value: Value,
    },
    /// Moves a [`Draggable`](crate::Draggable) entity.
    Move {
        /// The id of the entity to move.
        id: Id,
        /// The entity's new position, in world units.
        to: Vec2,
    },
    /// Starts or stops driving a live numeric parameter. Stopping restores the value last set.
    Drive {
        /// The parameter's name.
        name: String,
        /// The new driver, or `None` to stop driving.
        driver: Option<Driver>,
    },
    /// Deletes a [`Removable`](crate::Removable) entity.
    Remove {
        /// The id of the entity to delete.
        id: Id,
    },
    /// Moves the [`UserPointer`](crate::UserPointer).
    Point {
        /// The pointer's position in world units, or `None` if it has left the view.
        at: Option<Vec2>,
    },
    /// Uses one of the scene's tools.
    Tool {
        /// The tool's name.
        name: String,
        /// The press or drag to apply the tool with.
        gesture: Gesture,
    },
    /// Runs one of the scene's actions, which the window shows as buttons.
    Act {
        /// The action's name.
        name: String,
    },
    /// Pastes clipboard text into the scene.
    Paste(Pasted),
    /// Changes a field of the object that the user has picked, in a scene that
    /// [adjusts](crate::Scene::adjusts) such objects.
    Adjust {
        /// The name of the field to change.
        name: String,
        /// The field's new value.
        value: Value,
    },
    /// Moves an agent by 0.01 world units along +x, to test sensitivity to initial conditions.
    Nudge {
        /// The id of the agent to move.
        id: Id,
    },
    /// Replaces a model's source text. State is carried over as far as the new model's fields
    /// allow.
    Edit {
        /// The complete new source text.
        source: String,
    },
}

impl Command {
    /// Creates a [`Command::Edit`], which replaces a model's source text.
    pub fn edit(source: impl Into<String>) -> Self {
        Self::Edit { source: source.into() }
    }

    /// The new source text, if this command is an `Edit`.
    pub(crate) fn edited_text(&self) -> Option<&str> {
        if let Self::Edit { source } = self { Some(source) } else { None }
    }

    /// Creates a [`Command::Set`], which sets a live parameter.
    pub fn set(name: &str, value: impl Into<Value>) -> Self {
        Self::Set { name: name.to_owned(), value: value.into() }
    }

    /// Creates a [`Command::Tool`], which uses one of the scene's tools.
    pub fn tool(name: &str, gesture: Gesture) -> Self {
        Self::Tool { name: name.to_owned(), gesture }
    }

    /// Creates a [`Command::Act`], which runs one of the scene's actions.
    pub fn act(name: &str) -> Self {
        Self::Act { name: name.to_owned() }
    }

    /// Creates a [`Command::Adjust`], which changes a field of the picked object.
    pub fn adjust(name: &str, value: impl Into<Value>) -> Self {
        Self::Adjust { name: name.to_owned(), value: value.into() }
    }

    /// Creates a [`Command::Paste`], which pastes `text` at the position of `place`.
    pub fn paste(text: impl Into<String>, place: Gesture) -> Self {
        Self::Paste(Pasted { text: text.into(), place })
    }
}

/// Clipboard text and its destination: the input to a scene's paste system.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pasted {
    /// The clipboard's contents.
    pub text: String,
    /// The pointer position at which to paste.
    pub place: Gesture,
}

/// A pointer event for a tool: a press, or one segment of a drag. Positions are in world units,
/// relative to `origin`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gesture {
    /// The pointer's current position.
    pub at: Vec2,
    /// The pointer's previous position during a drag, or `None` for the initial press.
    pub from: Option<Vec2>,
    /// The world position that `at` and `from` are relative to. Zero unless the scene is
    /// [unbounded](crate::Scene::unbounded), where `f32` alone would lose precision.
    #[serde(default)]
    pub origin: I64Vec2,
}

impl Gesture {
    /// Creates a press at position `at`.
    #[inline]
    pub fn press(at: Vec2) -> Self {
        Self { at, from: None, origin: I64Vec2::ZERO }
    }

    /// Creates a drag segment from `from` to `at`.
    #[inline]
    pub fn drag(from: Vec2, at: Vec2) -> Self {
        Self { from: Some(from), ..Self::press(at) }
    }

    /// Replaces the gesture's origin, leaving the relative positions `at` and `from` unchanged.
    #[must_use]
    pub fn measured_from(self, origin: I64Vec2) -> Self {
        Self { origin, ..self }
    }

    /// The absolute coordinates (lower left corners) of the unit cells that contain the previous
    /// and current positions, in that order. For a press, the two are equal.
    pub fn cells(&self) -> [I64Vec2; 2] {
        [self.from.unwrap_or(self.at), self.at]
            .map(|place| self.origin.saturating_add(place.floor().as_i64vec2()))
    }

    /// The distance in world units from `position` to the drag segment, or to the point pressed.
    #[inline]
    pub fn distance(&self, position: Vec2) -> f32 {
        let (path, offset) = (self.from.unwrap_or(self.at) - self.at, position - self.at);
        let share = offset.dot(path) / path.length_squared().max(f32::MIN_POSITIVE);
        offset.distance(path * share.clamp(0.0, 1.0))
    }
}

/// A command and the step at which it applies: an entry in a run's log or script. The text form is,
/// for example, `120 set cohesion=2`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Logged {
    /// The number of steps completed before the command is applied.
    pub step: u64,
    /// The command to apply.
    pub command: Command,
}

impl Logged {
    /// The text form, cut to one short line for use in a message.
    pub(crate) fn summary(&self) -> String {
        const MAX_CHARACTERS: usize = 60;
        let text = self.to_string();
        let start = text.chars().take_while(|&character| character != '\n').take(MAX_CHARACTERS);
        let start = String::from_iter(start);
        if start.len() < text.len() { start + "…" } else { start }
    }
}
