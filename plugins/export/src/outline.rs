//! Shapes and text as paths in picture points, for both kinds of picture.

use std::f32::consts::PI;

use biotope_engine::canvas::{Form, Label, View};
use biotope_engine::prelude::Vec2;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, OutlineBuilder};

/// A path to fill, or to stroke if it has a width.
pub(crate) struct Outline {
    pub path: Path,
    pub stroke_width: Option<f32>,
    pub round_ends: bool,
}

/// A shape's outline, or `None` if it has no size or is out of view.
pub(crate) fn of_form(form: &Form, view: &View) -> Option<Outline> {
    let mut path = PathBuilder::new();
    let mut stroke_width = None;
    let mut circle = |centre: Vec2, radius: f32| {
        let centre = view.to_picture(centre);
        path.push_circle(centre.x, centre.y, radius / view.point());
    };
    match *form {
        Form::Disc { centre, radius } => circle(centre, radius),
        Form::Ring { centre, radius, width } => {
            circle(centre, radius);
            stroke_width = Some(width / view.point());
        }
        Form::Line { from, to, width } | Form::Strip { from, to, width } => {
            trace(&mut path, view, [from, to]);
            stroke_width = Some(width / view.point());
        }
        Form::Dart { centre, heading, length } => {
            trace(&mut path, view, Form::dart_corners(centre, heading, length));
            path.close();
        }
        Form::Rectangle { area } => {
            let (min, max) = (area.min, area.max);
            trace(&mut path, view, [min, min.with_x(max.x), max, min.with_y(max.y)]);
            path.close();
        }
        Form::Hexagon { centre, width } => {
            let turns = (0..6).map(|corner| Vec2::from_angle(corner as f32 * PI / 3.0));
            trace(&mut path, view, turns.map(|turn| centre + turn.perp() * width / 3_f32.sqrt()));
            path.close();
        }
        Form::Sector { centre, heading, radius, half_angle } => {
            let turns = (-32..=32).map(|n| Vec2::from_angle(half_angle.min(PI) * n as f32 / 32.0));
            let arc = turns.map(|turn| centre + turn.rotate(heading) * radius);
            trace(&mut path, view, std::iter::once(centre).chain(arc));
            path.close();
        }
        _ => return None,
    }
    let path = path.finish()?;
    let (bounds, margin, size) = (path.bounds(), stroke_width.unwrap_or(0.0), view.size());
    let in_view = bounds.right() > -margin
        && bounds.bottom() > -margin
        && bounds.left() < size.x + margin
        && bounds.top() < size.y + margin;
    in_view.then_some(Outline { path, stroke_width, round_ends: matches!(form, Form::Line { .. }) })
}

fn trace(path: &mut PathBuilder, view: &View, corners: impl IntoIterator<Item = Vec2>) {
    for (number, corner) in corners.into_iter().enumerate() {
        let Vec2 { x, y } = view.to_picture(corner);
        if number == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
}

/// A label's glyphs as one path.
pub(crate) fn of_label(label: &Label, view: &View) -> Option<Outline> {
    let face = Face::parse(crate::FONT, 0).ok()?;
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0 };
    for letter in label.text.chars() {
        let glyph = face.glyph_index(letter).unwrap_or_default();
        face.outline_glyph(glyph, &mut pen);
        pen.left += f32::from(face.glyph_hor_advance(glyph).unwrap_or(0));
    }
    let scale = label.size / f32::from(face.units_per_em());
    let centre = view.to_picture(label.centre);
    let (left, baseline) =
        (centre.x - pen.left * scale / 2.0, centre.y + label.size * BASELINE_DROP);
    let path = pen
        .path
        .finish()?
        .transform(Transform::from_row(scale, 0.0, 0.0, -scale, left, baseline))?;
    Some(Outline { path, stroke_width: None, round_ends: false })
}

/// How far a label's baseline is below its middle, as a share of its size.
pub(crate) const BASELINE_DROP: f32 = 0.35;

struct Pen {
    path: PathBuilder,
    left: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.left + x1, y1, self.left + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.left + x1, y1, self.left + x2, y2, self.left + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
