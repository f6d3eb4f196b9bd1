//! A user's PNG or JPEG.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, RgbaImage};

use super::InputFile;
use crate::{Error, Result, refuse};

const MAX_PIXELS: u64 = 64_000_000;

/// A picture, upright. Transparent parts count as white paper.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Picture {
    /// Its width, in pixels.
    pub columns: usize,
    /// Its height, in pixels.
    pub rows: usize,
    /// Red, green and blue from 0 to 255, row by row from the top left.
    pub pixels: Vec<[f32; 3]>,
}

impl Picture {
    /// The usual extensions of the files that it is read from.
    pub const EXTENSIONS: &[&str] = &["png", "jpg", "jpeg"];

    /// Whether a file starts as a PNG or JPEG does.
    pub fn recognises(file: &InputFile) -> bool {
        format(file).is_some()
    }

    /// Reads a picture of up to 64 million pixels, and averages it down by a whole factor until no
    /// side is longer than `longest_side`.
    pub fn read(file: &InputFile, longest_side: u32) -> Result<Self> {
        Ok(Self::averaged(&Self::decode(file)?, longest_side.max(1)))
    }

    /// The same, but each block keeps its darkest pixel, so that thin lines stay. It also returns
    /// the factor.
    pub fn read_darkest(file: &InputFile, longest_side: u32) -> Result<(Self, u32)> {
        let picture = Self::decode(file)?;
        let (block, [columns, rows]) = blocks(&picture, longest_side.max(1));
        let mut pixels = vec![[255.0; 3]; columns * rows];
        for (x, y, pixel) in picture.enumerate_pixels() {
            let (own, kept) = (
                on_paper(pixel),
                &mut pixels[(y / block) as usize * columns + (x / block) as usize],
            );
            if own.iter().sum::<f64>() < kept.iter().copied().map(f64::from).sum() {
                *kept = own.map(|level| level as f32);
            }
        }
        Ok((Self { columns, rows, pixels }, block))
    }

    fn decode(file: &InputFile) -> Result<RgbaImage> {
        let Some(format) = format(file) else {
            refuse!("this is not a PNG or JPEG picture");
        };
        let damaged = |error: image::ImageError| {
            Error::Input(format!("the picture cannot be read: {}", error.to_string().trim()))
        };
        let mut decoder = ImageReader::with_format(Cursor::new(file.bytes()), format)
            .into_decoder()
            .map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        if !(1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
            refuse!("the picture is {width} × {height}; it may have from 1 to {MAX_PIXELS} pixels");
        }
        if format == ImageFormat::Jpeg && is_cut_short(file.bytes()) {
            refuse!("the picture is cut short");
        }
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        picture.apply_orientation(orientation);
        Ok(picture.into_rgba8())
    }

    fn averaged(picture: &RgbaImage, longest_side: u32) -> Self {
        let (block, [columns, rows]) = blocks(picture, longest_side);
        let mut sums = vec![([0.0_f64; 3], 0.0_f64); columns * rows];
        for (x, y, pixel) in picture.enumerate_pixels() {
            let (sums, count) = &mut sums[(y / block) as usize * columns + (x / block) as usize];
            for (sum, level) in sums.iter_mut().zip(on_paper(pixel)) {
                *sum += level;
            }
            *count += 1.0;
        }
        let mean = |(sums, count): ([f64; 3], f64)| sums.map(|sum| (sum / count) as f32);
        Self { columns, rows, pixels: sums.into_iter().map(mean).collect() }
    }
}

/// The side of a block that becomes one pixel, and the columns and rows of such blocks.
fn blocks(picture: &RgbaImage, longest_side: u32) -> (u32, [usize; 2]) {
    let block = picture.width().max(picture.height()).div_ceil(longest_side);
    (block, [picture.width(), picture.height()].map(|side| side.div_ceil(block) as usize))
}

/// A pixel's red, green and blue over white.
fn on_paper(pixel: &Rgba<u8>) -> [f64; 3] {
    let [levels @ .., opacity] = pixel.0.map(f64::from);
    levels.map(|level| 255.0 - (255.0 - level) * opacity / 255.0)
}

fn format(file: &InputFile) -> Option<ImageFormat> {
    image::guess_format(file.bytes())
        .ok()
        .filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
}

/// The decoder fills in whatever a JPEG lacks, so look for the end mark after the first scan.
fn is_cut_short(jpeg: &[u8]) -> bool {
    let last = |mark: u8| jpeg.windows(2).rposition(|pair| pair == [0xff, mark]);
    let first_scan = jpeg.windows(2).position(|pair| pair == [0xff, 0xda]);
    last(0xd9) < first_scan
}
