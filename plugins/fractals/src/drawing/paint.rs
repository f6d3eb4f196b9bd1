//! Paints a drawing on a canvas.
//!
//! The canvas receives individual shapes if they fit its shape budget or the output is a vector
//! format. Otherwise the drawing is rasterised into a pixel field.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{self, Break, Continue};

use biotope_core::canvas::Palette;
use biotope_core::prelude::*;

use super::raster::{Piece, Raster};
use super::{Circle, Drawing, LineStyle, Mark};

/// The number of colours in a gradient. Kept small so that a vector file has few paths.
const BANDS: usize = 32;

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(crate) enum Colours {
    Spectrum,
    Leaves,
    Ice,
    Ink,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Look")]
pub(crate) struct Pen {
    /// How colour changes along the way from the root. Ink is one colour, for a pen plotter.
    #[param(default = Colours::Spectrum, view)]
    pub colours: Colours,
    /// How wide a line is. Where lines are very short, they are drawn finer. Branches and bars
    /// have widths of their own, which change in proportion.
    #[param(default = 2.0, limits = 0.05..=40.0, slider = 0.2..=6.0, unit = "points", view)]
    pub line_width: f32,
    /// How long it takes to grow in the window, when a run starts.
    #[param(default = 2.5, limits = 0.0..=600.0, slider = 0.0..=20.0, unit = "seconds", view)]
    pub growth_time: f32,
}

impl Colours {
    /// Returns the gradient's colour at `share`, from 0 at the root to 1 at the tips.
    fn at(self, share: f32, palette: &Palette) -> Colour {
        let Palette { blue, green, yellow, orange, pink, ink, muted, .. } = *palette;
        let bark = orange.mixed(muted, 0.55).mixed(palette.background, 0.25);
        let stops: &[Colour] = match self {
            Self::Spectrum => &[blue, green, yellow, orange, pink],
            Self::Leaves => &[bark, bark, bark.mixed(green, 0.45), green, green.mixed(yellow, 0.6)],
            Self::Ice => &[blue, green.mixed(blue, 0.4), blue.mixed(pink, 0.5), blue],
            Self::Ink => &[ink, ink],
        };
        let place = share * (stops.len() - 1) as f32;
        let before = (place as usize).min(stops.len() - 2);
        stops[before].mixed(stops[before + 1], place - before as f32)
    }

    /// Returns the colour for a palette index. The first 16 approximate the EGA palette, and the
    /// rest sweep back and forth along the spectrum.
    fn numbered(self, number: u8, palette: &Palette) -> Colour {
        let Palette { blue, green, yellow, orange, pink, red, ink, muted, .. } = *palette;
        let cyan = blue.mixed(green, 0.5);
        match number {
            _ if self == Self::Ink => ink,
            0..16 => [
                muted, blue, green, cyan, red, pink, orange, muted, muted, blue, green, cyan, red,
                pink, yellow, ink,
            ][usize::from(number)],
            _ => Self::Spectrum.at(f32::from((number % 32).abs_diff(16)) / 16.0, palette),
        }
    }
}

/// The widths, colours and culling bounds for painting one drawing in one frame.
pub(super) struct Brush<'a> {
    drawing: &'a Drawing,
    /// The reach up to which the drawing has grown. Infinite once growth is complete.
    pub grown: f32,
    /// The culling rectangle, in world units.
    pub near: Rect,
    /// The width of a line of weight 1, and the minimum width, in world units.
    widths: [f32; 2],
    gradient: [Colour; BANDS],
    numbered: [Colour; 256],
}

impl Drawing {
    /// Paints the drawing, grown to the fraction `grown` (0 to 1) of its greatest reach.
    pub(crate) fn paint(&self, canvas: &mut Canvas, pen: &Pen, grown: f32) {
        let brush = Brush::new(self, canvas, pen, grown);
        if self.ball.is_some() || !self.facets.is_empty() {
            return self.paint_solid(canvas, &brush);
        }
        let mut room = 0..canvas.shape_budget();
        let mut count = || room.next().map_or(Break(()), |_| Continue(()));
        let fits = canvas.is_vector()
            || (brush.pieces(|_| count()).is_continue()
                && brush.rings().all(|_| count().is_continue()));
        if fits {
            return brush.draw_shapes(canvas);
        }
        let mut raster = Raster::new(canvas, self.line_style == LineStyle::Flat);
        brush.each_piece(|piece| raster.line(piece));
        brush.rings().for_each(|(circle, width, colour)| {
            raster.ring(circle.centre, circle.radius, width, colour)
        });
        canvas.field(raster.finish());
    }
}

impl<'a> Brush<'a> {
    fn new(drawing: &'a Drawing, canvas: &Canvas, pen: &Pen, grown: f32) -> Self {
        let (view, palette) = (canvas.view(), canvas.palette());
        let (full, pixel) = (pen.line_width * view.point(), view.point() / view.pixels_per_point());
        let least = full.min(0.8 * pixel);
        let unit = match drawing.line_style {
            LineStyle::Fine if drawing.circles.is_empty() && drawing.ball.is_none() => {
                // Thin the lines of a space-filling curve so that gaps stay visible. A curve with
                // short segments but much room around it can keep most of its width.
                let spacing =
                    drawing.bounds.size().element_product() / drawing.length.max(1e-30) as f32;
                full.min((0.4 * mean_segment_length(drawing)).max((0.3 * spacing).min(0.7 * full)))
            }
            LineStyle::Fine => full,
            LineStyle::Round | LineStyle::Flat => pen.line_width / Pen::default().line_width,
        };
        Self {
            drawing,
            grown: if grown < 1.0 { grown * drawing.farthest } else { f32::INFINITY },
            near: if canvas.deadline().is_some() { view.nearby(0.0) } else { view.visible() },
            widths: [unit, least],
            gradient: std::array::from_fn(|band| {
                pen.colours.at(band as f32 / (BANDS - 1) as f32, &palette)
            }),
            numbered: std::array::from_fn(|number| pen.colours.numbered(number as u8, &palette)),
        }
    }

    #[inline]
    fn tint(&self, reach: f32) -> Colour {
        self.gradient[((reach * (BANDS as f32 / self.drawing.farthest)) as usize).min(BANDS - 1)]
    }

    /// Returns the width of a line of this weight, in world units.
    #[inline]
    pub fn width(&self, weight: f32) -> f32 {
        (weight * self.widths[0]).max(self.widths[1])
    }

    #[inline]
    pub fn colour(&self, mark: Mark, reach: f32) -> Colour {
        mark.ink.map_or_else(|| self.tint(reach), |ink| self.numbered[usize::from(ink)])
    }

    /// Returns a polygon's fill colour: its ink if it has one, and otherwise a colour from the far
    /// (leaf) end of the gradient, moved `tint` bands further along.
    pub fn fill(&self, mark: Mark, tint: u8) -> Colour {
        let band = (BANDS * 11 / 16 + usize::from(tint)).min(BANDS - 1);
        mark.ink.map_or(self.gradient[band], |ink| self.numbered[usize::from(ink)])
    }

    /// Calls `take` with each visible segment, clipped to the growth so far, until `take` breaks.
    #[inline]
    fn pieces(&self, mut take: impl FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        for (points, mark) in self.drawing.strokes() {
            let width = self.width(mark.weight);
            let (near, mut reach) = (self.near.inflate(width), f64::from(mark.reach));
            for pair in points.windows(2) {
                let ([from, mut to], start) = ([pair[0], pair[1]], reach as f32);
                if start >= self.grown {
                    break;
                }
                let length = from.distance(to);
                reach += f64::from(length);
                if self.grown - start < length {
                    to = from.lerp(to, (self.grown - start) / length);
                }
                if from.min(to).cmple(near.max).all() && from.max(to).cmpge(near.min).all() {
                    let colour = self.colour(mark, start + length / 2.0);
                    take(Piece { ends: [from, to], width, colour })?;
                }
            }
        }
        Continue(())
    }

    #[inline]
    fn each_piece(&self, mut take: impl FnMut(Piece)) {
        let _ = self.pieces(|piece| {
            take(piece);
            Continue(())
        });
    }

    /// Returns each visible circle at its current stage of growth, with its line width and colour.
    fn rings(&self) -> impl Iterator<Item = (Circle, f32, Colour)> {
        let born = self.drawing.circles.iter().filter(|circle| circle.level < self.grown);
        let sized = born.map(|&circle| Circle {
            radius: circle.radius * (self.grown - circle.level).min(1.0),
            ..circle
        });
        sized.filter(|circle| self.near.inflate(circle.radius).contains(circle.centre)).map(
            |circle| {
                let width = self.widths[0].min(0.08 * circle.radius).max(self.widths[1]);
                (circle, width, self.tint(circle.level + 0.5))
            },
        )
    }

    /// Draws the lines grouped by width and colour, so that a vector file can join them into paths,
    /// and then the circles.
    fn draw_shapes(&self, canvas: &mut Canvas) {
        // Inverting the width's bits sorts the widest first, so the finest lines end up on top.
        let mut pens: BTreeMap<(u32, [u8; 4]), Vec<[Vec2; 2]>> = BTreeMap::new();
        self.each_piece(|piece| {
            pens.entry((!piece.width.to_bits(), piece.colour.0)).or_default().push(piece.ends)
        });
        let point = canvas.point();
        for ((width, colour), lines) in pens {
            let (width, colour) = (f32::from_bits(!width), Colour(colour));
            for [from, to] in lines {
                if self.drawing.line_style != LineStyle::Flat {
                    canvas.band(from, to, width, colour);
                } else if canvas.is_vector() {
                    canvas.strip(from, to, width / point, colour);
                } else {
                    // A bar that fell between two pixels would vanish.
                    let least = point / canvas.view().pixels_per_point();
                    let half =
                        (to - from).normalize_or(Vec2::X) * from.distance(to).max(least) / 2.0;
                    canvas.strip(
                        from.midpoint(to) - half,
                        from.midpoint(to) + half,
                        width / point,
                        colour,
                    );
                }
            }
        }
        self.rings().for_each(|(circle, width, colour)| {
            canvas.ring(circle.centre, circle.radius, width / point, colour)
        });
    }
}

/// Estimates the mean segment length from a sample of strokes spread through the drawing.
fn mean_segment_length(drawing: &Drawing) -> f32 {
    const SAMPLE: usize = 200;
    let some = drawing.paths().step_by((drawing.strokes.len() / SAMPLE) | 1);
    let lengths = some
        .flat_map(|points| points.windows(2).take(SAMPLE))
        .map(|pair| pair[0].distance(pair[1]));
    let (sum, count) =
        lengths.fold((0.0, 0.0_f32), |(sum, count), length| (sum + length, count + 1.0));
    sum / count.max(1.0)
}
