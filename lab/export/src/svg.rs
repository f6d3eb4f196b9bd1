//! Writes a canvas as SVG: pixel fields as embedded images, shapes as paths, and labels as text.

use std::io::{self, Write};

use biotope_engine::canvas::{Align, Canvas, Colour, Label, View};
use tiny_skia::{PathSegment, Point};

use crate::outline::{self, BASELINE_DROP, Outline};
use crate::xml::paint_attributes;
use crate::{embedded, raster, strokes};

pub(crate) fn write(canvas: &Canvas, out: &mut dyn Write) -> io::Result<()> {
    let view = canvas.view();
    let ([width, height], size) = (raster::pixel_size(&view), view.size());
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}" stroke-linecap="round" stroke-linejoin="round" font-family="Inter, sans-serif" text-anchor="middle">"#,
        size.x, size.y
    )?;
    writeln!(
        out,
        r#"<rect width="100%" height="100%" {}/>"#,
        paint_attributes("fill", canvas.palette().background)
    )?;
    for field in canvas.fields() {
        embedded::write(field, &view, out)?;
    }
    for run in canvas.shapes().chunk_by(strokes::have_same_style) {
        if run.len() > 1 {
            strokes::write(run, &view, out)?;
        } else if let Some(outline) = outline::of_form(&run[0].form, &view) {
            write_outline(&outline, run[0].colour, out)?;
        }
    }
    for label in canvas.labels() {
        write_label(label, &view, out)?;
    }
    writeln!(out, "</svg>")
}

fn write_outline(outline: &Outline, colour: Colour, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<path d=""#)?;
    for segment in outline.path.segments() {
        let (letter, points): (char, &[Point]) = match segment {
            PathSegment::MoveTo(a) => ('M', &[a]),
            PathSegment::LineTo(a) => ('L', &[a]),
            PathSegment::QuadTo(a, b) => ('Q', &[a, b]),
            PathSegment::CubicTo(a, b, c) => ('C', &[a, b, c]),
            PathSegment::Close => ('Z', &[]),
        };
        write!(out, "{letter}")?;
        points.iter().try_for_each(|point| write!(out, "{:.2} {:.2} ", point.x, point.y))?;
    }
    let ends = if outline.round_ends { "" } else { r#" stroke-linecap="butt""# };
    match outline.stroke_width {
        Some(width) => writeln!(
            out,
            r#"" fill="none" stroke-width="{width:.2}" {}{ends}/>"#,
            paint_attributes("stroke", colour)
        ),
        None => writeln!(out, r#"" {}/>"#, paint_attributes("fill", colour)),
    }
}

fn write_label(label: &Label, view: &View, out: &mut dyn Write) -> io::Result<()> {
    let centre = view.to_picture(label.centre);
    let is_allowed =
        |letter: &char| !letter.is_control() && !matches!(letter, '\u{fffe}' | '\u{ffff}');
    let printable: String = label.text.chars().filter(is_allowed).collect();
    let anchor = match label.align {
        Align::Left => r#" text-anchor="start""#,
        Align::Centre => "",
        Align::Right => r#" text-anchor="end""#,
    };
    writeln!(
        out,
        r#"<text x="{:.2}" y="{:.2}" font-size="{}" {}{anchor}>{}</text>"#,
        centre.x,
        centre.y + label.size * BASELINE_DROP,
        label.size,
        paint_attributes("fill", label.colour),
        printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
    )
}

#[cfg(test)]
mod tests {
    use biotope_engine::canvas::Palette;
    use biotope_engine::prelude::{Vec2, vec2};

    use super::*;

    #[test]
    fn lines_of_one_pen_are_one_path_that_lifts_only_at_gaps() {
        let mut canvas = Canvas::new(View::new(Vec2::ZERO, 1.0, vec2(100.0, 100.0)), Palette::DARK);
        let points = [Vec2::ZERO, vec2(10.0, 0.0), vec2(10.0, 10.0), vec2(10.0, 10.125)];
        canvas.polyline(&points, 2.0, Colour::hex(0xff_00_00));
        canvas.line(vec2(-9.0, 0.0), Vec2::ZERO, 2.0, Colour::hex(0xff_00_00));
        canvas.polyline(&points, 3.0, Colour::hex(0xff_00_00));
        let mut bytes = Vec::new();
        write(&canvas, &mut bytes).unwrap();
        let svg = String::from_utf8(bytes).unwrap();
        assert!(svg.contains(r#"d="M50 50L60 50L60 40L60 39.875M41 50L50 50""#), "{svg}");
        assert_eq!(svg.matches("<path").count(), 2);
    }

    #[test]
    fn text_stays_text_and_shapes_land_where_they_should() {
        let mut canvas = Canvas::new(View::new(Vec2::ZERO, 0.5, vec2(100.0, 100.0)), Palette::DARK);
        canvas.label(Vec2::ZERO, "</text><script>&\0", Colour::hex(0));
        canvas.line(Vec2::ZERO, vec2(10.0, 20.0), 2.0, Colour::hex(0xff_00_00));
        let mut bytes = Vec::new();
        write(&canvas, &mut bytes).unwrap();
        let svg = String::from_utf8(bytes).unwrap();
        assert!(svg.contains(">&lt;/text&gt;&lt;script&gt;&amp;</text>"), "{svg}");
        assert!(svg.contains(
            r##"d="M50.00 50.00 L70.00 10.00 " fill="none" stroke-width="2.00" stroke="#ff0000""##
        ));
    }
}
