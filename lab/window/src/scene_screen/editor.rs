//! The inspector's editor for a text parameter, such as a grammar. The text is applied as it is
//! typed, and any mistake is highlighted. Models have their own editor, in `model`.

use std::ops::Range;

use biotope_engine::params::Spec;
use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, RichText, TextBuffer, TextEdit, Ui, WidgetInfo, WidgetType};

use crate::session::Session;
use crate::{theme, widgets};

pub(super) fn show(ui: &mut Ui, session: &mut Session, index: usize, spec: &Spec) {
    let (title, red) = (widgets::title(&spec.name), theme::colour(theme::palette_of(ui).red));
    let draft = session.draft(index);
    let mut text =
        draft.map_or_else(|| session.value(index).to_string(), |draft| draft.text.clone());
    let mistake = draft.and_then(|draft| draft.mistake.clone());
    let scene = session.scene().clone();
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let (text, plain) =
            (text.as_str(), TextFormat::simple(FontId::monospace(13.0), ui.visuals().text_color()));
        // The text may have changed since the mistake was found, so it is checked again.
        let found = mistake.as_ref().and_then(|_| scene.diagnose(&spec.name, text));
        let span = found.and_then(|error| Some(error.location()?.span.clone()));
        let Range { start, end } = span.unwrap_or(0..0);
        let marked =
            TextFormat { background: red, color: ui.visuals().extreme_bg_color, ..plain.clone() };
        let mut job = LayoutJob::default();
        for (part, format) in
            [(&text[..start], &plain), (&text[start..end], &marked), (&text[end..], &plain)]
        {
            job.append(part, 0.0, format.clone());
        }
        (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
        ui.painter().layout_job(job)
    };
    let row = ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        biotope_widgets::name_cell_of(ui, &title, 52.0).on_hover_text(&*spec.doc);
        let field =
            TextEdit::multiline(&mut text).id_salt(&*spec.name).font(FontId::monospace(13.0));
        ui.add(
            field
                .desired_rows(1)
                .desired_width(ui.available_width())
                .margin(4)
                .layouter(&mut layouter),
        )
    });
    row.inner
        .widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, format!("{title} value")));
    if let Some(mistake) = mistake {
        let message = scene.diagnose(&spec.name, &text).unwrap_or(mistake).to_string();
        ui.label(RichText::new(message).size(12.0).color(red));
    }
    if row.inner.changed() {
        session.type_in(index, text);
        ui.ctx().request_repaint();
    }
}
