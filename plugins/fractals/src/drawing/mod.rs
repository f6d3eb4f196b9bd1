//! A fractal's lines and circles, packed tightly, and putting them on a canvas.

#[cfg(feature = "scenes")]
mod paint;
#[cfg(feature = "scenes")]
mod raster;
mod solid;
#[cfg(feature = "scenes")]
mod solid_paint;
#[cfg(feature = "scenes")]
mod table;
#[cfg(test)]
mod tests;

use bevy_math::DVec2;
use biotope_core::prelude::*;
#[cfg(feature = "scenes")]
pub(crate) use paint::{Colours, Pen};
use solid::Facet;
use xxhash_rust::xxh3::Xxh3Default;

/// Lines, circles and filled triangles, in world units. One in three dimensions gives x and y alone,
/// but for [`segments_3d`](Self::segments_3d) and [`triangles`](Self::triangles).
#[derive(Component, Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Default, Clone)
)]
pub struct Drawing {
    points: Vec<Vec2>,
    /// The z of each point, up to the last that is off the plane.
    depths: Vec<f32>,
    facets: Vec<Facet>,
    /// If it is not flat, the ball that holds it.
    pub(crate) ball: Option<(Vec3, f32)>,
    strokes: Vec<Stroke>,
    circles: Vec<Circle>,
    pub(crate) line_style: LineStyle,
    bounds: Rect,
    /// The greatest reach.
    farthest: f32,
    /// What the metrics give, which leaves out any earlier stages that are drawn too.
    pub(crate) count: u64,
    pub(crate) length: f64,
}

/// How wide lines are, and how they end.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum LineStyle {
    /// A weight is a share of the pen's width on screen.
    #[default]
    Fine,
    /// A weight is a width in world units.
    Round,
    /// The same, with flat ends.
    Flat,
}

/// How a line looks, and when it appears.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    /// How far its start is from the root, along the lines that lead to it. Growth and colour follow this.
    pub reach: f32,
    pub weight: f32,
    /// A colour's number, if the grammar has chosen one.
    pub ink: Option<u8>,
}

impl Mark {
    pub fn at(reach: f64, weight: f32) -> Self {
        Self { reach: reach as f32, weight, ink: None }
    }
}

/// The points from `first` up to the next stroke's, joined.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Stroke {
    first: u32,
    mark: Mark,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Circle {
    centre: Vec2,
    radius: f32,
    /// Its reach goes from this to one more.
    level: f32,
}

/// A drawing that is being made.
#[derive(Default)]
pub(crate) struct Sketch(Drawing);

impl Sketch {
    /// A line that starts where the last one ended, and looks the same, carries its stroke on.
    #[inline(always)]
    pub fn line(&mut self, from: DVec2, to: DVec2, length: f64, mark: Mark) {
        self.line_if_level(true, from, to, length, mark);
    }

    /// The same, but only one that `is_level` with the last point can carry it on.
    #[inline(always)]
    fn line_if_level(&mut self, is_level: bool, from: DVec2, to: DVec2, length: f64, mark: Mark) {
        let (drawing, from) = (&mut self.0, from.as_vec2());
        let is_alike = |last: &Stroke| (last.mark.weight, last.mark.ink) == (mark.weight, mark.ink);
        let carries_on = is_level
            && drawing.points.last() == Some(&from)
            && drawing.strokes.last().is_some_and(is_alike);
        if !carries_on {
            drawing.strokes.push(Stroke { first: drawing.points.len() as u32, mark });
            drawing.points.push(from);
        }
        drawing.points.push(to.as_vec2());
        drawing.farthest = drawing.farthest.max(mark.reach + length as f32);
        drawing.count += 1;
        drawing.length += length;
    }

    pub fn circle(&mut self, centre: DVec2, radius: f64, level: u32) {
        let drawing = &mut self.0;
        drawing.circles.push(Circle {
            centre: centre.as_vec2(),
            radius: radius as f32,
            level: level as f32,
        });
        drawing.farthest = drawing.farthest.max(level as f32 + 1.0);
        drawing.count += 1;
        drawing.length += std::f64::consts::TAU * radius;
    }

    /// Leaves what has been drawn so far out of the metrics.
    pub fn start_counting(&mut self) {
        (self.0.count, self.0.length) = (0, 0.0);
    }

    pub fn finish(self, line_style: LineStyle) -> Drawing {
        let mut drawing = Drawing { line_style, ..self.0 };
        drawing.points.shrink_to_fit();
        drawing.strokes.shrink_to_fit();
        drawing.circles.shrink_to_fit();
        let rims = drawing
            .circles
            .iter()
            .flat_map(|circle| [circle.centre - circle.radius, circle.centre + circle.radius]);
        let filled = drawing.triangles().flatten().map(Vec3::truncate);
        let corners = drawing.points.iter().copied().chain(rims).chain(filled);
        let corners = corners.map(|point| Rect { min: point, max: point });
        drawing.bounds = corners.reduce(|all, one| all.union(one)).unwrap_or_default();
        drawing.ball = drawing.find_ball();
        drawing
    }
}

impl Drawing {
    /// Each run of joined lines, in the order of drawing.
    pub fn paths(&self) -> impl Iterator<Item = &[Vec2]> {
        self.strokes().map(|(points, _)| points)
    }

    /// Each line's ends, in the order of drawing.
    pub fn segments(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.paths().flat_map(|points| points.windows(2)).map(|pair| [pair[0], pair[1]])
    }

    /// The smallest rectangle that holds it.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    fn strokes(&self) -> impl Iterator<Item = (&[Vec2], Mark)> {
        let ends =
            self.strokes.iter().skip(1).map(|next| next.first as usize).chain([self.points.len()]);
        self.strokes
            .iter()
            .zip(ends)
            .map(|(stroke, end)| (&self.points[stroke.first as usize..end], stroke.mark))
    }

    /// Scales one that is too large or too small for a view to a size that is not. Its metrics stay.
    pub(crate) fn rescale(&mut self) {
        let size = self.bounds.min.abs().max(self.bounds.max.abs()).max_element();
        let size = self.ball.map_or(size, |(_, radius)| size.max(radius));
        if size > 0.0 && !(0.1..1e6).contains(&size) {
            let factor = 1000.0 / size;
            self.points.iter_mut().for_each(|point| *point *= factor);
            self.strokes.iter_mut().for_each(|stroke| stroke.mark.reach *= factor);
            self.bounds = Rect { min: self.bounds.min * factor, max: self.bounds.max * factor };
            self.farthest *= factor;
            self.rescale_solid(factor);
        }
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        let (mut hasher, mut bytes) = (Xxh3Default::new(), Vec::new());
        for points in self.points.chunks(4096) {
            bytes.clear();
            bytes.extend(points.iter().flat_map(|point| {
                (u64::from(point.x.to_bits()) << 32 | u64::from(point.y.to_bits())).to_le_bytes()
            }));
            hasher.update(&bytes);
        }
        for Circle { centre, radius, .. } in &self.circles {
            hasher.update([centre.x, centre.y, *radius].map(f32::to_le_bytes).as_flattened());
        }
        let filled = self.triangles().flatten().flat_map(|corner| corner.to_array());
        self.depths
            .iter()
            .copied()
            .chain(filled)
            .for_each(|number| hasher.update(&number.to_le_bytes()));
        hasher.digest()
    }
}
