//! The drawing primitives that a canvas stores: shapes and pixel fields. Lengths are in world
//! units.

use bevy_math::{Rect, Vec2};
use serde::{Deserialize, Serialize};

use super::Colour;

/// A geometric primitive with a solid colour.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// The shape's geometry.
    pub form: Form,
    /// The shape's colour.
    pub colour: Colour,
}

/// A shape's geometry, in world units. Headings are unit vectors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's doc covers its fields")]
pub enum Form {
    /// A narrow triangle that points along `heading`. [`Form::dart_corners`] gives its vertices.
    Dart { centre: Vec2, heading: Vec2, length: f32 },
    /// A filled circle.
    Disc { centre: Vec2, radius: f32 },
    /// A circle's outline, `width` wide.
    Ring { centre: Vec2, radius: f32, width: f32 },
    /// A line `width` wide, with round caps.
    Line { from: Vec2, to: Vec2, width: f32 },
    /// A line `width` wide, with flat (butt) caps.
    Strip { from: Vec2, to: Vec2, width: f32 },
    /// A filled rectangle.
    Rectangle { area: Rect },
    /// A filled, pointy-topped hexagon, `width` across its flat sides.
    Hexagon { centre: Vec2, width: f32 },
    /// A filled circular sector that extends `half_angle` radians to each side of `heading`.
    Sector { centre: Vec2, heading: Vec2, radius: f32, half_angle: f32 },
    /// A filled rectangle whose corners are rounded to the radius `corner`.
    Tile { area: Rect, corner: f32 },
    /// A filled triangle.
    Triangle { corners: [Vec2; 3] },
}

impl Form {
    /// Returns the vertices of a [`Form::Dart`]: the nose, the rear left and the rear right.
    pub fn dart_corners(centre: Vec2, heading: Vec2, length: f32) -> [Vec2; 3] {
        let (ahead, left) = (heading * length, heading.perp() * length * 0.24);
        let tail = centre - ahead * 0.4;
        [centre + ahead * 0.6, tail + left, tail - left]
    }
}

/// A raster image that is stretched over a rectangle of the world.
#[derive(Debug, Clone, PartialEq)]
pub struct PixelField {
    area: Rect,
    size: [usize; 2],
    pixels: Vec<Colour>,
    is_smooth: bool,
}

impl PixelField {
    /// Creates a transparent field that covers `area`, with at least one column and one row.
    pub fn new(area: Rect, columns: usize, rows: usize) -> Self {
        let size = [columns.max(1), rows.max(1)];
        Self { area, size, pixels: vec![Colour::CLEAR; size[0] * size[1]], is_smooth: false }
    }

    /// Sets whether colours are interpolated between pixels. Otherwise each pixel is a sharp
    /// square.
    #[must_use]
    pub fn smoothed(self, is_smooth: bool) -> Self {
        Self { is_smooth, ..self }
    }

    /// Returns whether colours are interpolated between pixels.
    pub fn is_smooth(&self) -> bool {
        self.is_smooth
    }

    /// Returns the rectangle that the field covers, in world units.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Returns the field's resolution, as `[columns, rows]`.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// Returns the pixels in row-major order, starting at the top left.
    pub fn pixels(&self) -> &[Colour] {
        &self.pixels
    }

    /// Returns the pixels for writing, in row-major order, starting at the top left.
    pub fn pixels_mut(&mut self) -> &mut [Colour] {
        &mut self.pixels
    }
}
