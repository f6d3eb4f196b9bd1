//! Decoding and downsampling of PNG, JPEG and Netpbm files, for scenes that take a picture as input.

mod grey;
mod metadata;

use std::io::Cursor;

pub use grey::GreyPicture;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, RgbaImage};

use super::{InputFile, Sharing};
use crate::{Error, Result, refuse};

/// Maximum pixel count of a picture, checked before its pixels are decoded.
const MAX_PIXELS: u64 = 64_000_000;

/// A decoded RGB image, turned upright according to its Exif orientation and composited over white.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Picture {
    /// The width, in pixels.
    pub columns: usize,
    /// The height, in pixels.
    pub rows: usize,
    /// Each pixel's red, green and blue, from 0 to 255, in row-major order from the top left.
    pub pixels: Vec<[f32; 3]>,
}

impl Picture {
    /// The file extensions of the supported formats, without the dot.
    pub const EXTENSIONS: &[&str] = &["png", "jpg", "jpeg"];

    /// Shares a picture without its metadata, and only on request, as it may be a photograph.
    pub const SHARING: Sharing = Sharing {
        description: "the whole picture, without its metadata",
        is_private: true,
        reduce: |file, _| metadata::strip(file),
        ..Sharing::WHOLE
    };

    /// Whether `file` starts with a PNG or JPEG signature.
    pub fn recognises(file: &InputFile) -> bool {
        format(file).is_some_and(|format| format != ImageFormat::Pnm)
    }

    /// Whether `file` is a picture in any format that Biotope reads, Netpbm included.
    pub(crate) fn is_any(file: &InputFile) -> bool {
        format(file).is_some()
    }

    /// Decodes a picture of up to 64 million pixels and downsamples it with a box filter, by the
    /// smallest integer factor that leaves no side longer than `longest_side` pixels.
    pub fn read(file: &InputFile, longest_side: u32) -> Result<Self> {
        Ok(Self::averaged(&decode(file)?.into_rgba8(), longest_side.max(1)))
    }

    /// Downsamples `picture` by taking the mean of each block of pixels.
    fn averaged(picture: &RgbaImage, longest_side: u32) -> Self {
        let block = picture.width().max(picture.height()).div_ceil(longest_side);
        let [columns, rows] =
            [picture.width(), picture.height()].map(|side| side.div_ceil(block) as usize);
        let mut sums = vec![([0.0_f64; 3], 0.0_f64); columns * rows];
        for (x, y, pixel) in picture.enumerate_pixels() {
            let (sums, count) = &mut sums[(y / block) as usize * columns + (x / block) as usize];
            for (sum, level) in sums.iter_mut().zip(over_white(pixel)) {
                *sum += level;
            }
            *count += 1.0;
        }
        let mean = |(sums, count): ([f64; 3], f64)| sums.map(|sum| (sum / count) as f32);
        Self { columns, rows, pixels: sums.into_iter().map(mean).collect() }
    }
}

/// Decodes `file` at full size and applies its Exif orientation.
fn decode(file: &InputFile) -> Result<DynamicImage> {
    let mut decoder = decoder(file)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// Reads the header of `file`, and refuses a picture that is too large or cut short.
fn decoder(file: &InputFile) -> Result<impl ImageDecoder> {
    let Some(format) = format(file) else {
        refuse!("this is not a PNG, JPEG or PGM picture");
    };
    let reader = ImageReader::with_format(Cursor::new(file.bytes()), format);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if !(1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        refuse!("the picture is {width} × {height}; it may have from 1 to {MAX_PIXELS} pixels");
    }
    if format == ImageFormat::Jpeg && is_truncated(file.bytes()) {
        refuse!("the picture is cut short");
    }
    Ok(decoder)
}

fn damaged(error: impl ToString) -> Error {
    Error::input(format!("the picture cannot be read: {}", error.to_string().trim()))
}

/// Encodes a picture as a PNG with no metadata, under the name of `original`.
fn encode_png(picture: &DynamicImage, original: &InputFile) -> Result<InputFile> {
    let mut bytes = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Adaptive);
    picture.write_with_encoder(encoder).map_err(Error::failure)?;
    Ok(InputFile::new(original.base_name(), bytes))
}

/// Composites a pixel over white, giving red, green and blue from 0 to 255.
fn over_white(pixel: &Rgba<u8>) -> [f64; 3] {
    let [levels @ .., opacity] = pixel.0.map(f64::from);
    levels.map(|level| 255.0 - (255.0 - level) * opacity / 255.0)
}

/// The image format according to the file's signature, if it is PNG, JPEG or Netpbm.
fn format(file: &InputFile) -> Option<ImageFormat> {
    image::guess_format(file.bytes()).ok().filter(|format| match format {
        // Its signature is only two letters, with which a table's header may start too.
        ImageFormat::Pnm => file.bytes().get(2).is_some_and(u8::is_ascii_whitespace),
        other => matches!(other, ImageFormat::Png | ImageFormat::Jpeg),
    })
}

/// Whether a JPEG is truncated, which the decoder would hide by filling in the missing pixels. A
/// complete file has an end-of-image marker (`FF D9`) after its first start-of-scan marker
/// (`FF DA`).
fn is_truncated(jpeg: &[u8]) -> bool {
    let last = |marker: u8| jpeg.windows(2).rposition(|pair| pair == [0xff, marker]);
    let first_scan = jpeg.windows(2).position(|pair| pair == [0xff, 0xda]);
    last(0xd9) < first_scan
}
