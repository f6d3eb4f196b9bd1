//! Decoding of PNG, JPEG and Netpbm files.

mod grey;

use std::io::Cursor;

pub use grey::GreyPicture;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba};

use super::InputFile;
use crate::{Error, Result, refuse};

/// Maximum pixel count of a picture, checked before its pixels are decoded.
const MAX_PIXELS: u64 = 64_000_000;

/// Decodes `file` at full size and applies its Exif orientation.
pub fn decode(file: &InputFile) -> Result<DynamicImage> {
    let mut decoder = decoder(file)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// Reads the header of `file`, and refuses a picture that is too large or cut short.
pub fn decoder(file: &InputFile) -> Result<impl ImageDecoder> {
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

/// The error for a picture that its decoder refuses.
pub fn damaged(error: impl ToString) -> Error {
    Error::input(format!("the picture cannot be read: {}", error.to_string().trim()))
}

/// Encodes a picture as a PNG with no metadata, under the name of `original`.
pub fn encode_png(picture: &DynamicImage, original: &InputFile) -> Result<InputFile> {
    let mut bytes = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Adaptive);
    picture.write_with_encoder(encoder).map_err(Error::failure)?;
    Ok(InputFile::new(original.base_name(), bytes))
}

/// Composites a pixel over white, giving red, green and blue from 0 to 255.
pub fn over_white(pixel: &Rgba<u8>) -> [f64; 3] {
    let [levels @ .., opacity] = pixel.0.map(f64::from);
    levels.map(|level| 255.0 - (255.0 - level) * opacity / 255.0)
}

/// The image format according to the file's signature, if it is PNG, JPEG or Netpbm.
pub fn format(file: &InputFile) -> Option<ImageFormat> {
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
