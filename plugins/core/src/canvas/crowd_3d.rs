//! Drawing agents in three dimensions, with their depth made plain by size and haze.

use bevy_math::{Rect, Vec2, Vec3, vec2};

use super::{Canvas, Colour, Form, PixelField};
use crate::math::{heading, heading_3d};

/// Darts shorter than this many pixels have no shape to speak of.
const MIN_DART_PIXELS: f32 = 3.5;

/// An agent seen head on is this share as long as from the side.
const HEAD_ON: f32 = 0.5;

/// How much of the haze's colour an agent at the very back takes on.
const MAX_HAZE: f32 = 0.7;

#[derive(Clone, Copy)]
struct Dart {
    centre: Vec2,
    heading: Vec2,
    length: f32,
    scale: f32,
    colour: Colour,
}

impl Canvas {
    /// A line between two points in space, `width` points wide, unless one is behind the camera.
    pub fn line_3d(&mut self, from: Vec3, to: Vec3, width: f32, colour: Colour) {
        if let [Some(from), Some(to)] = [from, to].map(|end| self.projection.project(end)) {
            self.line(from.position, to.position, width, colour);
        }
    }

    /// Draws agents, each a position and a velocity, as darts `length` world units long, coloured by
    /// their velocity. The farther ones are smaller and fade toward `haze`. When too many are in
    /// view, or many are too small to have a shape, each only tints the pixels under it.
    pub fn crowd_3d(
        &mut self,
        agents: impl Iterator<Item = (Vec3, Vec3)> + Clone,
        length: f32,
        haze: Colour,
        colour: impl Fn(Vec3) -> Colour,
    ) {
        const MANY: usize = 2_000;
        let (projection, near) = (self.projection, self.view.nearby(length));
        let darts = agents.filter_map(|(position, velocity)| {
            let seen = projection.project(position).filter(|seen| near.contains(seen.position))?;
            let heading = projection.flatten(heading_3d(velocity));
            Some(Dart {
                centre: seen.position,
                heading,
                length: length * seen.scale * (HEAD_ON + (1.0 - HEAD_ON) * heading.length()),
                scale: seen.scale,
                colour: colour(velocity).mixed(haze, MAX_HAZE * seen.haze),
            })
        });
        let pixel = self.point() / self.view.pixels_per_point();
        let is_tiny = length < MIN_DART_PIXELS * pixel && !self.is_vector;
        let most = if is_tiny { MANY.min(self.shape_budget) } else { self.shape_budget };
        let mut few = Vec::from_iter(darts.clone().take(most + 1));
        if few.len() > most {
            return self.tint(darts);
        }
        few.sort_by(|a, b| a.scale.total_cmp(&b.scale));
        for dart in few {
            let length = dart.length.max(MIN_DART_PIXELS * pixel * dart.scale.min(1.0));
            let form = Form::Dart { centre: dart.centre, heading: heading(dart.heading), length };
            self.add(form, dart.colour);
        }
    }

    /// Spreads each dart's area over the four pixels round it, so that density shows and nothing flickers.
    fn tint(&mut self, darts: impl Iterator<Item = Dart>) {
        let (area, [columns, rows]): (Rect, _) = (self.view.visible(), self.field_size());
        let (mut field, scale) =
            (PixelField::new(area, columns, rows), columns as f32 / area.width());
        let pixels = field.pixels_mut();
        for dart in darts {
            let place = vec2(dart.centre.x - area.min.x, area.max.y - dart.centre.y) * scale - 0.5;
            let (column, row) = (place.x as usize, place.y as usize);
            if place.min_element() < 0.0 || column + 1 >= columns || row + 1 >= rows {
                continue;
            }
            let (part, length) = (place - vec2(column as f32, row as f32), dart.length * scale);
            let cover = (0.24 * length * length).max(0.1);
            for (down, height) in [(0, 1.0 - part.y), (1, part.y)] {
                for (right, width) in [(0, 1.0 - part.x), (1, part.x)] {
                    let pixel = &mut pixels[(row + down) * columns + column + right];
                    let own = (cover * width * height).min(1.0) * 255.0;
                    let opacity = own + f32::from(pixel.0[3]) * (1.0 - own / 255.0);
                    *pixel = pixel.mixed(dart.colour, own / opacity.max(1e-6));
                    pixel.0[3] = (opacity + 0.5) as u8;
                }
            }
        }
        self.field(field);
    }
}
