//! [`Movie`]: encodes canvases as an animated GIF, with frame differencing and a palette per frame.

use std::collections::HashMap;
use std::io::Write;
use std::time::Duration;

use biotope_engine::canvas::Canvas;
use biotope_engine::prelude::vec2;
use biotope_engine::{Error, Interrupt, Result, refuse};
use color_quant::NeuQuant;

use crate::{PictureSize, raster};

const MAX_SIDE: u32 = 4_096;

/// Palette index of the transparent colour, which keeps the previous frame's pixel.
const UNCHANGED: u8 = 0;
/// Palette index of the background colour.
const BACKGROUND: u8 = 1;
const OTHER_COLOURS: usize = 254;

/// Approximate number of pixels on which the colour quantiser is trained.
const SAMPLES: usize = 12_000;

type Pixel = [u8; 4];

/// A writer for a looping GIF. Each frame holds only the pixels that changed, with its own palette.
pub struct Movie<W: Write> {
    encoder: gif::Encoder<W>,
    size: [usize; 2],
    /// The previous frame's pixels, before quantisation.
    shown: Vec<Pixel>,
    /// The exact duration so far, and the sum of the frame delays written, in hundredths of a
    /// second. Keeping both stops rounding errors from accumulating.
    length: (Duration, u128),
    interrupt: Interrupt,
}

impl<W: Write> Movie<W> {
    /// Starts a movie of up to 4,096 pixels a side.
    pub fn new(out: W, size: PictureSize) -> Result<Self> {
        let [width, height] = size.pixels();
        if width.max(height) > MAX_SIDE {
            refuse!("a movie may be at most {MAX_SIDE} pixels a side");
        }
        let mut encoder =
            gif::Encoder::new(out, width as u16, height as u16, &[]).map_err(Error::failure)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::failure)?;
        let size = [width as usize, height as usize];
        let shown = vec![[0; 4]; size[0] * size[1]];
        Ok(Self {
            encoder,
            size,
            shown,
            length: (Duration::ZERO, 0),
            interrupt: Interrupt::default(),
        })
    }

    /// Makes the drawing of each frame report its progress to `interrupt`. A frame that is
    /// interrupted is left out, and the movie can still be finished.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Adds a frame of duration `lasts`, which shows `canvases` side by side, each scaled to fill
    /// an equal part.
    pub fn add(&mut self, canvases: &[&Canvas], lasts: Duration) -> Result<()> {
        let Some(first) = canvases.first() else {
            return Ok(());
        };
        let pixels = self.paint(canvases)?;
        let (indices, palette) = self.quantise(&pixels, first.palette().background.0);
        self.shown = pixels;
        self.length.0 += lasts;
        // Browsers slow down any frame that is shorter than two hundredths.
        let delay = (self.length.0.as_millis() / 10).saturating_sub(self.length.1).clamp(2, 60_000);
        self.length.1 += delay;
        let frame = gif::Frame {
            delay: delay as u16,
            dispose: gif::DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            width: self.size[0] as u16,
            height: self.size[1] as u16,
            palette: Some(palette.iter().flat_map(|colour| &colour[..3]).copied().collect()),
            buffer: indices.into(),
            ..gif::Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(Error::failure)
    }

    /// Ends the file, and returns the destination.
    pub fn finish(self) -> Result<W> {
        self.encoder.into_inner().map_err(Error::failure)
    }

    fn paint(&self, canvases: &[&Canvas]) -> Result<Vec<Pixel>> {
        let [width, height] = self.size;
        let mut pixels = vec![canvases[0].palette().shade(0.4).0; width * height];
        for (number, canvas) in canvases.iter().enumerate() {
            // Two unpainted columns separate each canvas from the previous one.
            let left = width * number / canvases.len() + 2 * number.min(1);
            let right = width * (number + 1) / canvases.len();
            if left >= right {
                continue;
            }
            let (room, view) = (vec2((right - left) as f32, height as f32), canvas.view());
            let scale = (room / view.size()).max_element();
            let view = view.resized(room / scale).with_pixels_per_point(scale);
            let painted = raster::paint_in(canvas, view, &self.interrupt)?;
            let rows = painted.data().as_chunks().0.chunks(painted.width() as usize);
            for (line, row) in pixels.chunks_mut(width).zip(rows) {
                line[left..right].iter_mut().zip(row).for_each(|(pixel, own)| *pixel = *own);
            }
        }
        Ok(pixels)
    }

    /// Quantises a frame, and returns its palette indices and palette.
    ///
    /// The changed pixels keep their exact colours if those fit in the palette, and otherwise go
    /// through NeuQuant. The background is always exact, so that moving shapes leave no trace on
    /// it.
    fn quantise(&self, pixels: &[Pixel], background: Pixel) -> (Vec<u8>, Vec<Pixel>) {
        let pairs = || pixels.iter().zip(&self.shown);
        let is_new = |&(now, before): &(&Pixel, &Pixel)| now != before && *now != background;
        let changed: Vec<Pixel> = pairs().filter(is_new).map(|(now, _)| *now).collect();
        let mut known: HashMap<Pixel, u8> = changed.iter().map(|&colour| (colour, 0)).collect();
        let mut palette = vec![background; 2];
        if known.len() <= OTHER_COLOURS {
            palette.extend(known.keys());
            palette[2..].sort_unstable();
            known.extend(palette.iter().copied().zip(0..=u8::MAX).skip(2));
        } else {
            let samples = changed.repeat(SAMPLES.div_ceil(changed.len()));
            let skip = (samples.len() / SAMPLES).clamp(1, 30) as i32;
            let learned = NeuQuant::new(skip, OTHER_COLOURS, samples.as_flattened());
            known
                .iter_mut()
                .for_each(|(colour, index)| *index = learned.index_of(colour) as u8 + 2);
            palette.extend(cluster_means(
                changed.iter().map(|colour| (usize::from(known[colour] - 2), colour)),
            ));
        }
        let index = |(now, before): (&Pixel, &Pixel)| match now {
            _ if now == before => UNCHANGED,
            _ if *now == background => BACKGROUND,
            _ => known[now],
        };
        (pairs().map(index).collect(), palette)
    }
}

/// Returns the mean colour of the pixels assigned to each palette index. This is one k-means step,
/// which fits them better than the quantiser's own colours.
fn cluster_means<'a>(pixels: impl Iterator<Item = (usize, &'a Pixel)>) -> [Pixel; OTHER_COLOURS] {
    let mut sums = [([0_u64; 4], 0_u64); OTHER_COLOURS];
    for (place, pixel) in pixels {
        let (sum, count) = &mut sums[place];
        sum.iter_mut().zip(pixel).for_each(|(sum, &channel)| *sum += u64::from(channel));
        *count += 1;
    }
    sums.map(|(sum, count)| sum.map(|sum| ((sum + count / 2) / count.max(1)) as u8))
}
