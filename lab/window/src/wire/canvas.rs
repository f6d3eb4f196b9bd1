//! The serialisable form of a [`Canvas`], for sending between the page and a Web Worker.

use biotope_engine::canvas::{Canvas, Colour, Label, Palette, PixelField, Shape, View};
use biotope_engine::prelude::Rect;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub(crate) struct PortableCanvas {
    view: View,
    palette: Palette,
    /// Each pixel field's area, size, smoothing flag and RGBA pixels.
    fields: Vec<(Rect, [usize; 2], bool, ByteBuf)>,
    shapes: Vec<Shape>,
    labels: Vec<Label>,
}

impl PortableCanvas {
    /// Copies `canvas`, with its shapes only if `has_shapes`. Shapes are slow to send and only a
    /// recording needs them, since the screen is painted from instances.
    pub fn new(canvas: &Canvas, has_shapes: bool) -> Self {
        let field = |field: &PixelField| {
            let bytes = Vec::from_iter(field.pixels().iter().map(|pixel| pixel.0)).into_flattened();
            (field.area(), field.size(), field.is_smooth(), ByteBuf::from(bytes))
        };
        Self {
            view: canvas.view(),
            palette: canvas.palette(),
            fields: canvas.fields().iter().map(field).collect(),
            shapes: if has_shapes { canvas.shapes().to_vec() } else { Vec::new() },
            labels: canvas.labels().to_vec(),
        }
    }

    pub fn into_canvas(self) -> Canvas {
        let mut canvas = Canvas::new(self.view, self.palette);
        for (area, [columns, rows], is_smooth, bytes) in self.fields {
            let mut field = PixelField::new(area, columns, rows).smoothed(is_smooth);
            let pairs = field.pixels_mut().iter_mut().zip(bytes.as_chunks().0);
            pairs.for_each(|(pixel, &channels)| *pixel = Colour(channels));
            canvas.field(field);
        }
        canvas.extend(self.shapes, self.labels);
        canvas
    }
}
