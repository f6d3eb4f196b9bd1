//! The methods that say how a scene is shown: its camera, its pace, and what plays beside it.

use bevy_ecs::prelude::*;
use bevy_math::Rect;

use super::Scene;
use super::builder::{Reads, Writes};
use crate::canvas::{Focus, Orbit};
use crate::{Look, Panel};

/// What is asked of a scene's [animation](Scene::animate).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Playback {
    /// Catch up with the run, and go on by this many ticks. At normal speed 60 make a second.
    Advance(u32),
    /// Go to a moment that makes a good picture by itself.
    Still,
}

impl Scene {
    /// Has the camera follow the area that `frame` gives. Zooming and panning are relative to it,
    /// and start afresh when its size changes.
    pub fn framed(self, frame: fn(&World, &Look) -> Rect) -> Self {
        Self { frame: Some(frame), ..self }
    }

    /// Makes it a scene in three dimensions, whose camera circles what `focus` gives and starts at
    /// `usual`. Its drawing goes through the canvas's [projection](crate::canvas::Canvas::projection).
    pub fn orbits(self, usual: Orbit, focus: fn(&World) -> Focus) -> Self {
        Self { camera: Some((usual, focus)), ..self }
    }

    /// Has a scene that [orbits](Self::orbits) do so only while `is_flat` is false.
    pub fn flat_while(self, is_flat: fn(&World) -> bool) -> Self {
        Self { flatness: Some(is_flat), ..self }
    }

    /// Where its camera starts, if it [orbits](Self::orbits).
    pub fn usual_orbit(&self) -> Option<Orbit> {
        self.camera.map(|(usual, _)| usual)
    }

    /// Sets how many steps make a second at normal speed, which is otherwise 60.
    pub fn pace(self, steps_per_second: f64) -> Self {
        Self { steps_per_second, ..self }
    }

    /// Plays something on a clock of its own while the run steps, such as a replay. The system may
    /// change only what is drawn and is no part of the [state](crate::SaveState).
    pub fn animate<M>(self, system: impl Writes<In<Playback>, (), M>) -> Self {
        Self { animator: Some(Box::new(move || Box::new(IntoSystem::into_system(system)))), ..self }
    }

    /// Sets the system that fills the card which floats over the world.
    pub fn panel<M>(self, system: impl Reads<InMut<'static, Panel>, (), M>) -> Self {
        Self { panel: Some(Box::new(move || Box::new(IntoSystem::into_system(system)))), ..self }
    }

    /// Spares the window from drawing and uploading the same picture again. `stamp` must change
    /// whenever the picture does for any reason but the view, a command or a parameter.
    pub fn cache_key(self, stamp: fn(&World) -> u64) -> Self {
        Self { stamp: Some(stamp), ..self }
    }

    /// Has drawing told [where the pointer is](crate::canvas::Canvas::pointer), also while paused.
    pub fn hovers(self) -> Self {
        Self { is_hovered: true, ..self }
    }

    /// Whether it [hovers](Self::hovers).
    pub fn is_hovered(&self) -> bool {
        self.is_hovered
    }

    /// Whether its camera [follows](Self::framed) something.
    pub fn is_framed(&self) -> bool {
        self.frame.is_some()
    }

    /// Whether it has an [animation](Self::animate).
    pub fn is_animated(&self) -> bool {
        self.animator.is_some()
    }
}
