//! The mapping between the world and a picture.

use bevy_math::{Rect, Vec2, vec2};

/// What a picture shows. Picture coordinates are points from its top left corner, y down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    centre: Vec2,
    point: f32,
    size: Vec2,
    pixels_per_point: f32,
}

impl View {
    /// A picture of `size` points, centred on `centre`, in which a point is `point` world units.
    pub fn new(centre: Vec2, point: f32, size: Vec2) -> Self {
        Self { centre, point, size: size.max(Vec2::ONE), pixels_per_point: 1.0 }
    }

    /// A picture of `size` points that shows all of `area`, with a thin margin.
    pub fn fitting(area: Rect, size: Vec2) -> Self {
        let point = (area.size() / size.max(Vec2::ONE)).max_element() * 1.03;
        Self::new(area.center(), point.max(1e-6), size)
    }

    /// The same view on a display with this scale factor.
    #[must_use]
    pub fn with_pixels_per_point(self, pixels_per_point: f32) -> Self {
        Self { pixels_per_point, ..self }
    }

    /// The world position in the middle of the picture.
    pub fn centre(&self) -> Vec2 {
        self.centre
    }

    /// The size of one point, in world units.
    pub fn point(&self) -> f32 {
        self.point
    }

    /// The picture's size, in points.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// The display's scale factor.
    pub fn pixels_per_point(&self) -> f32 {
        self.pixels_per_point
    }

    /// The part of the world that is in the picture.
    pub fn visible(&self) -> Rect {
        Rect::from_center_size(self.centre, self.size * self.point)
    }

    /// Where a world position is in the picture.
    pub fn to_picture(&self, position: Vec2) -> Vec2 {
        (position - self.centre) / self.point * vec2(1.0, -1.0) + self.size / 2.0
    }

    /// The world position at a place in the picture.
    pub fn to_world(&self, place: Vec2) -> Vec2 {
        (place - self.size / 2.0) * vec2(1.0, -1.0) * self.point + self.centre
    }
}
