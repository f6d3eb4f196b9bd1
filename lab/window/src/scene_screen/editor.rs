//! A text that acts as it is typed, and shows where it is wrong.

use std::ops::Range;

use biotope_engine::params::Spec;
use biotope_engine::{Error, Location, Scene};
use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, RichText, TextBuffer, TextEdit, Ui, WidgetInfo, WidgetType};

use crate::session::Session;
use crate::{theme, widgets};

pub(super) fn show(ui: &mut Ui, session: &mut Session, index: usize, spec: &Spec) {
    let (title, red) = (widgets::title(spec.name), theme::colour(theme::palette_of(ui).red));
    let draft = session.draft(index);
    let mut text =
        draft.map_or_else(|| session.value(index).to_string(), |draft| draft.text.clone());
    let mistake = draft.and_then(|draft| draft.mistake.clone());
    let scene = session.scene().clone();
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let (text, plain) =
            (text.as_str(), TextFormat::simple(FontId::monospace(13.0), ui.visuals().text_color()));
        let span = mistake.as_ref().and_then(|mistake| span_of(mistake, &scene, spec, text));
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
        biotope_widgets::name_cell_of(ui, &title, 52.0).on_hover_text(spec.doc);
        let field = TextEdit::multiline(&mut text).id_salt(spec.name).font(FontId::monospace(13.0));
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
        let message = mistake.to_string();
        let message = message
            .strip_prefix(spec.name)
            .map_or(&message[..], |rest| rest.trim_start_matches([':', ' ']));
        ui.label(RichText::new(message).size(12.0).color(red));
    }
    if row.inner.changed() {
        session.type_in(index, text);
        ui.ctx().request_repaint();
    }
}

/// The bytes to mark in `text`, which may have been typed in since `mistake` was found.
fn span_of(mistake: &Error, scene: &Scene, spec: &Spec, text: &str) -> Option<Range<usize>> {
    #[allow(
        deprecated,
        reason = "a scene that only `checks` its text has the place in the message"
    )]
    let by_message = || mistake.letter_in(text).map(|start| Location::new(text, start..start + 1));
    let found = scene.diagnose(spec.name, text).map(|found| found.location);
    found.or_else(by_message).map(|location| location.span)
}

#[cfg(test)]
mod tests {
    use biotope_engine::prelude::*;

    use super::*;

    #[derive(Resource, Params, Clone)]
    struct Source {
        /// A text.
        #[param(default = String::new(), editor)]
        text: String,
    }

    #[test]
    #[allow(deprecated)]
    fn a_place_that_is_only_in_the_message_is_still_marked() {
        let scene = Scene::new("old", "Old", "It checks its text.").params(Source::default());
        let mistake = Error::Input("no arrows".to_owned()).at_letter("a→b", 1).at("text");
        assert_eq!(span_of(&mistake, &scene, &scene.specs()[0], "a→b"), Some(1..4));
    }
}
