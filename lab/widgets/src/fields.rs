//! Small shared widgets (checkbox, text field), and the formatting of names and numbers.

use egui::{Key, Response, Stroke, TextEdit, Ui, WidgetInfo, WidgetType};

/// Converts an identifier to a label in sentence case: `max_speed` becomes "Max speed".
pub fn title(name: &str) -> String {
    let mut letters =
        name.chars().map(|letter| if matches!(letter, '_' | '-') { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Returns the maximum height, in points, at which a drop-down list still fits above or below its
/// button.
pub fn list_height(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() / 2.0 - 60.0).max(60.0)
}

/// Shows a checkbox with an outline, which keeps it visible when it is unchecked.
pub fn checkbox(ui: &mut Ui, is_on: &mut bool, label: String) -> Response {
    let usual = ui.visuals().widgets.inactive.bg_stroke;
    ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, ui.visuals().weak_text_color());
    let response = ui.checkbox(is_on, label);
    ui.visuals_mut().widgets.inactive.bg_stroke = usual;
    response
}

/// Formats a number for a field, at `f32` precision. A non-integer longer than seven characters,
/// such as a drag or a parameter driver produces, is rounded to four significant digits.
pub fn number_text(number: f64) -> String {
    let exact = (number as f32).to_string();
    if exact.len() <= 7 || number.fract() == 0.0 {
        return exact;
    }
    format!("{number:.3e}").parse::<f32>().map_or(exact, |rounded| rounded.to_string())
}

/// Shows a single-line text field that leaves `spare` points of the row free. `label` identifies
/// the field and is its accessible name.
///
/// Returns the text when the user presses Enter or moves the focus away. Escape discards the edit.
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
