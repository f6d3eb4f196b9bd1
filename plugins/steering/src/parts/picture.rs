//! Reading a user's picture as greyscale, so that its brightness gradient can become a flow field.

use std::sync::Arc;

use biotope_engine::Result;
use biotope_engine::files::{InputFile, Loaded, Picture, Reader, Sharing};
use biotope_engine::math::direction;
use biotope_engine::prelude::*;

/// A larger picture is averaged down to this many pixels along its longer side.
const KEPT_SIDE: u32 = 256;

/// The reader for pictures. It sets `field` to `image`, and gives the world the picture's aspect
/// ratio.
pub(crate) const PICTURE: Reader = Reader {
    description: "a PNG or JPEG picture, whose shading becomes a flow field",
    extensions: Picture::EXTENSIONS,
    recognises: Picture::recognises,
    read: |file| {
        let shades = Shades::decode(file)?;
        let shape = vec2(shades.columns as f32, shades.rows as f32);
        let [width, height] =
            (shape / shape.max_element() * 900.0).round().to_array().map(f64::from);
        Ok(Loaded::resource(shades)
            .setting("field", "image")
            .setting("width", width)
            .setting("height", height))
    },
    sharing: Sharing { is_used: |setup| setup.ever_has("field", "image"), ..Picture::SHARING },
};

/// A greyscale picture, with levels from 0 to 255, row by row from the top left.
#[derive(Resource, Clone)]
pub(crate) struct Shades {
    pub columns: usize,
    pub rows: usize,
    pub levels: Arc<[f32]>,
}

impl Default for Shades {
    /// A pattern of ripples, used when no picture is given.
    fn default() -> Self {
        let (columns, rows) = (180, 100);
        let ripple = |place: Vec2, centre: Vec2| direction(place.distance(centre) / 6.0).x;
        let level = |number: usize| {
            let place = vec2((number % columns) as f32, (number / columns) as f32);
            127.5 + 63.0 * (ripple(place, vec2(55.0, 40.0)) + ripple(place, vec2(130.0, 62.0)))
        };
        Self { columns, rows, levels: (0..columns * rows).map(level).collect() }
    }
}

impl Shades {
    fn decode(file: &InputFile) -> Result<Self> {
        let Picture { columns, rows, pixels, .. } = Picture::read(file, KEPT_SIDE)?;
        let level = |[red, green, blue]: [f32; 3]| 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        Ok(Self { columns, rows, levels: pixels.into_iter().map(level).collect() })
    }

    /// The brightness by bilinear interpolation. `share` is a fraction of the width and height, y
    /// up.
    fn at(&self, share: Vec2) -> f32 {
        let size = vec2(self.columns as f32, self.rows as f32);
        let place = (vec2(share.x, 1.0 - share.y) * size - 0.5).clamp(Vec2::ZERO, size - 1.0);
        let (corner, part) = (place.floor(), place - place.floor());
        let level = |right: usize, down: usize| {
            let (column, row) = (corner.x as usize + right, corner.y as usize + down);
            self.levels[row.min(self.rows - 1) * self.columns + column.min(self.columns - 1)]
        };
        let along = |down: usize| level(0, down) + (level(1, down) - level(0, down)) * part.x;
        along(0) + (along(1) - along(0)) * part.y
    }

    /// The unit brightness gradient, from dark to light, estimated within one `cell` of `centre`.
    /// It is zero where the picture is flat.
    pub fn slope(&self, centre: Vec2, cell: Vec2, arena: &Arena) -> Vec2 {
        let offsets = (-2_i8..=2).flat_map(|x| (-2_i8..=2).map(move |y| vec2(x.into(), y.into())));
        let here = self.at(centre / arena.size());
        let slope: Vec2 = offsets
            .map(|offset| offset * (self.at((centre + offset * cell / 2.0) / arena.size()) - here))
            .sum();
        // A weaker gradient is treated as noise in a flat area.
        if slope.length() > 10.0 { slope.normalize() } else { Vec2::ZERO }
    }
}
