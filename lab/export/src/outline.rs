//! Converts shapes and text to paths in picture coordinates, measured in points. The rasteriser and
//! the SVG writer share the shapes' paths.

use std::f32::consts::PI;

use biotope_engine::canvas::{Align, Form, Label, View};
use biotope_engine::prelude::Vec2;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, OutlineBuilder};

use crate::{FONT, SystemFont, has_glyph};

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
        Form::Triangle { corners } => {
            trace(&mut path, view, corners);
            path.close();
        }
        Form::Rectangle { area } => {
            let (min, max) = (area.min, area.max);
            trace(&mut path, view, [min, min.with_x(max.x), max, min.with_y(max.y)]);
            path.close();
        }
        Form::Tile { area, corner } => {
            let inner = area.half_size() - corner;
            let rim = (0..4).flat_map(|quarter| {
                let turn = move |share: f32| Vec2::from_angle((quarter as f32 + share) * PI / 2.0);
                let pivot = area.center() + inner * turn(0.5).signum();
                (0..=16).map(move |n| pivot + turn(n as f32 / 16.0) * corner)
            });
            trace(&mut path, view, rim);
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

/// Adds a polyline through `corners`, which are in world coordinates.
fn trace(path: &mut PathBuilder, view: &View, corners: impl IntoIterator<Item = Vec2>) {
    for (number, corner) in corners.into_iter().enumerate() {
        let Vec2 { x, y } = view.to_picture(corner);
        if number == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
}

/// The fonts that labels are set in by preference. A page downloads the emoji font when it is needed.
const BUNDLED_FONTS: &[&[u8]] = &[
    FONT,
    #[cfg(not(target_family = "wasm"))]
    epaint_default_fonts::NOTO_EMOJI_REGULAR,
];

/// Returns a label's glyphs as one path. Each character comes from the first font that has it: the
/// text font, the emoji font, or a system font.
pub(crate) fn of_label(label: &Label, view: &View) -> Option<Outline> {
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0, scale: 1.0 };
    for letter in label.text.chars().filter(|&letter| !is_joiner(letter)) {
        let bundled = BUNDLED_FONTS.iter().copied().find(|font| has_glyph(font, 0, letter));
        let system = bundled.is_none().then(|| SystemFont::with(letter)).flatten();
        let face = match &system {
            Some(font) => Face::parse(&font.bytes, font.index),
            None => Face::parse(bundled.unwrap_or(FONT), 0),
        };
        pen.write(&face.ok()?, letter, label.size);
    }
    let before = match label.align {
        Align::Left => 0.0,
        Align::Centre => pen.left / 2.0,
        Align::Right => pen.left,
    };
    let at = view.to_picture(label.centre);
    let shift = Transform::from_translate(at.x - before, at.y + label.size * BASELINE_DROP);
    let path = pen.path.finish()?.transform(shift)?;
    Some(Outline { path, stroke_width: None, round_ends: false })
}

/// Distance from a label's centre down to its baseline, as a fraction of its font size.
pub(crate) const BASELINE_DROP: f32 = 0.35;

/// Returns whether `letter` is an invisible part of an emoji: a zero-width joiner or a variation
/// selector.
fn is_joiner(letter: char) -> bool {
    matches!(letter, '\u{200d}' | '\u{fe0e}' | '\u{fe0f}')
}

/// Collects glyph outlines into a path, from left to right.
struct Pen {
    path: PathBuilder,
    /// The x position of the next glyph, in points.
    left: f32,
    /// Points per font unit of the current face.
    scale: f32,
}

impl Pen {
    fn write(&mut self, face: &Face, letter: char, size: f32) {
        let glyph = face.glyph_index(letter).unwrap_or_default();
        self.scale = size / f32::from(face.units_per_em());
        face.outline_glyph(glyph, self);
        self.left += f32::from(face.glyph_hor_advance(glyph).unwrap_or(0)) * self.scale;
    }

    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.left + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.place(x1, y1), self.place(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) =
            (self.place(x1, y1), self.place(x2, y2), self.place(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
