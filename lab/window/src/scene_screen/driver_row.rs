//! The row under a driven parameter, which edits the driver's wave, range and period.

use biotope_engine::params::{Driver, Kind, Spec, Value, Wave};
use egui::{DragValue, RichText, Ui, WidgetInfo, WidgetType};

use crate::widgets;

/// The default period, in steps: ten seconds at 60 steps per second.
const USUAL_PERIOD: f64 = 600.0;

/// Returns the default driver: a sine around the current value, with an amplitude of up to a
/// quarter of the slider's range.
pub(super) fn first_driver(spec: &Spec, value: &Value) -> Driver {
    let (low, high) = spec.slider.clone().or(spec.limits.clone()).unwrap_or(0.0..=1.0).into_inner();
    let (now, swing) = (value.as_number().unwrap_or(low), (high - low) / 4.0);
    let end = |value: f64| fitted(spec, value.clamp(low.min(now), high.max(now)));
    Driver::new(Wave::Sine, end(now - swing), end(now + swing), USUAL_PERIOD)
}

/// Rounds `number` if the parameter is an integer.
fn fitted(spec: &Spec, number: f64) -> f64 {
    if spec.kind == Kind::Int { number.round() } else { number }
}

/// Shows the row. Returns the new driver, if the user has changed it.
pub(super) fn show(ui: &mut Ui, spec: &Spec, driver: Driver) -> Option<Driver> {
    let mut edited = driver;
    let limits = spec.limits.clone().unwrap_or(0.0..=1.0);
    let span = spec
        .slider
        .as_ref()
        .map_or(limits.end() - limits.start(), |range| range.end() - range.start());
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 5.0;
        for (wave, name) in Wave::ALL {
            ui.selectable_value(
                &mut edited.wave,
                wave,
                RichText::new(widgets::title(name)).size(12.0),
            );
        }
        let fields = [
            ("", "from", &mut edited.from, limits.clone(), span / 400.0),
            ("to", "to", &mut edited.to, limits, span / 400.0),
            ("every", "period, in steps", &mut edited.period, Driver::PERIODS, 2.0),
        ];
        for (word, meaning, number, range, speed) in fields {
            ui.label(RichText::new(word).small().weak());
            let field =
                DragValue::new(number).range(range).speed(speed).update_while_editing(false);
            let field = field.custom_formatter(|number, _| widgets::number_text(number));
            let field = biotope_widgets::number_field(ui, 46.0, false, field);
            let label = format!("{} {meaning}", widgets::title(&spec.name));
            field.widget_info(|| WidgetInfo::labeled(WidgetType::DragValue, true, &label));
            field.on_hover_text(label);
        }
    });
    (edited.from, edited.to) = (fitted(spec, edited.from), fitted(spec, edited.to));
    (edited != driver).then_some(edited)
}
