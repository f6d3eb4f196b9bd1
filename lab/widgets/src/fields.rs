//! Names, checkboxes and text fields.

use egui::{Key, Response, Stroke, TextEdit, Ui, WidgetInfo, WidgetType};

/// A name as people write it: `max_speed` becomes "Max speed".
pub fn title(name: &str) -> String {
    let mut letters =
        name.chars().map(|letter| if matches!(letter, '_' | '-') { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The most height, in points, that a drop-down list can have and fit above or below its button.
pub fn list_height(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() / 2.0 - 60.0).max(60.0)
}

/// A checkbox with an outline, so that it shows when it is empty.
pub fn checkbox(ui: &mut Ui, is_on: &mut bool, label: String) -> Response {
    let usual = ui.visuals().widgets.inactive.bg_stroke;
    ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, ui.visuals().weak_text_color());
    let response = ui.checkbox(is_on, label);
    ui.visuals_mut().widgets.inactive.bg_stroke = usual;
    response
}

/// A number for a field, without the long tail that a driver or a drag leaves.
pub fn number_text(number: f64) -> String {
    let exact = (number as f32).to_string();
    if exact.len() <= 7 || number.fract() == 0.0 {
        return exact;
    }
    format!("{number:.3e}").parse::<f32>().map_or(exact, |rounded| rounded.to_string())
}

/// A field that leaves `spare` points of the row free. Returns what was typed, once the user has
/// pressed Enter or gone elsewhere.
pub fn text_field(ui: &mut Ui, label: &str, current: &str, spare: f32) -> Option<String> {
    let id = ui.id().with(label);
    let draft: Option<String> = ui.data_mut(|data| data.remove_temp(id));
    let mut text = draft.unwrap_or_else(|| current.to_owned());
    let field = TextEdit::singleline(&mut text).margin(4);
    let field = ui.add(field.desired_width(ui.available_width() - spare));
    field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, label));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (field.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}
