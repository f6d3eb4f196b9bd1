//! Words on the canvas.

use bevy_math::{Rect, Vec2, vec2};
use serde::{Deserialize, Serialize};

use super::{Canvas, Colour};

/// The heights, in points, at which text is drawn. Below them it cannot be read, and above them
/// its glyphs would flood the window's atlas.
const MIN_SIZE: f32 = 3.0;
const MAX_SIZE: f32 = 160.0;

/// One line of text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// Where its middle is, or the middle of the end that it is aligned by.
    pub centre: Vec2,
    /// What it says.
    pub text: String,
    /// Its height, in points.
    pub size: f32,
    /// Its colour.
    pub colour: Colour,
    /// Which part of it stands at `centre`.
    pub align: Align,
}

/// Which part of a line of text stands at its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Align {
    /// Its left end.
    Left,
    /// Its middle.
    Centre,
    /// Its right end.
    Right,
}

impl Canvas {
    /// Text, 12 points high, centred on a position.
    pub fn label(&mut self, centre: Vec2, text: impl Into<String>, colour: Colour) {
        let align = Align::Centre;
        self.labels.push(Label { centre, text: text.into(), size: 12.0, colour, align });
    }

    /// Text `height` world units high, which grows with the zoom. It is left out where it would be
    /// too small to read.
    pub fn text(
        &mut self,
        at: Vec2,
        align: Align,
        height: f32,
        text: impl Into<String>,
        colour: Colour,
    ) {
        let (text, size) = (text.into(), height / self.point());
        let reach = Rect::from_center_half_size(at, vec2(text.len() as f32, 1.0) * height);
        if size >= MIN_SIZE && !self.view.visible().intersect(reach).is_empty() {
            // Few sizes, so that zooming reuses glyphs.
            let size = (size.min(MAX_SIZE) * 2.0).round() / 2.0;
            self.labels.push(Label { centre: at, text, size, colour, align });
        }
    }
}
