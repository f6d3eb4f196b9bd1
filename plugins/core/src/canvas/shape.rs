//! The items of a canvas. All lengths are in world units.

use bevy_math::{Rect, Vec2};
use serde::{Deserialize, Serialize};

use super::Colour;

/// A form in a colour.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// Its geometry.
    pub form: Form,
    /// Its colour.
    pub colour: Colour,
}

/// A shape's geometry, in world units. Headings are unit vectors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's doc covers its fields")]
pub enum Form {
    /// A triangle `length` long around `centre`, with the corners of [`Form::dart_corners`].
    Dart { centre: Vec2, heading: Vec2, length: f32 },
    /// A filled circle.
    Disc { centre: Vec2, radius: f32 },
    /// A circle's outline, `width` wide.
    Ring { centre: Vec2, radius: f32, width: f32 },
    /// A line `width` wide, with round ends.
    Line { from: Vec2, to: Vec2, width: f32 },
    /// A line `width` wide, with flat ends.
    Strip { from: Vec2, to: Vec2, width: f32 },
    /// A filled rectangle.
    Rectangle { area: Rect },
    /// A filled hexagon with a corner at the top, `width` across its flat sides.
    Hexagon { centre: Vec2, width: f32 },
    /// The part of a disc within `half_angle` radians of `heading`.
    Sector { centre: Vec2, heading: Vec2, radius: f32, half_angle: f32 },
    /// A filled rectangle whose corners are rounded to the radius `corner`.
    Tile { area: Rect, corner: f32 },
    /// A filled triangle.
    Triangle { corners: [Vec2; 3] },
}

impl Form {
    /// A dart's nose, left corner and right corner.
    pub fn dart_corners(centre: Vec2, heading: Vec2, length: f32) -> [Vec2; 3] {
        let (ahead, left) = (heading * length, heading.perp() * length * 0.24);
        let tail = centre - ahead * 0.4;
        [centre + ahead * 0.6, tail + left, tail - left]
    }
}

/// A grid of coloured squares that covers a rectangle.
#[derive(Debug, Clone, PartialEq)]
pub struct PixelField {
    area: Rect,
    size: [usize; 2],
    pixels: Vec<Colour>,
    is_smooth: bool,
}

impl PixelField {
    /// A transparent field of at least one column and one row.
    pub fn new(area: Rect, columns: usize, rows: usize) -> Self {
        let size = [columns.max(1), rows.max(1)];
        Self { area, size, pixels: vec![Colour::CLEAR; size[0] * size[1]], is_smooth: false }
    }

    /// Sets whether each pixel blends into the next, rather than being a sharp square.
    #[must_use]
    pub fn smoothed(self, is_smooth: bool) -> Self {
        Self { is_smooth, ..self }
    }

    /// Whether each pixel blends into the next.
    pub fn is_smooth(&self) -> bool {
        self.is_smooth
    }

    /// The rectangle that it covers.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The pixels, row by row from the top left.
    pub fn pixels(&self) -> &[Colour] {
        &self.pixels
    }

    /// The pixels, to paint.
    pub fn pixels_mut(&mut self) -> &mut [Colour] {
        &mut self.pixels
    }
}
