//! The sweep panel's form, whose fields correspond to the flags of `biotope sweep`.

use biotope_engine::canvas::ticks;
use biotope_engine::params::{Kind, Spec};
use biotope_engine::{Error, Scene, Setup};
use biotope_experiments::Plan;
use biotope_widgets::number_field;
use egui::{ComboBox, DragValue, Label, TextEdit, Ui, WidgetInfo, WidgetType};

use crate::widgets;

/// Each flag of `biotope sweep` that an error may name, and the label of the corresponding field.
const FIELD_OF_FLAG: [(&str, &str); 5] = [
    ("--vary", "Vary"),
    ("--steps", "Steps"),
    ("--repeats", "Repeats"),
    ("--until", "Until"),
    ("--average-from", "Average over time"),
];

/// Formats a plan's error with the form's labels in place of the command line's flags.
pub(super) fn with_field_labels(error: &Error) -> String {
    FIELD_OF_FLAG.iter().fold(error.to_string(), |text, (flag, label)| text.replace(flag, label))
}

#[derive(Default, Clone, PartialEq)]
pub(super) struct Form {
    /// Each axis's parameter, and its values as `--vary` takes them.
    axes: [(Option<usize>, String); 2],
    repeats: u64,
    steps: u64,
    until: String,
    average_from: Option<u64>,
}

impl Form {
    /// Creates a form for a quick default sweep, preferably of the first live number over its
    /// slider.
    pub fn new(setup: &Setup) -> Self {
        let (scene, mut form) = (setup.scene(), Self { repeats: 5, ..Self::default() });
        let specs = scene.specs().iter().enumerate().filter(|&(index, _)| setup.matters(index));
        let first = specs.min_by_key(|(_, spec)| (!spec.can_be_driven(), spec.kind != Kind::Float));
        form.axes[0] = first
            .map_or_else(Default::default, |(index, _)| (Some(index), suggestion(setup, index)));
        form.steps = (scene.steps_per_second() * 5.0) as u64;
        form
    }

    pub fn plan(&self, scene: &Scene) -> Plan {
        let axis = |(index, values): &(Option<usize>, String)| {
            Some(format!("{}={values}", scene.specs()[(*index)?].name))
        };
        let mut plan = Plan::default();
        plan.vary = self.axes.iter().filter_map(axis).collect();
        plan.until.extend(Some(self.until.trim().to_owned()).filter(|text| !text.is_empty()));
        (plan.repeats, plan.steps, plan.average_from) =
            (self.repeats, self.steps, self.average_from);
        plan
    }

    pub fn show(&mut self, ui: &mut Ui, setup: &Setup) {
        let specs = setup.scene().specs();
        let name = |index: Option<usize>| {
            index.map_or("Nothing".to_owned(), |index| widgets::title(&specs[index].name))
        };
        for (label, (chosen, values)) in ["Vary", "And"].into_iter().zip(&mut self.axes) {
            row(ui, label, |ui| {
                let before = *chosen;
                let list = ComboBox::from_id_salt(label).width(132.0).truncate();
                let list = list.height(widgets::list_height(ui));
                let list = list.selected_text(name(*chosen)).show_ui(ui, |ui| {
                    let offered = (0..specs.len()).filter(|&index| setup.matters(index)).map(Some);
                    [None]
                        .into_iter()
                        .chain(offered)
                        .for_each(|index| _ = ui.selectable_value(chosen, index, name(index)));
                });
                list.response.widget_info(|| {
                    WidgetInfo::labeled(WidgetType::ComboBox, true, format!("{label} parameter"))
                });
                if let Some(index) = *chosen {
                    if before != *chosen {
                        *values = suggestion(setup, index);
                    }
                    field(ui, &format!("{label} values"), values, "a,b,c or FROM:TO:STEP");
                }
            });
        }
        row(ui, "Steps", |ui| {
            let steps = DragValue::new(&mut self.steps).range(0..=Setup::MAX_STEPS).speed(5.0);
            number_field(ui, 64.0, true, steps).on_hover_text("The most steps of each run.");
            ui.label("Repeats");
            let repeats = DragValue::new(&mut self.repeats).range(1..=100_000).speed(0.1);
            number_field(ui, 40.0, true, repeats)
                .on_hover_text("Runs of each value, with different seeds.");
            ui.label("Until");
            field(ui, "Stop condition", &mut self.until, "METRIC>=X");
        });
        ui.horizontal(|ui| {
            let mut is_averaged = self.average_from.is_some();
            ui.checkbox(&mut is_averaged, "Average over time")
                .on_hover_text("Record each metric's mean and deviation over a run's later steps.");
            self.average_from = is_averaged.then(|| self.average_from.unwrap_or(self.steps / 2));
            if let Some(first) = &mut self.average_from {
                ui.label("from step");
                number_field(
                    ui,
                    64.0,
                    true,
                    DragValue::new(first).range(0..=self.steps).speed(5.0),
                );
            }
        });
    }
}

fn row(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let width = ui.add(Label::new(label)).rect.width();
        ui.add_space((38.0 - width).max(0.0));
        content(ui);
    });
}

fn field(ui: &mut Ui, label: &str, text: &mut String, hint: &str) {
    let field =
        ui.add(TextEdit::singleline(text).hint_text(hint).margin(4).desired_width(f32::INFINITY));
    field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, label));
    field.on_hover_text(hint);
}

/// Suggests values for a parameter, in the syntax of `--vary`: about ten round values over a
/// number's slider, all choices, the first items of a library, or else the current value.
fn suggestion(setup: &Setup, index: usize) -> String {
    let spec = &setup.scene().specs()[index];
    let quoted = |text: &str| {
        if text.contains([',', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.to_owned()
        }
    };
    match spec.kind {
        Kind::Bool => "false,true".to_owned(),
        Kind::Choice => spec.choices.join(","),
        Kind::Int | Kind::Float => numbers(spec),
        _ if setup.scene().is_library(&spec.name) => {
            Vec::from_iter(setup.library().take(8).map(|item| quoted(&item.name))).join(",")
        }
        _ => quoted(&setup.values()[index].to_string()),
    }
}

fn numbers(spec: &Spec) -> String {
    let (low, high) = spec.slider.clone().or(spec.limits.clone()).unwrap_or(0.0..=1.0).into_inner();
    let text = |number: f64| (number as f32).to_string();
    if spec.logarithmic && low > 0.0 {
        let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let factors: &[f64] = if high / low > 2_000.0 { &[1.0, 3.0] } else { &[1.0, 2.0, 5.0] };
        let values = decades.flat_map(|power| factors.iter().map(move |n| n * 10_f64.powi(power)));
        let values =
            values.map(text).filter(|value| value.parse().is_ok_and(|n| (low..=high).contains(&n)));
        return Vec::from_iter(values).join(",");
    }
    let most = if spec.kind == Kind::Int { (high - low).min(14.0) } else { 14.0 };
    match ticks(low, high, most)[..] {
        ref all @ [first, second, ..] => {
            format!("{}:{}:{}", text(first), text(all[all.len() - 1]), text(second - first))
        }
        _ => spec.default.to_string(),
    }
}
