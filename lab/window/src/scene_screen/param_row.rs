//! A parameter's row in the inspector: its control, and the buttons that drive and reset it.

use biotope_engine::params::{Control, Driver, Spec, Value};
use biotope_widgets::{NUMBER_WIDTH, ROW_HEIGHT, control, name_cell};
use egui::{Align, Layout, Ui, vec2};

use super::{bits, driver_row};
use crate::icons::{self, Icon};

const BUTTON_WIDTH: f32 = 24.0;

/// A change that the user made in a parameter's row.
pub(super) enum Edit {
    Value(Value),
    Driver(Option<Driver>),
    Scale(f64),
}

/// Shows the row, and any extra rows under it. Returns the user's change, if any.
pub(super) fn show(
    ui: &mut Ui,
    spec: &Spec,
    value: &Value,
    driver: Option<Driver>,
) -> Option<Edit> {
    let rows = ui.push_id(spec.name.clone(), |ui| {
        let edit = ui.horizontal(|ui| row(ui, spec, value, driver)).inner;
        let changed = driver.and_then(|driver| driver_row::show(ui, spec, driver));
        let further = match (spec.control, value) {
            (Control::Bits, &Value::Int(number)) => {
                let switched = ui.horizontal(|ui| bits::show(ui, number)).inner;
                switched.map(|number| Edit::Value(number.into()))
            }
            (Control::Doubling, _) => ui.horizontal(doubling).inner,
            _ => None,
        };
        edit.or(changed.map(|driver| Edit::Driver(Some(driver)))).or(further)
    });
    rows.inner
}

fn doubling(ui: &mut Ui) -> Option<Edit> {
    ui.spacing_mut().item_spacing.x = 4.0;
    name_cell(ui, "");
    let buttons = [("Halve", "−", 0.5), ("Double", "+", 2.0)].map(|(label, key, factor)| {
        ui.button(label).on_hover_text(format!("Key: {key}")).clicked().then_some(factor)
    });
    buttons[0].or(buttons[1]).map(Edit::Scale)
}

fn row(ui: &mut Ui, spec: &Spec, value: &Value, driver: Option<Driver>) -> Option<Edit> {
    ui.spacing_mut().item_spacing.x = 4.0;
    let width = (ui.available_width() - 2.0 * BUTTON_WIDTH - 4.0).max(NUMBER_WIDTH + 20.0);
    let mut edited = value.clone();
    let layout = Layout::left_to_right(Align::Center);
    let control = ui.allocate_ui_with_layout(vec2(width, ROW_HEIGHT), layout, |ui| {
        ui.set_width(width);
        control(ui, spec, &mut edited)
    });
    control.inner.on_hover_ui(|ui| tooltip(ui, spec));
    let mut edit = (edited != *value).then_some(Edit::Value(edited));

    ui.spacing_mut().item_spacing.x = 0.0;
    if spec.can_be_driven() {
        let label = match driver {
            Some(_) => format!("Stop driving {}", spec.name),
            None => format!("Drive {} with a sine or noise", spec.name),
        };
        if icons::switch(ui, Icon::Wave, &label, driver.is_some()).clicked() {
            edit =
                Some(Edit::Driver(driver.is_none().then(|| driver_row::first_driver(spec, value))));
        }
    } else {
        ui.add_space(BUTTON_WIDTH);
    }
    let label = format!("Reset {} to {}", spec.name, spec.default);
    if (driver.is_some() || *value != spec.default)
        && icons::quiet_button(ui, Icon::Reset, &label, "").clicked()
    {
        edit = Some(Edit::Value(spec.default.clone()));
    }
    edit
}

fn tooltip(ui: &mut Ui, spec: &Spec) {
    ui.label(spec.doc.clone());
    let restart = if spec.live { "" } else { " A change starts a new run." };
    ui.weak(format!("{} is {}; default {}.{restart}", spec.name, spec.allowed(), spec.default));
}
