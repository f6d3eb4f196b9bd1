//! How a scene is shown: its drawing, overlays, camera, pace and animation. None of this affects the
//! simulation.

use bevy_ecs::prelude::*;
use bevy_ecs::system::{BoxedReadOnlySystem, BoxedSystem};
use bevy_math::{Rect, Vec2};

use super::system::{Factory, Reads, Writes, factory, read_only_factory};
use super::{Entry, Scene};
use crate::canvas::{Canvas, Extent, Focus, Orbit};
use crate::{Arena, CowStr, Look, Panel};

/// A system that draws one layer of the picture.
pub(crate) type Painter = BoxedReadOnlySystem<InMut<'static, Canvas>>;

/// The part of a [`Scene`] that draws it.
#[derive(Default)]
pub(crate) struct Display {
    /// The layers of the picture from the bottom up, each with its overlay if it can be switched off.
    pub painters: Vec<(Option<Entry>, Factory<Painter>)>,
    pub animator: Option<Factory<BoxedSystem<In<Playback>>>>,
    pub panel: Option<Factory<BoxedReadOnlySystem<InMut<'static, Panel>>>>,
    /// For an unbounded scene, finds the region that has something to see.
    pub extent: Option<fn(&World) -> Extent>,
    /// Finds the area that the 2D camera follows.
    pub frame: Option<fn(&World, &Look) -> Rect>,
    /// For a 3D scene, the default orbit and the function that finds its centre.
    pub camera: Option<(Orbit, fn(&World) -> Focus)>,
    /// Returns whether a scene with a 3D camera is currently two-dimensional.
    pub is_flat: Option<fn(&World) -> bool>,
    pub cache_key: Option<fn(&World) -> u64>,
    is_hovered: bool,
    is_board: bool,
    thumbnail_step: Option<u64>,
    steps_per_second: Option<f64>,
}

/// A request to a scene's [animation](Scene::animate).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Playback {
    /// Catch up with the run, and advance by this many ticks. A tick is 1/60 s at normal speed.
    Advance(u32),
    /// Jump to a moment that makes a good still picture.
    Still,
}

impl Scene {
    /// Adds a system that draws, on top of the systems added before it.
    pub fn draw<M>(mut self, system: impl Reads<InMut<'static, Canvas>, (), M>) -> Self {
        self.display.painters.push((None, read_only_factory(system)));
        self
    }

    /// Adds drawing that the user can switch on and off. Systems added under the same name share one
    /// switch, which has the first one's `doc`.
    pub fn overlay<M>(
        mut self,
        name: impl Into<CowStr>,
        doc: impl Into<CowStr>,
        system: impl Reads<InMut<'static, Canvas>, (), M>,
    ) -> Self {
        self.display.painters.push((Some(Entry::new(name, doc)), read_only_factory(system)));
        self
    }

    /// Declares a world too large for `f32` coordinates, in which `extent` finds the region to show.
    /// The scene's drawing and tools must work relative to
    /// [`View::origin`](crate::canvas::View::origin).
    pub fn unbounded(mut self, extent: fn(&World) -> Extent) -> Self {
        self.display.extent = Some(extent);
        self
    }

    /// Lays the scene out on a board that extends from the origin to `size`, in world units. A board
    /// is always shown whole.
    pub fn board(mut self, size: Vec2) -> Self {
        let arena = Arena::open(size.x, size.y);
        self.display.is_board = true;
        self.build(move |app| _ = app.insert_resource(arena))
    }

    /// Makes the camera follow the area that `frame` returns. Zoom and pan are relative to that area,
    /// and are reset when its size changes.
    pub fn framed(mut self, frame: fn(&World, &Look) -> Rect) -> Self {
        self.display.frame = Some(frame);
        self
    }

    /// Gives the scene a 3D camera, which starts at `usual` and circles what `focus` returns. The scene
    /// draws through the canvas's [projection](crate::canvas::Canvas::projection).
    pub fn orbits(mut self, usual: Orbit, focus: fn(&World) -> Focus) -> Self {
        self.display.camera = Some((usual, focus));
        self
    }

    /// Switches off the [3D camera](Self::orbits) while `is_flat` returns true.
    pub fn flat_while(mut self, is_flat: fn(&World) -> bool) -> Self {
        self.display.is_flat = Some(is_flat);
        self
    }

    /// Sets the number of steps in a second at normal speed. The default is 60.
    pub fn pace(mut self, steps_per_second: f64) -> Self {
        self.display.steps_per_second = Some(steps_per_second);
        self
    }

    /// Sets the step at which the menu's thumbnail is taken. The default is 300.
    pub fn thumbnail_at(mut self, step: u64) -> Self {
        self.display.thumbnail_step = Some(step);
        self
    }

    /// Sets a system that plays an animation, such as a replay, on a clock separate from the run's.
    /// It may change only data that is drawn and is not [saved state](crate::SaveState).
    pub fn animate<M>(mut self, system: impl Writes<In<Playback>, (), M>) -> Self {
        self.display.animator = Some(factory(system));
        self
    }

    /// Sets the system that fills the [`Panel`], a card of controls that floats over the world.
    pub fn panel<M>(mut self, system: impl Reads<InMut<'static, Panel>, (), M>) -> Self {
        self.display.panel = Some(read_only_factory(system));
        self
    }

    /// Lets the window reuse a picture for as long as `key` returns the same value. The key must
    /// change whenever the picture does, except for changes of view, commands and parameters.
    pub fn cache_key(mut self, key: fn(&World) -> u64) -> Self {
        self.display.cache_key = Some(key);
        self
    }

    /// Gives the scene's drawing the [pointer's position](crate::canvas::Canvas::pointer), and redraws
    /// when the pointer moves, even while paused.
    pub fn hovers(mut self) -> Self {
        self.display.is_hovered = true;
        self
    }

    /// The scene's overlays, in order of declaration and without duplicates.
    pub fn overlays(&self) -> impl Iterator<Item = &Entry> {
        let layers = || self.display.painters.iter().filter_map(|(entry, _)| entry.as_ref());
        let is_first = move |&(number, entry): &(usize, &Entry)| {
            layers().take(number).all(|earlier| earlier.name != entry.name)
        };
        layers().enumerate().filter(is_first).map(|(_, entry)| entry)
    }

    /// The number of steps in a second at normal speed. See [`pace`](Self::pace).
    pub fn steps_per_second(&self) -> f64 {
        self.display.steps_per_second.unwrap_or(60.0)
    }

    /// The step at which the menu's thumbnail is taken.
    pub fn thumbnail_step(&self) -> u64 {
        self.display.thumbnail_step.unwrap_or(300)
    }

    /// The default position of the scene's [3D camera](Self::orbits), if it has one.
    pub fn usual_orbit(&self) -> Option<Orbit> {
        self.display.camera.map(|(usual, _)| usual)
    }

    /// Whether the scene's drawing [depends on the pointer](Self::hovers).
    pub fn is_hovered(&self) -> bool {
        self.display.is_hovered
    }

    /// Whether the scene's camera [follows an area](Self::framed).
    pub fn is_framed(&self) -> bool {
        self.display.frame.is_some()
    }

    /// Whether the scene has an [animation](Self::animate).
    pub fn is_animated(&self) -> bool {
        self.display.animator.is_some()
    }

    /// Whether the scene is laid out on a [board](Self::board), which should not be cropped.
    pub fn is_board(&self) -> bool {
        self.display.is_board
    }

    /// Whether the scene's world is [too large for `f32` coordinates](Self::unbounded).
    pub fn is_unbounded(&self) -> bool {
        self.display.extent.is_some()
    }
}
