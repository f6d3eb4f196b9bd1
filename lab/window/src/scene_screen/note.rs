//! The inspector's descriptive sections: the scene's note and its rule.

use biotope_engine::Scene;
use egui::text::{CCursor, LayoutJob, TextFormat};
use egui::{FontId, Frame, Margin, RichText, Sense, Ui, WidgetInfo, WidgetType, vec2};

use crate::session::Session;
use crate::widgets;

/// The indentation for each leading space of a rule's line, in points.
const INDENT: f32 = 6.0;

/// The hanging indent of a wrapped line, in points.
const OVERHANG: f32 = 20.0;

pub(super) fn what_you_see(ui: &mut Ui, scene: &Scene) {
    let advice = RichText::new(format!("Try: {}", scene.description.try_this)).size(12.5);
    let parts = [
        (&*scene.description.look_for, RichText::new(&*scene.description.look_for).size(12.5)),
        (&*scene.description.try_this, advice.color(ui.visuals().hyperlink_color)),
        (&*scene.description.credit, RichText::new(&*scene.description.credit).small().weak()),
    ];
    parts.into_iter().filter(|(own, _)| !own.is_empty()).for_each(|(_, text)| _ = ui.label(text));
}

pub(super) fn rule(ui: &mut Ui, session: &Session) {
    let frame = Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(6);
    frame.inner_margin(Margin::symmetric(8, 6)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        session.scene().rule_lines().for_each(|pieces| line(ui, session, pieces));
    });
}

/// Shows one line of the rule. Parameters are highlighted, with their value and meaning as a
/// tooltip.
fn line(ui: &mut Ui, session: &Session, mut pieces: Vec<(&str, Option<usize>)>) {
    let spaces = pieces
        .first_mut()
        .map_or(0, |(text, _)| std::mem::replace(text, text.trim_start()).len() - text.len());
    let indent = spaces as f32 * INDENT + OVERHANG;
    let (mut job, mut params) = (LayoutJob::default(), Vec::new());
    job.wrap.max_width = ui.available_width() - indent;
    for (text, param) in pieces.into_iter().filter(|(text, _)| !text.is_empty()) {
        let colour = param.map_or(ui.visuals().text_color(), |_| ui.visuals().warn_fg_color);
        let start = job.text.chars().count();
        params.extend(param.map(|index| (start..start + text.chars().count(), index)));
        let lead = if start == 0 { -OVERHANG } else { 0.0 };
        job.append(text, lead, TextFormat::simple(FontId::proportional(12.0), colour));
    }
    let galley = ui.painter().layout_job(job);
    let size = vec2(ui.available_width(), galley.size().y);
    let (area, response) = ui.allocate_exact_size(size, Sense::hover());
    let label = || format!("Rule: {}", galley.text());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, label()));
    let corner = area.min + vec2(indent, 0.0);
    let pointed = response.hover_pos().map(|place| galley.cursor_from_pos(place - corner));
    let is_pointed = |span: &std::ops::Range<usize>| {
        pointed.is_some_and(|at| {
            (CCursor::new(span.start).index..CCursor::new(span.end).index).contains(&at.index)
        })
    };
    if let Some(&(_, index)) = params.iter().find(|(span, _)| is_pointed(span)) {
        let (spec, value) = (&session.scene().specs()[index], session.value(index));
        let value = value.as_number().map_or_else(|| value.to_string(), widgets::number_text);
        response.on_hover_text_at_pointer(format!(
            "{} = {value} {}\n{}",
            spec.name, spec.unit, spec.doc
        ));
    }
    ui.painter().galley(corner, galley, ui.visuals().text_color());
}
