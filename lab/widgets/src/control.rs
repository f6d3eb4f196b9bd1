//! One parameter's control.

use biotope_core::params::{Kind, Spec, Value};
use egui::{Align, ComboBox, DragValue, Label, Layout, Response, Ui, WidgetInfo, WidgetType, vec2};

use crate::fields::{checkbox, list_height, number_text, text_field, title};
use crate::{number_field, slider, touch};

/// A row's height, in points.
pub const ROW_HEIGHT: f32 = 24.0;

/// The least width of a number's field, in points.
pub const NUMBER_WIDTH: f32 = 62.0;

const NAME_WIDTH: f32 = 96.0;
const DIGIT_WIDTH: f32 = 8.25;

/// A row with a parameter's control, and its description as a tooltip. Returns the value if the user
/// has changed it. One that was typed may be out of range, so pass it through [`Spec::accept`].
pub fn param_row(ui: &mut Ui, spec: &Spec, value: &Value) -> Option<Value> {
    let mut edited = value.clone();
    ui.push_id(&*spec.name, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal(|ui| control(ui, spec, &mut edited)).inner.on_hover_text(&*spec.doc);
    });
    (edited != *value).then_some(edited)
}

/// The control that suits a parameter, across the available width. Returns the part that a tooltip
/// belongs to.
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

fn number(ui: &mut Ui, spec: &Spec, title: &str, value: &mut Value) -> Response {
    let before = value.as_number().unwrap_or_default();
    let mut number = before;
    let spelled = |number: f64| match spec.kind {
        Kind::Int => format!("{number:.0}"),
        _ => number_text(number),
    };
    let width = NUMBER_WIDTH.max(spelled(before).len() as f32 * DIGIT_WIDTH + 4.0);
    let size = vec2((ui.available_width() - width - 4.0).max(0.0), ROW_HEIGHT);
    let bar = slider::show(ui, spec, title, size, &mut number);

    // A typed value may go beyond the slider. One beyond the limits is refused with a message.
    let span = spec
        .slider
        .as_ref()
        .or(spec.limits.as_ref())
        .map_or(1.0, |range| range.end() - range.start());
    let speed = if spec.logarithmic { before.abs().max(1.0) / 100.0 } else { span / 400.0 };
    let field = DragValue::new(&mut number)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|number, _| spelled(number));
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

/// A name at the left of a row.
pub fn name_cell(ui: &mut Ui, name: &str) -> Response {
    name_cell_of(ui, name, NAME_WIDTH)
}

/// The same, `width` points wide.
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
