//! Rasterises a canvas on the CPU with tiny-skia: pixel fields first, then shapes, then labels.

use biotope_engine::canvas::{Canvas, Colour, PixelField, View};
use biotope_engine::prelude::{Rect, Vec2};
use biotope_engine::{Error, Interrupt, Result};
use tiny_skia::{
    Color, ColorU8, FillRule, FilterQuality, LineCap, Paint, Pixmap, PixmapPaint, Stroke, Transform,
};

use crate::outline::{self, Outline};

/// Rasterises a canvas. Returns its width and height in pixels, and its opaque RGBA bytes, row by
/// row from the top.
pub fn rasterize(canvas: &Canvas) -> Result<([usize; 2], Vec<u8>)> {
    rasterize_until(canvas, &Interrupt::default())
}

/// Like [`rasterize`], but reports its progress to `interrupt`, and stops if that is raised.
pub(crate) fn rasterize_until(
    canvas: &Canvas,
    interrupt: &Interrupt,
) -> Result<([usize; 2], Vec<u8>)> {
    let pixmap = paint_in(canvas, canvas.view(), interrupt)?;
    Ok(([pixmap.width() as usize, pixmap.height() as usize], pixmap.take()))
}

/// Paints a canvas in a view, which need not be the one that it was drawn for. It reports its
/// progress to `interrupt`, and stops if that is raised.
pub(crate) fn paint_in(canvas: &Canvas, view: View, interrupt: &Interrupt) -> Result<Pixmap> {
    let size = pixel_size(&view);
    let mut pixmap =
        Pixmap::new(size[0], size[1]).ok_or_else(|| Error::failure("the picture is too large"))?;
    pixmap.fill(colour(canvas.palette().background));
    let scale = Transform::from_scale(view.pixels_per_point(), view.pixels_per_point());

    for field in canvas.fields() {
        if field.area() == view.visible() && field.size() == view.pixels() {
            blend_field(&mut pixmap, field);
        } else if let Some(image) = field_image(field) {
            let place = field_rect(field, &view);
            let cell = place.size() / Vec2::new(image.width() as f32, image.height() as f32);
            let stretch = scale.pre_translate(place.min.x, place.min.y).pre_scale(cell.x, cell.y);
            let quality =
                if field.is_smooth() { FilterQuality::Bilinear } else { FilterQuality::Nearest };
            let paint = PixmapPaint { quality, ..PixmapPaint::default() };
            pixmap.draw_pixmap(0, 0, image.as_ref(), &paint, stretch, None);
        }
    }
    let shapes =
        canvas.shapes().iter().map(|shape| (outline::of_form(&shape.form, &view), shape.colour));
    let labels =
        canvas.labels().iter().map(|label| (outline::of_label(label, &view), label.colour));
    let total = canvas.shapes().len() + canvas.labels().len();
    for (done, (outline, ink)) in shapes.chain(labels).enumerate() {
        if interrupt.is_raised() {
            interrupt.report_progress(None);
            return Err(Error::Interrupted);
        } else if done.is_multiple_of(total.div_ceil(100)) {
            interrupt.report_progress(Some(format!("{done} of {total} shapes are drawn")));
        }
        let Some(Outline { path, stroke_width, round_ends }) = outline else {
            continue;
        };
        let mut paint = Paint::default();
        paint.set_color(colour(ink));
        match stroke_width {
            Some(width) => {
                let line_cap = if round_ends { LineCap::Round } else { LineCap::Butt };
                let stroke = Stroke { width, line_cap, ..Stroke::default() };
                pixmap.stroke_path(&path, &paint, &stroke, scale, None);
            }
            None => pixmap.fill_path(&path, &paint, FillRule::Winding, scale, None),
        }
    }
    interrupt.report_progress(None);
    Ok(pixmap)
}

/// Blends a field directly on to the picture. This fast path is for a field that matches the
/// picture pixel for pixel, and so needs no copy or resampling.
fn blend_field(pixmap: &mut Pixmap, field: &PixelField) {
    for (pixel, &over) in pixmap.data_mut().as_chunks_mut().0.iter_mut().zip(field.pixels()) {
        let [red, green, blue, opacity] = over.0;
        *pixel = match opacity {
            0 => *pixel,
            255 => over.0,
            _ => {
                Colour(*pixel).mixed(Colour([red, green, blue, 255]), f32::from(opacity) / 255.0).0
            }
        };
    }
}

pub(crate) fn pixel_size(view: &View) -> [u32; 2] {
    view.pixels().map(|side| side as u32)
}

/// Returns a field's rectangle in the picture, in points.
pub(crate) fn field_rect(field: &PixelField, view: &View) -> Rect {
    Rect::from_corners(view.to_picture(field.area().min), view.to_picture(field.area().max))
}

/// Converts a field to a pixmap with premultiplied alpha, or returns `None` for an invalid size.
pub(crate) fn field_image(field: &PixelField) -> Option<Pixmap> {
    let [columns, rows] = field.size();
    let mut image = Pixmap::new(columns as u32, rows as u32)?;
    for (pixel, &Colour([r, g, b, a])) in image.pixels_mut().iter_mut().zip(field.pixels()) {
        *pixel = ColorU8::from_rgba(r, g, b, a).premultiply();
    }
    Some(image)
}

fn colour(Colour([red, green, blue, opacity]): Colour) -> Color {
    Color::from_rgba8(red, green, blue, opacity)
}

#[cfg(test)]
mod tests {
    use biotope_engine::canvas::Palette;
    use biotope_engine::prelude::vec2;

    use super::*;

    /// The area that drawing covers, and its centre of mass, in pixels of a 200 × 200 picture.
    fn coverage(draw: impl Fn(&mut Canvas, Colour)) -> (f32, Vec2) {
        let mut palette = Palette::DARK;
        palette.background = Colour::hex(0);
        let mut canvas = Canvas::new(View::new(Vec2::ZERO, 1.0, vec2(200.0, 200.0)), palette);
        draw(&mut canvas, Colour::hex(0xff_ff_ff));
        let (_, bytes) = rasterize(&canvas).unwrap();
        let (mut area, mut moment) = (0.0, Vec2::ZERO);
        for (number, pixel) in bytes.chunks(4).enumerate() {
            let share = f32::from(pixel[0]) / 255.0;
            area += share;
            moment += share * (vec2((number % 200) as f32, (number / 200) as f32) + 0.5);
        }
        (area, moment / area)
    }

    #[test]
    fn shapes_have_their_closed_form_areas() {
        use std::f32::consts::PI;
        let cases = [
            (coverage(|c, ink| c.disc(Vec2::ZERO, 40.0, ink)), PI * 1600.0),
            (coverage(|c, ink| c.ring(Vec2::ZERO, 40.0, 4.0, ink)), PI * 320.0),
            (coverage(|c, ink| c.line(Vec2::ZERO, vec2(30.0, 40.0), 6.0, ink)), 300.0 + PI * 9.0),
            (coverage(|c, ink| c.dart(Vec2::ZERO, Vec2::ONE, 100.0, ink)), 2400.0),
            (coverage(|c, ink| c.hexagon(Vec2::ZERO, 100.0, ink)), 5000.0 * 3_f32.sqrt()),
            (
                coverage(|c, ink| c.tile(Rect::new(-50.0, -30.0, 50.0, 30.0), 25.0, ink)),
                3500.0 + PI * 625.0,
            ),
            (coverage(|c, ink| c.sector(Vec2::ZERO, Vec2::Y, 60.0, 4.0, ink)), 7200.0),
        ];
        for ((area, _), expected) in cases {
            assert!((area / expected - 1.0).abs() < 0.02, "{area} against {expected}");
        }
    }

    #[test]
    fn text_lies_to_the_side_of_its_aligned_end() {
        use biotope_engine::canvas::Align;
        let [left, centre, right] = [Align::Left, Align::Centre, Align::Right].map(|align| {
            coverage(|c, ink| c.text(Vec2::ZERO, align, 30.0, "HOH", ink)).1.x - 100.0
        });
        assert!(left > 25.0 && centre.abs() < 1.0 && (left + right).abs() < 1.0, "{left} {right}");
    }

    #[test]
    fn y_is_up_for_shapes_fields_and_labels() {
        let corner = Rect::new(20.0, 20.0, 60.0, 60.0);
        let field = |canvas: &mut Canvas, ink| {
            let mut field = PixelField::new(Rect::new(20.0, -20.0, 100.0, 60.0), 2, 2);
            field.pixels_mut()[0] = ink;
            canvas.field(field);
        };
        for (_, centre) in [
            coverage(|canvas, ink| canvas.rectangle(corner, ink)),
            coverage(|canvas, ink| canvas.label(corner.center(), "HOH", ink)),
            coverage(field),
        ] {
            assert!(centre.distance(vec2(140.0, 60.0)) < 1.0, "{centre}");
        }
    }
}
