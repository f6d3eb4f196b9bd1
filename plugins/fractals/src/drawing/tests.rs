use std::f32::consts::{PI, TAU};

use bevy_math::dvec2;
use biotope_core::canvas::{Form, Palette, View};

use super::*;

fn canvas(budget: usize) -> Canvas {
    Canvas::new(View::new(Vec2::ZERO, 1.0, vec2(200.0, 200.0)), Palette::DARK)
        .with_shape_budget(budget)
}

/// Rasterises a drawing, and returns the area that its pixels cover and their centroid.
fn coverage(drawing: &Drawing) -> (f32, Vec2) {
    let mut canvas = canvas(0);
    drawing.paint(&mut canvas, &Pen::default(), 1.0);
    let (mut area, mut moment) = (0.0, Vec2::ZERO);
    for (number, pixel) in canvas.fields()[0].pixels().iter().enumerate() {
        let share = f32::from(pixel.0[3]) / 255.0;
        area += share;
        moment += share * vec2((number % 200) as f32 - 99.5, 99.5 - (number / 200) as f32);
    }
    (area, moment / area)
}

/// Returns a straight line of weight 6, divided into `parts` segments.
fn line(from: DVec2, to: DVec2, parts: u32, line_style: LineStyle) -> Drawing {
    let (mut sketch, length) = (Sketch::default(), from.distance(to) / f64::from(parts));
    let at = |part: u32| from.lerp(to, f64::from(part) / f64::from(parts));
    (0..parts).for_each(|part| {
        sketch.line(at(part), at(part + 1), length, Mark::at(f64::from(part) * length, 6.0))
    });
    sketch.finish(line_style)
}

#[test]
fn pixels_cover_what_the_shapes_would() {
    let (from, mut ring) = (dvec2(10.0, 20.0), Sketch::default());
    ring.circle(from, 50.0, 0);
    let mut cases = vec![(ring.finish(LineStyle::Fine), TAU * 100.0, from)];
    for way in [dvec2(50.0, 0.0), dvec2(0.0, -50.0), dvec2(-30.0, 40.0), dvec2(48.0, 14.0)] {
        cases.push((line(from, from + way, 1, LineStyle::Flat), 300.0, from + way / 2.0));
        cases.extend([1, 10_000].map(|parts| {
            (line(from, from + way, parts, LineStyle::Round), 300.0 + 9.0 * PI, from + way / 2.0)
        }));
    }
    cases.push((
        line(dvec2(-1e5, 7.0), dvec2(1e5, 7.0), 1, LineStyle::Round),
        1200.0,
        dvec2(0.0, 7.0),
    ));
    for (drawing, area, centre) in cases {
        let found = coverage(&drawing);
        assert!(
            (found.0 / area - 1.0).abs() < 0.03 && found.1.distance(centre.as_vec2()) < 0.4,
            "{found:?} {area} {centre}"
        );
    }
}

#[test]
fn growth_draws_its_share_and_vectors_ignore_the_budget() {
    let drawing = line(DVec2::ZERO, dvec2(80.0, 0.0), 7, LineStyle::Round);
    let mut canvas = canvas(0).for_vectors(true);
    drawing.paint(&mut canvas, &Pen::default(), 0.3);
    let length = |form: Form| {
        if let Form::Line { from, to, .. } = form { from.distance(to) } else { f32::NAN }
    };
    assert!(
        (canvas.shapes().iter().map(|shape| length(shape.form)).sum::<f32>() - 24.0).abs() < 1e-3
    );
    assert_eq!((drawing.paths().count(), drawing.segments().count()), (1, 7));
}
