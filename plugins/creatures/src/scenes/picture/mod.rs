//! Drawing and camera code that the creature scenes share.

mod figure;
mod mind;
mod scenery;

use biotope_engine::prelude::*;
pub(crate) use figure::{Figure, Placing};
pub(crate) use mind::{draw_mind, draw_target};
pub(crate) use scenery::{draw_flag, draw_scenery, draw_track};

/// The size of the camera's view around a creature, in world units.
const SHOT: Vec2 = vec2(600.0, 300.0);

/// The part of the course that is shown while platforms are placed.
pub(crate) const COURSE_OVERVIEW: Rect =
    Rect { min: vec2(-150.0, -230.0), max: vec2(1250.0, 490.0) };

/// The camera's focus, which follows a creature with smoothing so that the view does not shake.
#[derive(Resource, Debug, Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Focus(Vec2);

impl Focus {
    /// Moves the focus one beat's worth towards a creature. `x` is the creature's centre, and
    /// `lowest` is the y of its lowest node.
    pub fn trail(&mut self, x: f32, lowest: f32) {
        const LEAD: f32 = 30.0;
        const JUMPING_ROOM: f32 = 90.0;
        self.0.x += (x + LEAD - self.0.x) * 0.08;
        // Within a vertical dead zone the focus moves only slowly, so that jumps are visible.
        let (low, high) = (lowest - JUMPING_ROOM, lowest);
        self.0.y += (self.0.y.max(low).min(high) - self.0.y) * 0.1 + (lowest - self.0.y) * 0.008;
    }

    pub fn at(x: f32) -> Self {
        Self(vec2(x, 0.0))
    }

    /// Returns the area to show, with the focus at the fraction `ground` of its height.
    pub fn shot(self, ground: f32) -> Rect {
        Rect::from_center_size(self.0 + Vec2::Y * SHOT.y * (0.5 - ground), SHOT)
    }
}
