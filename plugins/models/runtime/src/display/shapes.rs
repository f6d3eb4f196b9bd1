//! Painting the shapes that a model's `draw` has logged.

use crate::{Drawing, Figure};
use biotope_core::prelude::*;

/// The most corners of a polygon that are drawn.
const MAX_CORNERS: usize = 256;

pub(super) fn paint(canvas: &mut Canvas, drawing: &Drawing) {
    let size = canvas.view().visible().size().max_element();
    let (near, far) = (canvas.view().visible(), 1e3 * size);
    // Painters take long over a shape that reaches very far.
    let point = move |point: [f64; 2]| {
        Vec2::from(point.map(|part| (part as f32).clamp(-1e7 - far, 1e7 + far)))
    };
    for (label, text) in
        drawing.labels.iter().filter(|(label, _)| near.contains(point(label.position)))
    {
        canvas.label(point(label.position), text, Colour(label.colour));
    }
    let visible = || {
        drawing.shapes.iter().filter_map(move |shape| {
            let (centre, second, extent) =
                (point(shape.position), point(shape.second), (shape.size as f32).clamp(0.0, far));
            let bounds = Rect::from_corners(
                centre,
                if shape.figure() == Figure::Line { second } else { centre },
            );
            let is_seen = matches!(shape.figure(), Figure::Corner | Figure::Polygon)
                || !bounds.inflate(extent.max(0.01 * size)).intersect(near).is_empty();
            is_seen.then_some((shape.figure(), centre, second, extent, Colour(shape.colour)))
        })
    };
    if drawing.shapes.len() > canvas.shape_budget()
        && visible().nth(canvas.shape_budget()).is_some()
    {
        let placed = visible().filter(|shape| shape.0 != Figure::Polygon);
        return canvas.speckle(placed.map(|(_, centre, _, _, colour)| (centre, colour)));
    }
    let mut corners = Vec::new();
    for (figure, centre, second, size, colour) in visible() {
        match figure {
            Figure::Disc => canvas.disc(centre, size, colour),
            Figure::Ring => canvas.ring(centre, size, 1.5, colour),
            Figure::Dart => canvas.dart(centre, second, size, colour),
            Figure::Line => canvas.line(centre, second, size.min(1_000.0), colour),
            Figure::Square => {
                canvas.rectangle(Rect::from_center_size(centre, Vec2::splat(size)), colour)
            }
            Figure::Corner => corners.extend((corners.len() < MAX_CORNERS).then_some(centre)),
            Figure::Polygon => triangles(std::mem::take(&mut corners))
                .into_iter()
                .for_each(|own| canvas.triangle(own, colour)),
        }
    }
}

/// Cuts a polygon into triangles by ear clipping. A self-intersecting polygon is covered only
/// roughly.
fn triangles(mut corners: Vec<Vec2>) -> Vec<[Vec2; 3]> {
    let turn = |a: Vec2, b: Vec2, c: Vec2| (b - a).perp_dot(c - a);
    let area: f32 = corners.windows(2).map(|side| turn(corners[0], side[0], side[1])).sum();
    if area < 0.0 {
        corners.reverse();
    }
    let mut triangles = Vec::new();
    while corners.len() >= 3 {
        let around = |tip: usize| {
            [corners.len() - 1, 0, 1].map(|step| corners[(tip + step) % corners.len()])
        };
        let is_ear = |&tip: &usize| {
            let [a, b, c] = around(tip);
            let covers = |&point: &Vec2| {
                ![a, b, c].contains(&point)
                    && [(a, b), (b, c), (c, a)]
                        .iter()
                        .all(|&(from, to)| turn(from, to, point) >= 0.0)
            };
            turn(a, b, c) >= 0.0 && !corners.iter().any(covers)
        };
        let tip = (0..corners.len()).find(is_ear).unwrap_or(0);
        triangles.push(around(tip));
        corners.remove(tip);
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_triangles_of_a_concave_polygon_have_its_area() {
        let letter_u = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)];
        let mut corners = Vec::from(letter_u.map(|(x, y)| Vec2::new(x as f32, y as f32)));
        for round in 0..16 {
            corners.rotate_left(1);
            if round == 8 {
                corners.reverse();
            }
            let areas = triangles(corners.clone())
                .into_iter()
                .map(|[a, b, c]| (b - a).perp_dot(c - a).abs() / 2.0);
            assert_eq!(areas.sum::<f32>(), 7.0);
        }
    }
}
