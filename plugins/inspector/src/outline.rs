//! Converts a canvas's shapes and pixel fields to polylines, because gizmos can only draw lines.

use std::f32::consts::{PI, TAU};

use bevy_math::{Rect, Vec2, vec2};
use biotope_core::canvas::{Colour, Form, PixelField};

/// The number of line segments that approximate a full circle.
const CIRCLE_SEGMENTS: f32 = 40.0;

/// Returns the vertices of a form's outline, in world units. A line narrower than `thin` is reduced
/// to its two end points.
pub(crate) fn outline(form: Form, thin: f32) -> Vec<Vec2> {
    match form {
        Form::Line { from, to, width } | Form::Strip { from, to, width } => {
            let side = (to - from).normalize_or_zero().perp() * width / 2.0;
            if width < thin {
                vec![from, to]
            } else {
                closed([from + side, to + side, to - side, from - side])
            }
        }
        Form::Disc { centre, radius } | Form::Ring { centre, radius, .. } => {
            arc(centre, Vec2::X * radius, PI)
        }
        Form::Sector { centre, heading, radius, half_angle } => {
            let rim = arc(centre, heading * radius, half_angle);
            if half_angle < PI { closed(std::iter::once(centre).chain(rim)) } else { rim }
        }
        Form::Rectangle { area: Rect { min, max } }
        | Form::Tile { area: Rect { min, max }, .. } => {
            closed([min, vec2(max.x, min.y), max, vec2(min.x, max.y)])
        }
        Form::Hexagon { centre, width } => {
            let top = Vec2::Y * width / 3.0_f32.sqrt();
            closed(
                (0..6)
                    .map(|corner| centre + Vec2::from_angle(corner as f32 * TAU / 6.0).rotate(top)),
            )
        }
        Form::Dart { centre, heading, length } => {
            closed(Form::dart_corners(centre, heading, length))
        }
        Form::Triangle { corners } => closed(corners),
        _ => Vec::new(),
    }
}

/// Returns a small rectangle for each pixel of a field that is not fully transparent. If there are
/// more than `max_cells`, rows and columns are subsampled to give about that many or fewer.
pub(crate) fn cells(field: &PixelField, max_cells: usize) -> impl Iterator<Item = (Form, Colour)> {
    let ([columns, rows], area) = (field.size(), field.area());
    let filled = field.pixels().iter().enumerate().filter(|(_, colour)| colour.0[3] > 0);
    let stride = (filled.clone().count() as f32 / max_cells as f32).sqrt().ceil().max(1.0) as usize;
    let size = area.size() / vec2(columns as f32, rows as f32);
    filled.filter_map(move |(index, &colour)| {
        let (column, row) = (index % columns, index / columns);
        let centre = area.min + size * vec2(column as f32 + 0.5, (rows - row) as f32 - 0.5);
        let area = Rect::from_center_size(centre, 0.7 * stride as f32 * size);
        (column % stride == 0 && row % stride == 0).then_some((Form::Rectangle { area }, colour))
    })
}

/// Returns the vertices of an arc that extends `half_angle` radians to each side of `middle`, which
/// is the offset from the centre to the arc's midpoint.
fn arc(centre: Vec2, middle: Vec2, half_angle: f32) -> Vec<Vec2> {
    let segments = (CIRCLE_SEGMENTS * half_angle / PI).ceil().clamp(1.0, CIRCLE_SEGMENTS);
    let angles =
        (0..=segments as u32).map(|segment| half_angle * (2.0 * segment as f32 / segments - 1.0));
    angles.map(|angle| centre + Vec2::from_angle(angle).rotate(middle)).collect()
}

/// Closes a polyline by repeating its first vertex.
fn closed(corners: impl IntoIterator<Item = Vec2>) -> Vec<Vec2> {
    let mut corners = Vec::from_iter(corners);
    corners.extend(corners.first().copied());
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_outline_has_its_form_s_perimeter() {
        let (centre, heading) = (vec2(3.0, -2.0), Vec2::Y);
        let forms = [
            (Form::Ring { centre, radius: 2.0, width: 0.1 }, 2.0 * TAU),
            (Form::Sector { centre, heading, radius: 2.0, half_angle: 0.5 }, 6.0),
            (Form::Sector { centre, heading, radius: 2.0, half_angle: PI }, 2.0 * TAU),
            (Form::Hexagon { centre, width: 3.0_f32.sqrt() }, 6.0),
            (Form::Rectangle { area: Rect::new(0.0, 0.0, 2.0, 1.0) }, 6.0),
            (Form::Line { from: centre, to: centre + heading, width: 0.1 }, 1.0),
            (Form::Line { from: centre, to: centre + heading, width: 2.0 }, 6.0),
        ];
        for (form, perimeter) in forms {
            let length: f32 =
                outline(form, 0.5).windows(2).map(|ends| ends[0].distance(ends[1])).sum();
            assert!((length / perimeter - 1.0).abs() < 0.002, "{form:?}: {length}");
        }
    }
}
