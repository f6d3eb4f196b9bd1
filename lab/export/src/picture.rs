//! Draws a run at a chosen size, and writes the canvas as a PNG or SVG file.

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use biotope_engine::canvas::{Canvas, Extent, Palette, View};
use biotope_engine::files::recipe_chunk;
use biotope_engine::prelude::{Rect, Vec2, vec2};
use biotope_engine::{Error, Interrupt, Look, Playback, Result, Run, quoted, refuse};

use crate::{raster, svg};

const MAX_SIDE: u32 = 16_384;
const DEFAULT_SIDE: f32 = 1600.0;

/// Maximum length of a picture's longer side, in points. A picture with more pixels gets thicker
/// lines and larger text, like the window at a higher scale factor.
const SIDE_IN_POINTS: f32 = 1100.0;

/// The file format of a picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// A raster image in PNG format.
    Png,
    /// A vector image in SVG format.
    Svg,
}

impl PictureFormat {
    /// Returns the format that the extension of `path` names.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => Ok(Self::Png),
            Some("svg") => Ok(Self::Svg),
            _ => {
                Err(Error::input("a picture's name must end in .png or .svg")
                    .in_file(path.display()))
            }
        }
    }
}

/// A picture's width and height in pixels, written `1920x1080`. Each is from 1 to 16,384.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PictureSize([u32; 2]);

impl PictureSize {
    /// Returns a size with the aspect ratio of `area`, and 1,600 pixels along the longer side.
    pub fn for_area(area: Rect) -> Self {
        Self::in_shape(area.size(), DEFAULT_SIDE)
    }

    /// Returns a size with the aspect ratio of `shape`, limited to 8:1, and `longer_side` pixels
    /// along the longer side.
    pub fn in_shape(shape: Vec2, longer_side: f32) -> Self {
        let longer_side = longer_side.clamp(8.0, MAX_SIDE as f32);
        let size = (shape / shape.max_element() * longer_side).max(Vec2::splat(longer_side / 8.0));
        Self(size.round().as_uvec2().to_array())
    }

    /// The width and height, in pixels.
    pub fn pixels(self) -> [u32; 2] {
        self.0
    }

    /// The view in which a picture of this size shows all of `extent`.
    pub fn fitting(self, extent: Extent) -> View {
        let pixels = vec2(self.0[0] as f32, self.0[1] as f32);
        let scale = (pixels.max_element() / SIDE_IN_POINTS).clamp(1.0, pixels.min_element());
        View::fitting(extent, pixels / scale).with_pixels_per_point(scale)
    }
}

impl FromStr for PictureSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |part: &str| part.trim().parse().ok().filter(|n| (1..=MAX_SIDE).contains(n));
        let sides = text.split_once(['x', 'X', '×']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
        match sides {
            Some(sides) => Ok(Self(sides)),
            None => refuse!(
                "{} is no size; write WIDTHxHEIGHT, each from 1 to {MAX_SIDE}",
                quoted(text)
            ),
        }
    }
}

/// Draws a run as `look` frames it, on a canvas for a raster picture of `size` pixels.
pub fn draw_picture(
    run: &mut Run,
    size: PictureSize,
    palette: Palette,
    look: &Look,
) -> Result<Canvas> {
    draw_picture_for(PictureFormat::Png, run, size, palette, look)
}

/// Draws a run like [`draw_picture`], on a canvas that suits `format`.
pub fn draw_picture_for(
    format: PictureFormat,
    run: &mut Run,
    size: PictureSize,
    palette: Palette,
    look: &Look,
) -> Result<Canvas> {
    run.animate(Playback::Still)?;
    let view = size.fitting(run.extent_for(look));
    let mut canvas = Canvas::new(view, palette).for_vectors(format == PictureFormat::Svg);
    run.draw(&mut canvas, look)?;
    Ok(canvas)
}

/// Writes a canvas as a picture file.
pub fn write_picture(canvas: &Canvas, format: PictureFormat, out: &mut dyn Write) -> Result<()> {
    write_picture_with_recipe(canvas, format, None, &Interrupt::default(), out)
}

/// Writes a picture like [`write_picture`], and embeds the
/// [recipe](biotope_engine::Setup::to_recipe) in a PNG so that it can be opened as one.
///
/// Rasterising reports its progress to `interrupt`, and stops if that is raised.
pub fn write_picture_with_recipe(
    canvas: &Canvas,
    format: PictureFormat,
    recipe: Option<&str>,
    interrupt: &Interrupt,
    out: &mut dyn Write,
) -> Result<()> {
    match format {
        PictureFormat::Png => write_png(raster::rasterize_until(canvas, interrupt)?, recipe, out)
            .map_err(Error::failure),
        PictureFormat::Svg => svg::write(canvas, out).map_err(Error::failure),
    }
}

fn write_png(
    ([width, height], bytes): ([usize; 2], Vec<u8>),
    recipe: Option<&str>,
    out: &mut dyn Write,
) -> Result<(), png::EncodingError> {
    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    // Thorough compression would take longer than any drawing.
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    if let Some(recipe) = recipe {
        writer.write_text_chunk(&recipe_chunk(recipe))?;
    }
    writer.write_image_data(&bytes)?;
    writer.finish()
}
