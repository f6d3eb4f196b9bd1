//! Text on the canvas, either at a fixed size on screen or scaled with the world.

use bevy_math::{Rect, Vec2, vec2};
use serde::{Deserialize, Serialize};

use super::{Canvas, Colour};

/// Minimum text height, in points. Smaller text is unreadable, and is not drawn.
const MIN_SIZE: f32 = 3.0;
/// Maximum text height, in points. Larger glyphs would fill the window's glyph atlas.
const MAX_SIZE: f32 = 160.0;

/// A single line of text on the canvas.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// The anchor position, in world units. The text is centred on it vertically, and placed
    /// horizontally according to `align`.
    pub centre: Vec2,
    /// The text to display.
    pub text: String,
    /// The text's height, in points.
    pub size: f32,
    /// The text's colour.
    pub colour: Colour,
    /// The horizontal alignment of the text relative to `centre`.
    pub align: Align,
}

/// The horizontal alignment of a line of text relative to its anchor position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Align {
    /// The text starts at the anchor.
    Left,
    /// The text is centred on the anchor.
    Centre,
    /// The text ends at the anchor.
    Right,
}

impl Canvas {
    /// Draws text centred on a world position. The text is 12 points high at any zoom.
    pub fn label(&mut self, centre: Vec2, text: impl Into<String>, colour: Colour) {
        let align = Align::Centre;
        self.labels.push(Label { centre, text: text.into(), size: 12.0, colour, align });
    }

    /// Draws text that is `height` world units high, and so scales with the zoom, up to a limit.
    /// Text that is off screen or too small to read is omitted.
    pub fn text(
        &mut self,
        at: Vec2,
        align: Align,
        height: f32,
        text: impl Into<String>,
        colour: Colour,
    ) {
        let (text, size) = (text.into(), height / self.point());
        let bounds = Rect::from_center_half_size(at, vec2(text.len() as f32, 1.0) * height);
        if size >= MIN_SIZE && !self.view.visible().intersect(bounds).is_empty() {
            // Round to half a point, so that zooming reuses cached glyphs.
            let size = (size.min(MAX_SIZE) * 2.0).round() / 2.0;
            self.labels.push(Label { centre: at, text, size, colour, align });
        }
    }
}
