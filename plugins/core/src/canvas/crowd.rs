//! Drawing any number of agents at a cost that the screen bounds.

use bevy_math::Vec2;

use super::{Canvas, Colour, PixelField};

impl Canvas {
    /// Draws agents, each a position and a velocity, as darts `length` world units long, coloured
    /// by their velocity. When too many are in view, or many are too small to have a shape, each
    /// becomes a pixel instead.
    pub fn crowd(
        &mut self,
        agents: impl Iterator<Item = (Vec2, Vec2)> + Clone,
        length: f32,
        colour: impl Fn(Vec2) -> Colour,
    ) {
        const MANY: usize = 20_000;
        let near = self.view.nearby(length);
        let agents = agents.filter(move |(position, _)| near.contains(*position));
        let tiny = length * self.view.pixels_per_point() < 2.5 * self.point();
        let most = if tiny { MANY.min(self.shape_budget) } else { self.shape_budget };
        if agents.clone().nth(most).is_some() {
            self.speckle(agents.map(|(position, velocity)| (position, colour(velocity))));
        } else {
            for (position, velocity) in agents {
                self.dart(position, velocity, length, colour(velocity));
            }
        }
    }

    /// Draws any number of agents, each a position and a colour, as one pixel each.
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
