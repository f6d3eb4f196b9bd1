//! A picture as grey levels at its full size, for scenes in which every pixel counts.

use image::{DynamicImage, GenericImageView, GrayImage};

use super::{decode, encode_png, format, over_white};
use crate::files::InputFile;
use crate::{Error, Result};

/// A decoded picture in grey, turned upright according to its Exif orientation and composited over
/// white.
#[derive(Debug, Clone)]
pub struct GreyPicture {
    /// The width, in pixels.
    pub columns: u32,
    /// The height, in pixels.
    pub rows: u32,
    /// Each pixel's mean of red, green and blue, in row-major order from the top left.
    pub levels: Vec<u8>,
}

impl GreyPicture {
    /// Whether `file` starts with the signature of a PNG, a JPEG, or a Netpbm file such as a PGM.
    pub fn recognises(file: &InputFile) -> bool {
        format(file).is_some()
    }

    /// Decodes a picture of up to 64 million pixels.
    pub fn read(file: &InputFile) -> Result<Self> {
        let picture = decode(file)?;
        let (columns, rows) = picture.dimensions();
        let levels = match picture {
            DynamicImage::ImageLuma8(grey) => grey.into_raw(),
            other => {
                let level = |pixel| (over_white(pixel).iter().sum::<f64>() / 3.0 + 0.5) as u8;
                other.into_rgba8().pixels().map(level).collect()
            }
        };
        Ok(Self { columns, rows, levels })
    }

    /// Encodes the picture as a PNG, under the name of `original`.
    pub fn into_file(self, original: &InputFile) -> Result<InputFile> {
        let picture = GrayImage::from_raw(self.columns, self.rows, self.levels)
            .ok_or_else(|| Error::failure("the picture has too few pixels for its size"))?;
        encode_png(&picture.into(), original)
    }
}
