//! Chooses and lays out the control for a parameter: a checkbox, a drop-down list, a text field, or
//! a slider with a number field.

use biotope_core::params::{Kind, Spec, Value};
use egui::{Align, ComboBox, DragValue, Label, Layout, Response, Ui, WidgetInfo, WidgetType, vec2};

use crate::fields::{checkbox, list_height, number_text, text_field, title};
use crate::{number_field, slider, touch};

/// The height of a parameter's row, in points.
pub const ROW_HEIGHT: f32 = 24.0;

/// The minimum width of a number field, in points.
pub const NUMBER_WIDTH: f32 = 62.0;

/// The default width of the name at the left of a row, in points.
const NAME_WIDTH: f32 = 96.0;
/// The width allowed for each character in a number field, in points.
const DIGIT_WIDTH: f32 = 8.25;

/// Shows a row with a parameter's control, and its description as a tooltip.
///
/// Returns the new value if the user changed it. A typed value may be out of range, so validate the
/// result with [`Spec::accept`].
pub fn param_row(ui: &mut Ui, spec: &Spec, value: &Value) -> Option<Value> {
    let mut edited = value.clone();
    ui.push_id(&*spec.name, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal(|ui| control(ui, spec, &mut edited)).inner.on_hover_text(&*spec.doc);
    });
    (edited != *value).then_some(edited)
}

/// Shows the control that suits a parameter's kind, filling the available width, and edits `value`
/// in place. Returns the response to attach a tooltip to.
pub fn control(ui: &mut Ui, spec: &Spec, value: &mut Value) -> Response {
    let label = title(&spec.name);
    match (spec.kind, &mut *value) {
        (_, Value::Bool(is_on)) => checkbox(ui, is_on, label),
        (Kind::Choice, Value::Text(chosen)) => {
            let label_of = |choice: &str| match spec.labels.iter().find(|(name, _)| name == choice)
            {
                Some((_, label)) => label.to_string(),
                None => title(choice),
            };
            let name = name_cell(ui, &label);
            let menu = ComboBox::from_id_salt("choice")
                .width(ui.available_width())
                .height(list_height(ui))
                .truncate()
                .selected_text(label_of(chosen));
            let menu = menu.show_ui(ui, |ui| {
                for choice in &spec.choices {
                    ui.selectable_value(chosen, choice.to_string(), label_of(choice));
                }
            });
            menu.response.widget_info(|| {
                WidgetInfo::labeled(WidgetType::ComboBox, true, format!("{label} value"))
            });
            name
        }
        (_, Value::Text(text)) => {
            let name = name_cell(ui, &label);
            let typed = text_field(ui, &format!("{label} value"), text, 0.0);
            *text = typed.unwrap_or_else(|| text.clone());
            name
        }
        _ => number(ui, spec, &label, value),
    }
}

/// Shows a slider with a number field beside it. Returns the slider's response.
fn number(ui: &mut Ui, spec: &Spec, title: &str, value: &mut Value) -> Response {
    let before = value.as_number().unwrap_or_default();
    let mut number = before;
    let format_number = |number: f64| match spec.kind {
        Kind::Int => format!("{number:.0}"),
        _ => number_text(number),
    };
    let width = NUMBER_WIDTH.max(format_number(before).len() as f32 * DIGIT_WIDTH + 4.0);
    let size = vec2((ui.available_width() - width - 4.0).max(0.0), ROW_HEIGHT);
    let bar = slider::show(ui, spec, title, size, &mut number);

    // The field may go beyond the slider's range. While it is dragged or has focus, it is clamped
    // to the limits; any other value is left for the caller to validate.
    let span = spec
        .slider
        .as_ref()
        .or(spec.limits.as_ref())
        .map_or(1.0, |range| range.end() - range.start());
    let speed = if spec.logarithmic { before.abs().max(1.0) / 100.0 } else { span / 400.0 };
    let field = DragValue::new(&mut number)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|number, _| format_number(number));
    ui.spacing_mut().button_padding.x = 2.0;
    let field = number_field(ui, width, spec.kind == Kind::Int, field);
    if !touch::may_adjust(ui, &field) {
        number = before;
    }
    field
        .widget_info(|| WidgetInfo::labeled(WidgetType::DragValue, true, format!("{title} value")));
    if let Some(limits) = spec.limits.as_ref().filter(|_| field.dragged() || field.has_focus()) {
        number = number.clamp(*limits.start(), *limits.end());
    }
    if number != before {
        *value = if spec.kind == Kind::Int && number.is_finite() {
            Value::Int(number.round() as i64)
        } else {
            Value::Float(number)
        };
    }
    bar
}

/// Shows a name in a cell of the default width at the left of a row, truncated to fit.
pub fn name_cell(ui: &mut Ui, name: &str) -> Response {
    name_cell_of(ui, name, NAME_WIDTH)
}

/// Shows a name in a cell `width` points wide at the left of a row, truncated to fit.
pub fn name_cell_of(ui: &mut Ui, name: &str, width: f32) -> Response {
    let cell = ui.allocate_ui_with_layout(
        vec2(width, ROW_HEIGHT),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_width(width);
            ui.add_space(8.0);
            ui.add(Label::new(name).truncate())
        },
    );
    cell.inner
}
