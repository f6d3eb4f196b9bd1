//! [`Drawing`], the compact geometry of a fractal, and `Sketch`, which builds one.
//!
//! Turtles and scenes add lines, circles and polygons to a sketch. The submodules add the third
//! dimension, paint a finished drawing on a canvas, and export it as a table.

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

/// The geometry of a fractal: lines, circles and filled triangles, in world units.
///
/// For a three-dimensional drawing, only [`segments_3d`](Self::segments_3d) and
/// [`triangles`](Self::triangles) give z. The other methods give x and y.
///
/// ```
/// use biotope_fractals::prelude::*;
///
/// let square = LSystem::new("F+F+F+F", "", 90.0, 0).trace().unwrap();
/// assert_eq!(square.segments().count(), 4);
/// assert_eq!(square.paths().count(), 1);
/// assert_eq!(square.bounds().size(), Vec2::ONE);
/// ```
#[derive(Component, Debug, Clone, Default, PartialEq)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Default, Clone)
)]
pub struct Drawing {
    /// The vertices of all strokes, concatenated.
    points: Vec<Vec2>,
    /// The z coordinate of each point. Points beyond the end of this list have z = 0.
    depths: Vec<f32>,
    facets: Vec<Facet>,
    /// The centre and radius of the bounding sphere, or `None` if the drawing is flat.
    pub(crate) ball: Option<(Vec3, f32)>,
    strokes: Vec<Stroke>,
    circles: Vec<Circle>,
    pub(crate) line_style: LineStyle,
    bounds: Rect,
    /// The greatest reach (see `Mark::reach`) of any part of the drawing.
    farthest: f32,
    /// The number of lines and circles, for the metrics. Excludes any that were added before
    /// `Sketch::start_counting`.
    pub(crate) count: u64,
    /// The total length of the counted lines and circles, before any rescaling.
    pub(crate) length: f64,
}

/// The unit of a line's weight, and the shape of its ends.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum LineStyle {
    /// The weight multiplies the pen's width on screen.
    #[default]
    Fine,
    /// The weight is a width in world units, and the ends are round.
    Round,
    /// The weight is a width in world units, and the ends are flat.
    Flat,
}

/// The style of a line or polygon, and its place in the growth animation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mark {
    /// The path length from the root to the start of the line, in world units. It determines when
    /// the line appears during growth, and its colour on the gradient.
    pub reach: f32,
    /// The line's width, in the unit that `LineStyle` specifies.
    pub weight: f32,
    /// The palette index, if the grammar has set one.
    pub ink: Option<u8>,
}

impl Mark {
    pub fn at(reach: f64, weight: f32) -> Self {
        Self { reach: reach as f32, weight, ink: None }
    }
}

/// A polyline through the points from index `first` up to the next stroke's first point.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Stroke {
    first: u32,
    mark: Mark,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Circle {
    centre: Vec2,
    radius: f32,
    /// The recursion level. The circle grows while the reach goes from `level` to `level + 1`.
    level: f32,
}

/// A builder for a `Drawing`.
#[derive(Default)]
pub(crate) struct Sketch(Drawing);

impl Sketch {
    /// Adds a line. If it starts at the last point and has the same weight and ink, it extends the
    /// last stroke.
    #[inline(always)]
    pub fn line(&mut self, from: DVec2, to: DVec2, length: f64, mark: Mark) {
        self.push_line(true, from, to, length, mark);
    }

    /// Adds a line like `line`, but extends the last stroke only if `is_same_depth`: whether `from`
    /// has the z coordinate of the last point.
    #[inline(always)]
    fn push_line(&mut self, is_same_depth: bool, from: DVec2, to: DVec2, length: f64, mark: Mark) {
        let (drawing, from) = (&mut self.0, from.as_vec2());
        let has_same_style =
            |last: &Stroke| (last.mark.weight, last.mark.ink) == (mark.weight, mark.ink);
        let extends_stroke = is_same_depth
            && drawing.points.last() == Some(&from)
            && drawing.strokes.last().is_some_and(has_same_style);
        if !extends_stroke {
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

    /// Excludes everything drawn so far from the metrics.
    pub fn start_counting(&mut self) {
        (self.0.count, self.0.length) = (0, 0.0);
    }

    /// Computes the bounds and returns the finished drawing.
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
        drawing.ball = drawing.bounding_sphere();
        drawing
    }
}

impl Drawing {
    /// Returns the vertices of each polyline, in drawing order.
    pub fn paths(&self) -> impl Iterator<Item = &[Vec2]> {
        self.strokes().map(|(points, _)| points)
    }

    /// Returns the end points of each line segment, in drawing order.
    pub fn segments(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.paths().flat_map(|points| points.windows(2)).map(|pair| [pair[0], pair[1]])
    }

    /// Returns the drawing's bounding rectangle in x and y.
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

    /// Scales the drawing to an extent of 1,000 units if its extent is below 0.1 or at least a
    /// million, which a view could not show. The metrics are unchanged.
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

    /// Hashes the geometry, for the run's digest.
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
