//! Merges consecutive lines of one style into a few SVG paths, so that a pen plotter can draw
//! connected lines without lifting its pen.

use std::io::{self, Write};

use biotope_engine::canvas::{Form, Shape, View};
use biotope_engine::prelude::{Rect, Vec2};

use crate::xml::{end_long_element, paint_attributes};

/// Maximum number of lines in a path, because XML parsers reject very long attributes.
const MAX_LINES: usize = 50_000;

/// A path of more lines than this is a [long element](end_long_element).
const MAX_SHORT_LINES: usize = 500;

struct Line {
    ends: [Vec2; 2],
    width: f32,
    is_round: bool,
}

fn line_of(shape: &Shape) -> Option<Line> {
    match shape.form {
        Form::Line { from, to, width } => Some(Line { ends: [from, to], width, is_round: true }),
        Form::Strip { from, to, width } => Some(Line { ends: [from, to], width, is_round: false }),
        _ => None,
    }
}

/// Returns whether two shapes are lines that can share a path without looking different.
/// Translucent lines cannot, since they would not darken where they cross.
pub(crate) fn have_same_style(one: &Shape, other: &Shape) -> bool {
    let pen = |shape: &Shape| line_of(shape).map(|line| (line.width, line.is_round, shape.colour));
    one.colour.0[3] == 255 && pen(one).is_some() && pen(one) == pen(other)
}

/// Writes the visible lines among `shapes` as paths. All must [have the same
/// style](have_same_style).
pub(crate) fn write(shapes: &[Shape], view: &View, out: &mut dyn Write) -> io::Result<()> {
    let Some(Line { width, is_round, .. }) = shapes.first().and_then(line_of) else {
        return Ok(());
    };
    let near = view.visible().inflate(width);
    let is_seen = |line: &Line| {
        let Rect { min, max } = Rect::from_corners(line.ends[0], line.ends[1]);
        min.cmple(near.max).all() && max.cmpge(near.min).all()
    };
    let mut lines = shapes.iter().filter_map(line_of).filter(is_seen).peekable();
    while lines.peek().is_some() {
        write!(out, r#"<path d=""#)?;
        let (mut pen, mut count) = (None, 0);
        for Line { ends: [from, to], .. } in lines.by_ref().take(MAX_LINES) {
            // Short lines get more decimals.
            let scale = if from.distance(to) < 2.0 * view.point() { 1e4 } else { 1e2 };
            let place = |at: Vec2| (view.to_picture(at).as_dvec2() * scale).round() / scale;
            if pen != Some(from) || !is_round {
                write!(out, "M{} {}", place(from).x, place(from).y)?;
            }
            write!(out, "L{} {}", place(to).x, place(to).y)?;
            (pen, count) = (Some(to), count + 1);
        }
        let (ends, stroke) = (
            if is_round { "" } else { r#" stroke-linecap="butt""# },
            paint_attributes("stroke", shapes[0].colour),
        );
        writeln!(
            out,
            r#"" fill="none" stroke-width="{:.3}" {stroke}{ends}/>"#,
            width / view.point()
        )?;
        if count > MAX_SHORT_LINES {
            end_long_element(out)?;
        }
    }
    Ok(())
}
