//! How the user is looking at the world, and what the pointer does there.

use biotope_engine::canvas::Extent;
use biotope_engine::prelude::Vec2;
use biotope_engine::{CowStr, Gesture, I64Vec2, Id, Scene};

use super::camera::Camera;

pub(crate) struct Viewport {
    pub camera: Camera,
    pub drag: Option<Drag>,
    pub mode: Mode,
    /// Where a paste would go: under the pointer, or else in the middle.
    pub aim: Option<Gesture>,
}

/// What the primary button does.
#[derive(Clone, PartialEq)]
pub(crate) enum Mode {
    Select,
    Remove,
    Tool(CowStr),
}

/// What the present drag does.
#[derive(Clone)]
pub(crate) enum Drag {
    Pan,
    /// It takes the camera round a scene in three dimensions.
    Orbit,
    /// Two fingers have panned or zoomed, and the one that is left does nothing.
    Pinch,
    /// `offset` goes from the pointer to the entity.
    Handle {
        id: Id,
        offset: Vec2,
    },
    Tool {
        name: CowStr,
        last: Vec2,
        /// What `last` is measured from.
        origin: I64Vec2,
    },
}

impl Viewport {
    pub fn new(scene: &Scene, view: Option<Extent>) -> Self {
        let mode = scene.first_tool().cloned().map_or(Mode::Select, Mode::Tool);
        Self { camera: Camera::new(scene, view), drag: None, mode, aim: None }
    }
}
