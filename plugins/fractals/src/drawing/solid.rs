//! The parts of a drawing that go beyond lines in a plane: z coordinates and filled polygons.

use bevy_math::{DVec3, Vec3};
use earcut::Earcut;
use earcut::utils3d::project3d_to_2d;

use super::{Drawing, LineStyle, Mark, Sketch};

/// The width of the widest line as a fraction of the drawing's size, if the grammar sets widths.
const WIDEST: f32 = 0.02;

/// A triangle of a filled polygon.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Facet {
    pub corners: [Vec3; 3],
    pub mark: Mark,
    /// The number of gradient bands by which the default fill colour is shifted.
    pub tint: u8,
}

impl Sketch {
    /// Adds a line in three dimensions. The z coordinates are stored only if one is non-zero.
    #[inline]
    pub fn line_3d(&mut self, from: DVec3, to: DVec3, length: f64, mark: Mark) {
        let (count, ends) = (self.0.points.len(), [from.z as f32, to.z as f32]);
        let is_same_depth = self.0.depth(count.wrapping_sub(1)) == ends[0];
        self.push_line(is_same_depth, from.truncate(), to.truncate(), length, mark);
        if ends != [0.0; 2] {
            self.0.depths.resize(self.0.points.len() - 2, 0.0);
            self.0.depths.extend(ends);
        }
    }

    /// Adds a filled polygon, which may be concave and slightly non-planar. It is projected onto a
    /// plane and triangulated by ear clipping.
    pub fn polygon(&mut self, corners: &[DVec3], mark: Mark, tint: u8) {
        let (mut flat, mut order) = (Vec::new(), Vec::<u32>::new());
        if project3d_to_2d(
            &Vec::from_iter(corners.iter().map(DVec3::to_array)),
            corners.len(),
            &mut flat,
        ) {
            Earcut::new().earcut_slice(&flat, &[], &mut order);
        }
        for three in order.as_chunks::<3>().0 {
            let corners = three.map(|place| corners[place as usize].as_vec3());
            self.0.facets.push(Facet { corners, mark, tint });
        }
    }
}

impl Drawing {
    /// Returns the end points of each line segment in three dimensions, in drawing order. The z
    /// axis points towards the viewer.
    pub fn segments_3d(&self) -> impl Iterator<Item = [Vec3; 2]> {
        self.marked_segments().map(|(ends, _)| ends)
    }

    /// Returns the triangles that make up the drawing's filled polygons.
    pub fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.facets.iter().map(|facet| facet.corners)
    }

    /// Returns each segment with its stroke's mark, whose reach is advanced to the segment's start.
    pub(super) fn marked_segments(&self) -> impl Iterator<Item = ([Vec3; 2], Mark)> {
        self.strokes.iter().zip(self.strokes()).flat_map(move |(stroke, (points, mut mark))| {
            (stroke.first as usize..).take(points.len() - 1).map(move |place| {
                let (ends, own) = ([self.point(place), self.point(place + 1)], mark);
                mark.reach += ends[0].distance(ends[1]);
                (ends, own)
            })
        })
    }

    fn depth(&self, place: usize) -> f32 {
        self.depths.get(place).copied().unwrap_or(0.0)
    }

    fn point(&self, place: usize) -> Vec3 {
        self.points[place].extend(self.depth(place))
    }

    /// Returns the centre and radius of a bounding sphere, or `None` if the drawing is flat.
    pub(super) fn bounding_sphere(&self) -> Option<(Vec3, f32)> {
        if self.depths.is_empty() && self.triangles().flatten().all(|corner| corner.z == 0.0) {
            return None;
        }
        let points = || {
            (0..self.points.len()).map(|place| self.point(place)).chain(self.triangles().flatten())
        };
        let (min, max) =
            points().fold((Vec3::MAX, Vec3::MIN), |(min, max), own| (min.min(own), max.max(own)));
        // Turning out of the plane and back can leave a rounding error in z.
        let is_flat = max.z - min.z <= 1e-6 * (max - min).max_element();
        let centre = min.midpoint(max);
        let radius =
            points().map(|point| (point - centre).as_dvec3().length() as f32).fold(0.0, f32::max);
        (!is_flat).then_some((centre, radius))
    }

    /// Normalises the line widths so that the widest is `WIDEST` of the drawing's size. Widths in
    /// ABOP grammars are unrelated to the unit of length, so only their ratios are kept.
    pub(crate) fn with_normalised_widths(mut self) -> Self {
        let size = self.ball.map_or(self.bounds.size().max_element(), |(_, radius)| 2.0 * radius);
        let weights = || self.strokes.iter().map(|stroke| stroke.mark.weight);
        let widest = weights().fold(f32::MIN_POSITIVE, f32::max);
        // If all widths are equal, there is no trunk to emphasise, so use the pen's width.
        if weights().all(|weight| weight == widest) {
            self.line_style = LineStyle::Fine;
        }
        let full = if self.line_style == LineStyle::Fine { 1.0 } else { WIDEST * size };
        self.strokes
            .iter_mut()
            .for_each(|stroke| stroke.mark.weight = stroke.mark.weight / widest * full);
        self
    }

    pub(super) fn rescale_solid(&mut self, factor: f32) {
        self.depths.iter_mut().for_each(|depth| *depth *= factor);
        for facet in &mut self.facets {
            facet.corners = facet.corners.map(|corner| corner * factor);
            facet.mark.reach *= factor;
        }
        if self.line_style == LineStyle::Round {
            self.strokes.iter_mut().for_each(|stroke| stroke.mark.weight *= factor);
        }
        self.ball = self.ball.map(|(centre, radius)| (centre * factor, radius * factor));
    }
}
