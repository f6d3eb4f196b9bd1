//! Progressive, interruptible rendering of a Mandelbrot or Julia set.
//!
//! Passes fill squares of 8, 4, 2 and 1 pixels, and an optional last pass supersamples the edges.
//! Each pass is divided into horizontal bands, so rendering can stop at a frame's deadline and
//! resume in the next frame.

use bevy_math::{DVec2, dvec2};
use biotope_engine::SimdLevel;
use biotope_engine::canvas::PixelField;
use biotope_engine::prelude::*;

use crate::scenes::mandelbrot::escape::{BATCH_SIZE, Fate, Set};

const SHADES: usize = 1024;

/// The side of the first pass's squares, in pixels. Each further pass halves it.
const COARSEST: usize = 8;

/// The colour difference from a neighbour, summed over red, green and blue, above which a pixel is
/// supersampled.
const EDGE: u32 = 48;

/// The rotated-grid offsets of the extra samples, in pixels from the pixel's centre.
const SUBPIXELS: [DVec2; 4] =
    [dvec2(-0.375, -0.125), dvec2(0.125, -0.375), dvec2(0.375, 0.125), dvec2(-0.125, 0.375)];

/// The worst-case iteration budget for one band. A high iteration limit makes bands smaller.
const MAX_CHUNK_ITERATIONS: usize = 200_000_000;

const INSIDE: Colour = Colour::hex(0x05_07_0c);

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
enum Colours {
    Ocean,
    Ember,
    Orchid,
    Grey,
}

#[derive(Resource, Params, Debug, Clone, PartialEq)]
#[params(group = "Look")]
pub(crate) struct Shading {
    /// The colours that the count of iterations goes round.
    #[param(default = Colours::Ocean, view)]
    colours: Colours,
    /// How quickly it goes round them.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.1..=8.0, log, view)]
    density: f32,
    /// Where on them it starts, as a share of the way round.
    #[param(default = 0.0, limits = 0.0..=1.0, view)]
    shift: f32,
    /// Whether a last pass gives the pixels on edges five samples each.
    #[param(default = true, view)]
    antialias: bool,
}

/// All the inputs that determine a rendered picture.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Request {
    pub set: Set,
    pub shading: Shading,
    /// The point of the complex plane at the centre of the picture.
    pub centre: DVec2,
    /// The side of a pixel, in the complex plane.
    pub pixel: f64,
    pub size: [usize; 2],
    /// The rectangle that the picture covers on the canvas.
    pub area: Rect,
}

/// A picture and the progress of its rendering.
pub(crate) struct Render {
    pub request: Request,
    pub field: PixelField,
    shades: Box<[Colour; SHADES]>,
    /// The side of the current pass's squares, in pixels. It is 0 in the supersampling pass, and
    /// `None` once the picture is finished.
    side: Option<usize>,
    /// The number of bands that the current pass has completed.
    bands_done: usize,
    edges: Vec<bool>,
}

impl Render {
    pub fn new(request: Request) -> Self {
        let stops: &[u32] = match request.shading.colours {
            Colours::Ocean => {
                &[0x06_0f_2e, 0x14_4a_96, 0x56_b4_e9, 0xf2_f7_f5, 0xf2_a9_1c, 0x8a_34_1c]
            }
            Colours::Ember => {
                &[0x14_06_14, 0x6e_12_3c, 0xe0_4a_1e, 0xfc_c8_46, 0xff_f6_dc, 0x96_50_33]
            }
            Colours::Orchid => {
                &[0x10_0a_2c, 0x50_2c_96, 0xe0_8a_bb, 0xfb_f0_ea, 0x2f_cf_a0, 0x0c_50_66]
            }
            Colours::Grey => &[0x10_10_10, 0x80_80_80, 0xff_ff_ff, 0x80_80_80],
        };
        let shades = Box::new(std::array::from_fn(|shade| {
            let place = (shade * stops.len()) as f32 / SHADES as f32;
            let [from, to] =
                [0, 1].map(|next| Colour::hex(stops[(place as usize + next) % stops.len()]));
            from.mixed(to, place.fract())
        }));
        let field = PixelField::new(request.area, request.size[0], request.size[1]);
        Self { request, field, shades, side: Some(COARSEST), bands_done: 0, edges: Vec::new() }
    }

    pub fn is_finished(&self) -> bool {
        self.side.is_none()
    }

    /// Renders on all threads until the picture is finished or `must_stop` returns true. An
    /// unfinished picture always advances by at least one band.
    pub fn refine(&mut self, workers: &Workers, must_stop: impl Fn() -> bool + Sync) {
        let (request, [width, height]) = (&self.request, self.request.size);
        let (painter, mut has_begun) =
            (Painter { request, shades: &self.shades, simd: workers.simd() }, false);
        while let Some(side) = self.side {
            let (square, edges) = (side.max(1), &self.edges);
            let points =
                BATCH_SIZE.min(MAX_CHUNK_ITERATIONS / request.set.iterations.max(1) as usize);
            let tall = square * (points * square / width).max(1);
            let bands =
                self.field.pixels_mut().chunks_mut(width * tall).enumerate().skip(self.bands_done);
            let bands = bands
                .take_while(|_| !std::mem::replace(&mut has_begun, true) || !must_stop())
                .inspect(|_| self.bands_done += 1);
            // Once one thread has been told to stop, no other may take a later band.
            workers.for_each(
                width * height * 20 / (square * square),
                bands.fuse(),
                |(band, pixels)| match side {
                    0 => painter.smooth_edges(band * tall, pixels, &edges[band * tall * width..]),
                    _ => painter.fill_squares(side, band * tall, pixels),
                },
            );
            if self.bands_done < height.div_ceil(tall) {
                return;
            }
            self.bands_done = 0;
            self.side = (side > 1 || (side == 1 && request.shading.antialias)).then_some(side / 2);
            self.edges =
                if self.side == Some(0) { find_edges(&self.field, workers) } else { Vec::new() };
        }
    }
}

/// Marks each pixel whose colour differs by more than `EDGE` from one of its four neighbours.
fn find_edges(field: &PixelField, workers: &Workers) -> Vec<bool> {
    let ([width, height], pixels) = (field.size(), field.pixels());
    let mut edges = vec![false; pixels.len()];
    workers.for_each(pixels.len() * 2, edges.chunks_mut(width).enumerate(), |(row, edges)| {
        let line = |row: usize| &pixels[row.min(height - 1) * width..][..width];
        let own = line(row);
        for (shift, others) in
            [(0, line(row.saturating_sub(1))), (0, line(row + 1)), (0, &own[1..]), (1, own)]
        {
            for ((edge, one), other) in edges[shift..].iter_mut().zip(&own[shift..]).zip(others) {
                let [one, other] = [one, other].map(|colour| u32::from_le_bytes(colour.0));
                let apart = |channel: u32| {
                    (one >> (8 * channel) & 0xff).abs_diff(other >> (8 * channel) & 0xff)
                };
                *edge |= apart(0) + apart(1) + apart(2) > EDGE;
            }
        }
    });
    edges
}

struct Painter<'a> {
    request: &'a Request,
    shades: &'a [Colour; SHADES],
    simd: SimdLevel,
}

impl Painter<'_> {
    /// Converts pixel coordinates, measured from the centre of the top left pixel, to a point in
    /// the complex plane.
    #[inline]
    fn point(&self, place: DVec2) -> DVec2 {
        let Request { centre, pixel, size, .. } = *self.request;
        centre + (place + 0.5 - dvec2(size[0] as f64, size[1] as f64) / 2.0) * dvec2(pixel, -pixel)
    }

    fn colours(&self, points: &[DVec2]) -> impl Iterator<Item = Colour> {
        let mut fates = vec![Fate::default(); points.len()];
        self.request.set.follow(self.simd, points, &mut fates);
        // The square root slows the colour cycle in deep views, where all counts are high.
        let Shading { density, shift, .. } = self.request.shading;
        let shade = |fate: &Fate| {
            let turns =
                ((fate.smooth_count() + 2.0).sqrt() - 2.0).max(0.0) * 0.085 * density + shift;
            if fate.is_inside() { -1.0 } else { turns * SHADES as f32 }
        };
        let shades = Vec::from_iter(fates.iter().map(shade));
        shades.into_iter().map(|shade| {
            if shade < 0.0 { INSIDE } else { self.shades[shade as u32 as usize % SHADES] }
        })
    }

    /// Fills each square of a band with the colour of its top left pixel. Every other square of
    /// every other row already has that colour from the previous pass, and is skipped.
    fn fill_squares(&self, side: usize, top: usize, pixels: &mut [Colour]) {
        let width = self.request.size[0];
        let columns = |row: usize| match side < COARSEST && row.is_multiple_of(2 * side) {
            true => (side..width).step_by(2 * side),
            false => (0..width).step_by(side),
        };
        let (rows, mut points) = (
            (top..top + pixels.len() / width).step_by(side),
            Vec::with_capacity(pixels.len() / side),
        );
        for row in rows.clone() {
            points.extend(
                columns(row).map(|column| self.point(dvec2(f64::from(column as i32), row as f64))),
            );
        }
        let mut colours = self.colours(&points);
        for (row, squares) in rows.zip(pixels.chunks_mut(width * side)) {
            let (line, below) = squares.split_at_mut(width);
            for (column, colour) in columns(row).zip(&mut colours) {
                match side {
                    1 => line[column] = colour,
                    _ => line[column..(column + side).min(width)].fill(colour),
                }
            }
            below.chunks_mut(width).for_each(|other| other.copy_from_slice(line));
        }
    }

    /// Replaces each edge pixel of a band with the mean of its colour and four more samples.
    fn smooth_edges(&self, top: usize, pixels: &mut [Colour], edges: &[bool]) {
        let (width, places) =
            (self.request.size[0], Vec::from_iter((0..pixels.len()).filter(|&place| edges[place])));
        let samples = |&place: &usize| {
            let middle = dvec2((place % width) as f64, (top + place / width) as f64);
            SUBPIXELS.map(|offset| self.point(middle + offset))
        };
        let points = Vec::from_iter(places.iter().flat_map(samples));
        let colours = Vec::from_iter(self.colours(&points));
        for (&place, more) in places.iter().zip(colours.as_chunks::<4>().0) {
            let sum = |channel: usize| {
                more.iter().fold(u16::from(pixels[place].0[channel]), |sum, colour| {
                    sum + u16::from(colour.0[channel])
                })
            };
            pixels[place] = Colour(std::array::from_fn(|channel| (sum(channel) / 5) as u8));
        }
    }
}
