//! Drawing of 3D lines and agents through the canvas's projection.
//!
//! Depth is conveyed by perspective size and by haze (distance fog). The canvas has no depth
//! buffer, so agents are sorted and drawn from back to front: the painter's algorithm. Crowds that
//! are too large for that are splatted into a pixel field, unsorted.

use bevy_math::{Rect, Vec2, Vec3, vec2};

use super::{Canvas, Colour, Form, PixelField};
use crate::math::{heading, heading_3d};

/// The length, in pixels, below which a dart is too small for its shape to be made out.
const MIN_DART_PIXELS: f32 = 3.5;

/// The length of a dart seen head on, as a fraction of its length seen from the side.
const HEAD_ON_LENGTH_RATIO: f32 = 0.5;

/// The fraction of the haze colour mixed into an agent at the back of the focus sphere.
const MAX_HAZE: f32 = 0.7;

/// An agent projected on to the canvas.
#[derive(Clone, Copy)]
struct Dart {
    centre: Vec2,
    /// The projected heading. Not normalised: it shortens as the agent turns along the line of
    /// sight.
    heading: Vec2,
    /// Length in canvas units, after perspective and foreshortening.
    length: f32,
    /// The perspective scale, which is larger nearer the camera. Also the key for depth sorting.
    scale: f32,
    colour: Colour,
}

impl Canvas {
    /// Draws a line between two 3D points, `width` points wide. The whole line is omitted if either
    /// end is behind the camera's near plane.
    pub fn line_3d(&mut self, from: Vec3, to: Vec3, width: f32, colour: Colour) {
        if let [Some(from), Some(to)] = [from, to].map(|end| self.projection.project(end)) {
            self.line(from.position, to.position, width, colour);
        }
    }

    /// Draws 3D agents, given as `(position, velocity)`, as [darts](Self::dart) `length` world
    /// units long. `colour` maps a velocity to a colour. Distant agents are smaller, and fade
    /// towards `haze`.
    ///
    /// If the agents in view exceed the [shape budget](Self::shape_budget), or a lower limit when
    /// darts would be too small to make out, each agent only tints the pixels under it.
    pub fn crowd_3d(
        &mut self,
        agents: impl Iterator<Item = (Vec3, Vec3)> + Clone,
        length: f32,
        haze: Colour,
        colour: impl Fn(Vec3) -> Colour,
    ) {
        const MAX_TINY_DARTS: usize = 2_000;
        let (projection, cull_area) = (self.projection, self.view.nearby(length));
        let darts = agents.filter_map(|(position, velocity)| {
            let projected = projection
                .project(position)
                .filter(|projected| cull_area.contains(projected.position))?;
            let heading = projection.flatten(heading_3d(velocity));
            Some(Dart {
                centre: projected.position,
                heading,
                length: length
                    * projected.scale
                    * (HEAD_ON_LENGTH_RATIO + (1.0 - HEAD_ON_LENGTH_RATIO) * heading.length()),
                scale: projected.scale,
                colour: colour(velocity).mixed(haze, MAX_HAZE * projected.haze),
            })
        });
        let pixel = self.point() / self.view.pixels_per_point();
        let is_tiny = length < MIN_DART_PIXELS * pixel && !self.is_vector;
        let max_darts =
            if is_tiny { MAX_TINY_DARTS.min(self.shape_budget) } else { self.shape_budget };
        let mut sorted = Vec::from_iter(darts.clone().take(max_darts + 1));
        if sorted.len() > max_darts {
            return self.splat_darts(darts);
        }
        // Painter's algorithm: the farthest darts have the smallest scale, and are drawn first.
        sorted.sort_by(|a, b| a.scale.total_cmp(&b.scale));
        for dart in sorted {
            let length = dart.length.max(MIN_DART_PIXELS * pixel * dart.scale.min(1.0));
            let form = Form::Dart { centre: dart.centre, heading: heading(dart.heading), length };
            self.add(form, dart.colour);
        }
    }

    /// Draws darts into a pixel field by bilinear splatting. Each dart's area is spread over the
    /// four nearest pixels, so that density is visible and moving agents do not flicker.
    fn splat_darts(&mut self, darts: impl Iterator<Item = Dart>) {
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
            let (fraction, length) = (place - vec2(column as f32, row as f32), dart.length * scale);
            // The triangle's area in pixels (see `Form::dart_corners`), with a floor for
            // visibility.
            let dart_area = (0.24 * length * length).max(0.1);
            for (down, height) in [(0, 1.0 - fraction.y), (1, fraction.y)] {
                for (right, width) in [(0, 1.0 - fraction.x), (1, fraction.x)] {
                    let pixel = &mut pixels[(row + down) * columns + column + right];
                    // Composite with the "over" operator, on colours that are not premultiplied.
                    let alpha = (dart_area * width * height).min(1.0) * 255.0;
                    let opacity = alpha + f32::from(pixel.0[3]) * (1.0 - alpha / 255.0);
                    *pixel = pixel.mixed(dart.colour, alpha / opacity.max(1e-6));
                    pixel.0[3] = (opacity + 0.5) as u8;
                }
            }
        }
        self.field(field);
    }
}
