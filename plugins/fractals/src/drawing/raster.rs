//! A software rasteriser for drawings that exceed the canvas's shape budget.
//!
//! Most lines of a deep fractal are shorter than half a pixel. Only the first such "speck" in each
//! quarter of a pixel is drawn, so each of the others costs just a few nanoseconds.

use biotope_core::canvas::PixelField;
use biotope_core::math::direction_in_turns;
use biotope_core::prelude::*;

/// A line segment with its final width and colour.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub ends: [Vec2; 2],
    /// The line width, in world units.
    pub width: f32,
    pub colour: Colour,
}

/// A pixel field that covers the visible area, and its transform from world coordinates.
pub(super) struct Raster {
    field: PixelField,
    size: Vec2,
    /// The world position of the top left corner.
    corner: Vec2,
    /// Pixels per world unit. The y component is negative, because rows run downwards.
    scale: Vec2,
    has_flat_ends: bool,
    /// For each pixel, a bit mask of the quarters in which a speck has been drawn. Empty if specks
    /// are not culled.
    specks: Vec<u8>,
}

impl Raster {
    pub fn new(canvas: &Canvas, has_flat_ends: bool) -> Self {
        let area = canvas.view().visible();
        let size = Vec2::from(canvas.field_size().map(|side| side as f32));
        Self {
            field: PixelField::new(area, size.x as usize, size.y as usize)
                .smoothed(canvas.deadline().is_some()),
            size,
            corner: vec2(area.min.x, area.max.y),
            scale: size / area.size() * vec2(1.0, -1.0),
            has_flat_ends,
            specks: vec![0; size.x as usize * size.y as usize],
        }
    }

    /// Disables the culling of specks, for back-to-front painting, where a later speck must cover
    /// an earlier one.
    pub fn without_speck_culling(self) -> Self {
        Self { specks: Vec::new(), ..self }
    }

    pub fn finish(self) -> PixelField {
        self.field
    }

    #[inline]
    pub fn line(&mut self, Piece { ends, width, colour }: Piece) {
        let [from, to] = ends.map(|end| (end - self.corner) * self.scale);
        if from.distance_squared(to) > 0.25 || self.specks.is_empty() || self.is_first_speck(from) {
            self.stroke(from, to, width * self.scale.x / 2.0, colour);
        }
    }

    /// Fills the pixels whose centres lie inside the triangle, by scanline.
    pub fn triangle(&mut self, corners: [Vec2; 3], colour: Colour) {
        let [a, b, c] = corners.map(|corner| (corner - self.corner) * self.scale);
        let (top, bottom) = (a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y).min(self.size.y));
        for row in top.round() as usize..bottom.round() as usize {
            let y = row as f32 + 0.5;
            let sides = [[a, b], [b, c], [c, a]]
                .into_iter()
                .filter(|[from, to]| (from.y <= y) != (to.y <= y));
            let crossings =
                sides.map(|[from, to]| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
            let (left, right) = crossings
                .fold((f32::MAX, f32::MIN), |(left, right), x| (left.min(x), right.max(x)));
            let [left, right] = [left, right].map(|x| x.min(self.size.x).round() as usize);
            let start = row * self.size.x as usize;
            self.field.pixels_mut()[start + left.min(right)..start + right].fill(colour);
        }
    }

    /// Draws a circle as a polygon that deviates from it by about a tenth of a pixel.
    pub fn ring(&mut self, centre: Vec2, radius: f32, width: f32, colour: Colour) {
        let sides = (7.0 * (radius * self.scale.x).sqrt()).clamp(2.0, 4096.0) as u32;
        let corner = |side: u32| centre + direction_in_turns(side as f32 / sides as f32) * radius;
        (0..sides).for_each(|side| {
            self.line(Piece { ends: [corner(side), corner(side + 1)], width, colour })
        });
    }

    /// Records a speck at `at`, in pixels, and returns whether it is the first in its quarter of a
    /// pixel. Outside the field, returns whether it is within a pixel of the edge.
    #[inline]
    fn is_first_speck(&mut self, at: Vec2) -> bool {
        if at.cmplt(Vec2::ZERO).any() || at.cmpge(self.size).any() {
            return at.cmpge(Vec2::splat(-1.0)).all() && at.cmple(self.size + 1.0).all();
        }
        let (column, row) = ((at.x * 2.0) as u32, (at.y * 2.0) as u32);
        let quarters =
            &mut self.specks[(row / 2) as usize * self.size.x as usize + (column / 2) as usize];
        let quarter = 1 << (column % 2 + row % 2 * 2);
        std::mem::replace(quarters, *quarters | quarter) & quarter == 0
    }

    /// Draws an antialiased line, with all arguments in pixels. Where lines overlap, a pixel takes
    /// the colour of the one with the greatest coverage.
    fn stroke(&mut self, from: Vec2, to: Vec2, half_width: f32, colour: Colour) {
        let (heading, length) = (to - from).normalize_and_length();
        let (reach, columns) = (half_width + 0.5, self.size.x as usize);
        let (low, high) =
            ((from.min(to) - reach).max(Vec2::ZERO), (from.max(to) + reach).ceil().min(self.size));
        let steepness = (heading.y.abs() > 1e-3).then(|| 1.0 / heading.y);
        for row in low.y as usize..high.y as usize {
            let down = row as f32 + 0.5 - from.y;
            let (mut left, mut right) = (low.x, high.x);
            if let Some(inverse) = steepness {
                // Visit only the span of this row that the line crosses.
                let (middle, half) = (from.x + down * heading.x * inverse, reach * inverse.abs());
                (left, right) = (left.max(middle - half), right.min(middle + half + 1.0));
            }
            for column in left as usize..right as usize {
                let offset = vec2(column as f32 + 0.5 - from.x, down);
                let (along, aside) = (offset.dot(heading), offset.perp_dot(heading).abs());
                let beyond = (-along).max(along - length);
                let cover = match self.has_flat_ends {
                    true => (reach - aside).min(1.0 - beyond.max(0.0) * 1.5),
                    false => reach - vec2(beyond.max(0.0), aside).length(),
                };
                let opacity = (cover.min(2.0 * half_width).min(1.0) * 255.0) as u8;
                let pixel = &mut self.field.pixels_mut()[row * columns + column];
                if opacity >= pixel.0[3].max(1) {
                    *pixel = colour;
                    pixel.0[3] = opacity;
                }
            }
        }
    }
}
