//! Paints a drawing that has depth or polygons, back to front (the painter's algorithm).

use biotope_core::prelude::*;

use super::Drawing;
use super::paint::Brush;
use super::raster::{Piece, Raster};

/// The fraction of the background colour that is mixed into the most distant parts.
const HAZE: f32 = 0.55;

enum Part {
    Line(Piece),
    Triangle([Vec2; 3], Colour),
}

/// A projected point: its canvas position, its perspective scale, and its haze.
type Projected = (Vec2, f32, f32);

impl Drawing {
    pub(super) fn paint_solid(&self, canvas: &mut Canvas, brush: &Brush<'_>) {
        let (projection, ground) = (canvas.projection(), canvas.palette().background);
        let see = |point: Vec3| -> Option<Projected> {
            match self.ball {
                Some(_) => {
                    projection.project(point).map(|seen| (seen.position, seen.scale, seen.haze))
                }
                None => Some((point.truncate(), 1.0, 0.0)),
            }
        };
        let is_near = |points: &[Vec2], margin: f32| {
            let area = points.iter().fold(Rect::EMPTY, |area, &point| area.union_point(point));
            (area.min - margin).cmple(brush.near.max).all()
                && (area.max + margin).cmpge(brush.near.min).all()
        };
        let facets = self.facets.iter().filter(|facet| facet.mark.reach <= brush.grown).filter_map(
            |facet| {
                let [a, b, c] = facet.corners;
                let seen = [see(a)?, see(b)?, see(c)?];
                let haze = seen.iter().map(|seen| seen.2).sum::<f32>() / 3.0;
                // Two-sided lighting, with the light fixed relative to the viewer.
                let normal = (b - a).cross(c - a).normalize_or_zero();
                let across =
                    if self.ball.is_some() { projection.flatten(normal) } else { Vec2::ZERO };
                let shade =
                    0.22 * across.length_squared() + 0.16 * across.dot(vec2(0.6, 0.8)).abs();
                let colour = brush.fill(facet.mark, facet.tint).mixed(Colour::hex(0), shade);
                let corners = seen.map(|seen| seen.0);
                is_near(&corners, 0.0)
                    .then(|| (haze, Part::Triangle(corners, colour.mixed(ground, HAZE * haze))))
            },
        );
        let lines = self.marked_segments().filter(|(_, mark)| mark.reach < brush.grown).filter_map(
            |([from, to], mark)| {
                let length = from.distance(to);
                let (from, to) = (
                    see(from)?,
                    see(from.lerp(to, ((brush.grown - mark.reach) / length).min(1.0)))?,
                );
                let (ends, haze) = ([from.0, to.0], from.2.midpoint(to.2));
                let width = brush.width(mark.weight * from.1.midpoint(to.1));
                let colour =
                    brush.colour(mark, mark.reach + length / 2.0).mixed(ground, HAZE * haze);
                is_near(&ends, width).then_some((haze, Part::Line(Piece { ends, width, colour })))
            },
        );
        let mut parts = Vec::from_iter(facets.chain(lines));
        parts.sort_by(|one, other| other.0.total_cmp(&one.0));
        if canvas.is_vector() || parts.len() <= canvas.shape_budget() {
            return parts.into_iter().for_each(|(_, part)| match part {
                Part::Line(Piece { ends, width, colour }) => {
                    canvas.band(ends[0], ends[1], width, colour)
                }
                Part::Triangle(corners, colour) => canvas.triangle(corners, colour),
            });
        }
        let mut raster = Raster::new(canvas, false).without_speck_culling();
        parts.into_iter().for_each(|(_, part)| match part {
            Part::Line(piece) => raster.line(piece),
            Part::Triangle(corners, colour) => raster.triangle(corners, colour),
        });
        canvas.field(raster.finish());
    }
}
