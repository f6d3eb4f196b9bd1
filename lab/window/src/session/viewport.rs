//! The state of the world's viewport: its camera, the pointer's mode, and the drag in progress.

use biotope_engine::canvas::Extent;
use biotope_engine::prelude::Vec2;
use biotope_engine::{CowStr, Gesture, I64Vec2, Id, Scene};

use super::camera::Camera;

pub(crate) struct Viewport {
    pub camera: Camera,
    pub drag: Option<Drag>,
    pub mode: Mode,
    /// Where a paste would go: under the pointer, or else in the centre of the view.
    pub aim: Option<Gesture>,
}

/// What the primary button does.
#[derive(Clone, PartialEq)]
pub(crate) enum Mode {
    Select,
    Remove,
    Tool(CowStr),
}

/// The effect of the drag in progress.
#[derive(Clone)]
pub(crate) enum Drag {
    Pan,
    /// Orbits the camera around a three-dimensional scene.
    Orbit,
    /// Two fingers have panned or zoomed. A finger that remains afterwards is ignored.
    Pinch,
    /// Moves an entity. `offset` is the vector from the pointer to the entity, in world units.
    Handle {
        id: Id,
        offset: Vec2,
    },
    Tool {
        name: CowStr,
        last: Vec2,
        /// The origin that `last` is relative to.
        origin: I64Vec2,
    },
}

impl Viewport {
    pub fn new(scene: &Scene, view: Option<Extent>) -> Self {
        let mode = scene.first_tool().cloned().map_or(Mode::Select, Mode::Tool);
        Self { camera: Camera::new(scene, view), drag: None, mode, aim: None }
    }
}
