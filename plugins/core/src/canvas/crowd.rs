//! Level-of-detail drawing for large numbers of 2D agents.
//!
//! Agents are drawn as shapes up to a budget, and beyond it as single pixels, so the size of the
//! display list is bounded however many agents there are.

use bevy_math::Vec2;

use super::{Canvas, Colour, PixelField};

impl Canvas {
    /// Draws agents, given as `(position, velocity)`, as [darts](Self::dart) `length` world units
    /// long. `colour` maps a velocity to a colour.
    ///
    /// Falls back to [`speckle`](Self::speckle) if the agents in view exceed the [shape
    /// budget](Self::shape_budget), or a lower limit when darts would be too small to make out.
    pub fn crowd(
        &mut self,
        agents: impl Iterator<Item = (Vec2, Vec2)> + Clone,
        length: f32,
        colour: impl Fn(Vec2) -> Colour,
    ) {
        const MAX_TINY_DARTS: usize = 20_000;
        let cull_area = self.view.nearby(length);
        let agents = agents.filter(move |(position, _)| cull_area.contains(*position));
        let is_tiny = length * self.view.pixels_per_point() < 2.5 * self.point();
        let max_darts =
            if is_tiny { MAX_TINY_DARTS.min(self.shape_budget) } else { self.shape_budget };
        if agents.clone().nth(max_darts).is_some() {
            self.speckle(agents.map(|(position, velocity)| (position, colour(velocity))));
        } else {
            for (position, velocity) in agents {
                self.dart(position, velocity, length, colour(velocity));
            }
        }
    }

    /// Draws agents, given as `(position, colour)`, as one pixel each in a [`PixelField`].
    pub fn speckle(&mut self, agents: impl Iterator<Item = (Vec2, Colour)>) {
        let area = self.view.visible();
        let [columns, rows] = self.field_size();
        let mut field = PixelField::new(area, columns, rows);
        let scale = Vec2::new(columns as f32, rows as f32) / area.size();
        let pixels = field.pixels_mut();
        agents.for_each(|(position, colour)| {
            let (x, y) = ((position.x - area.min.x) * scale.x, (area.max.y - position.y) * scale.y);
            if x >= 0.0 && y >= 0.0 && (x as usize) < columns && (y as usize) < rows {
                // Each further agent on a pixel makes it more opaque, so density shows.
                let pixel = &mut pixels[y as usize * columns + x as usize];
                let opacity = 150 + (u16::from(pixel.0[3]) * 105 / 255) as u8;
                *pixel = colour;
                pixel.0[3] = opacity;
            }
        });
        self.field(field);
    }
}
