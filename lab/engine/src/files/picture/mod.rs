//! Downsampling of pictures, for scenes that take one as input.

mod metadata;

use biotope_core::files::picture::{decode, format, over_white};
use image::{ImageFormat, RgbaImage};

use super::{InputFile, Sharing};
use crate::Result;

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
