//! Paints a [`Canvas`] in egui: its pixel fields as textures, its shapes through a paint callback,
//! and its labels as text.

use std::sync::{Arc, Weak};

use biotope_engine::canvas::{Align, Canvas, PixelField, View};
use biotope_engine::prelude::Vec2;
use egui::{
    Align2, Color32, ColorImage, FontId, PaintCallback, Pos2, Rect, TextureHandle, TextureOptions,
    Ui, pos2,
};

use crate::gpu::{Instance, Shapes};
use crate::theme;

/// Paints canvases, and caches their textures between frames.
#[derive(Default)]
pub(crate) struct Picture {
    /// A texture for each pixel field.
    textures: Vec<TextureHandle>,
    /// The canvas from which the textures were uploaded.
    uploaded: Weak<Canvas>,
}

impl Picture {
    /// Paints `canvas` in `stage`. `view` may be newer than the canvas's own, so that panning and
    /// zooming never wait for the run.
    pub fn paint(
        &mut self,
        ui: &Ui,
        stage: Rect,
        view: View,
        canvas: &Arc<Canvas>,
        instances: &Arc<Vec<Instance>>,
    ) {
        let (painter, fields) = (ui.painter_at(stage), canvas.fields());
        let view = view.measured_from(canvas.view().origin());
        let place =
            |position: Vec2| -> Pos2 { stage.min + view.to_picture(position).to_array().into() };
        if self.uploaded.as_ptr() != Arc::as_ptr(canvas) {
            self.uploaded = Arc::downgrade(canvas);
            self.upload(ui, fields);
        }
        for (field, texture) in fields.iter().zip(&self.textures) {
            let area = Rect::from_two_pos(place(field.area().min), place(field.area().max));
            painter.image(
                texture.id(),
                area,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        let shapes = Shapes { view, instances: instances.clone() };
        painter.add(PaintCallback { rect: stage, callback: Arc::new(shapes) });
        for label in canvas.labels() {
            let font = FontId::proportional(label.size);
            let anchor = match label.align {
                Align::Left => Align2::LEFT_CENTER,
                Align::Centre => Align2::CENTER_CENTER,
                Align::Right => Align2::RIGHT_CENTER,
            };
            painter.text(
                place(label.centre),
                anchor,
                &label.text,
                font,
                theme::colour(label.colour),
            );
        }
    }

    fn upload(&mut self, ui: &Ui, fields: &[PixelField]) {
        self.textures.truncate(fields.len());
        for (number, field) in fields.iter().enumerate() {
            let image = ColorImage::new(
                field.size(),
                field.pixels().iter().copied().map(theme::colour).collect(),
            );
            let options =
                if field.is_smooth() { TextureOptions::LINEAR } else { TextureOptions::NEAREST };
            match self.textures.get_mut(number) {
                Some(texture) => texture.set(image, options),
                None => self.textures.push(ui.ctx().load_texture("field", image, options)),
            }
        }
    }
}
