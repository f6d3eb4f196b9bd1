//! The inspector panel: the scene's note and rule, presets, parameters, overlays, seed and input.

use biotope_engine::params::{Control, Spec};
use egui::{CollapsingHeader, ComboBox, Label, RichText, Ui};

use super::param_row::{self, Edit};
use super::presets::Presets;
use super::{editor, lesson, library, main_parameters, note};
use crate::action::Action;
use crate::editing::Editing;
use crate::file_request::FileRequest;
use crate::gesture::{Gesture, Need};
use crate::icons::{self, Icon};
use crate::notices::Notice;
use crate::runner::PICTURE_SIDES;
use crate::session::Session;
use crate::{theme, widgets};

/// The minimum width of a column of parameters under the editor, in points.
const MIN_COLUMN_WIDTH: f32 = 270.0;

pub(super) fn show(
    ui: &mut Ui,
    session: &mut Session,
    presets: &mut Presets,
    actions: &mut Vec<Action>,
) {
    let scene = session.scene().clone();
    lesson::show(ui, session, actions);
    let about = &scene.description;
    if [&*about.look_for, &about.try_this, &about.credit] != [""; 3] {
        section(ui, "What you see", |ui| note::what_you_see(ui, &scene));
    }
    let main = main_parameters::of(session.setup());
    if !main.is_empty() {
        section(ui, "Main parameters", |ui| params(ui, session, &main));
    }
    section(ui, "Presets", |ui| presets.show(ui, session, actions));
    if !scene.description.rule.is_empty() {
        section(ui, "The rule", |ui| note::rule(ui, session));
    }
    let mut groups: Vec<&str> = Vec::new();
    for spec in scene.specs() {
        if !groups.contains(&&*spec.group) {
            groups.push(&spec.group);
        }
    }
    for group in groups {
        let is_listed = |index: &usize| {
            scene.specs()[*index].group == group
                && session.setup().matters(*index)
                && !main.contains(index)
        };
        let listed = Vec::from_iter((0..scene.specs().len()).filter(is_listed));
        if !listed.is_empty() {
            section(ui, group, |ui| params(ui, session, &listed));
        }
    }
    if scene.overlays().next().is_some() {
        section(ui, "Overlays", |ui| overlays(ui, session));
    }
    section(ui, "Start", |ui| {
        seed(ui, session);
        input(ui, session, actions);
        data(ui, session, actions);
    });
    section(ui, "Export", |ui| {
        ui.horizontal(|ui| picture_side(ui, &mut session.picture.side));
    });
}

/// Shows the main parameters and the data files in columns, under the editor of a model whose
/// inspector is closed. The last cell opens the inspector.
pub(super) fn summary(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let main = main_parameters::of(session.setup());
    let count = ((ui.available_width() / MIN_COLUMN_WIDTH) as usize).max(1);
    ui.columns(count, |columns| {
        for (cell, &index) in main.iter().enumerate() {
            params(&mut columns[cell % count], session, &[index]);
        }
        let more = columns[main.len() % count].horizontal(|ui| ui.button("All settings")).inner;
        let more = more
            .on_hover_text("Opens the inspector, with every parameter, preset and the seed. (I)");
        actions.extend(more.clicked().then_some(Action::ToggleInspector));
    });
    data(ui, session, actions);
}

fn params(ui: &mut Ui, session: &mut Session, indices: &[usize]) {
    let scene = session.scene().clone();
    indices.iter().for_each(|&index| param(ui, session, index, &scene.specs()[index]));
}

fn param(ui: &mut Ui, session: &mut Session, index: usize, spec: &Spec) {
    if spec.control == Control::Editor {
        return editor::show(ui, session, index, spec);
    }
    let mut sliders = session.frame().into_iter().flat_map(|frame| &frame.panel.sliders);
    let mut spec = spec.clone();
    spec.slider = sliders
        .find(|(name, _)| *name == spec.name)
        .map(|(_, range)| range.clone())
        .or(spec.slider);
    let (setup, value) = (session.setup(), session.value(index));
    let edit = if session.scene().is_library(&spec.name) {
        let picked =
            library::show(ui, &spec.name, &Vec::from_iter(setup.library()), &value.to_string());
        picked.map(|name| Edit::Value(name.into()))
    } else {
        param_row::show(ui, &spec, value, setup.drivers()[index])
    };
    match edit {
        Some(Edit::Value(value)) => session.set(index, value),
        Some(Edit::Driver(driver)) => session.drive(index, driver),
        Some(Edit::Scale(factor)) => Editing::Scale(factor).apply(session),
        None => {}
    }
}

fn section(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    let heading = RichText::new(title).font(theme::bold(12.5)).strong();
    CollapsingHeader::new(heading).default_open(true).icon(chevron).show_unindented(ui, |ui| {
        content(ui);
        ui.add_space(5.0);
    });
}

fn chevron(ui: &mut Ui, openness: f32, response: &egui::Response) {
    let turn = egui::emath::Rot2::from_angle(openness * std::f32::consts::FRAC_PI_2);
    let corner = |(x, y): (f32, f32)| response.rect.center() + turn * egui::vec2(x, y);
    let corners = [(-1.8, -3.6), (1.8, 0.0), (-1.8, 3.6)].map(corner);
    ui.painter().line(corners.to_vec(), (1.4, ui.visuals().weak_text_color()));
}

fn overlays(ui: &mut Ui, session: &mut Session) {
    ui.horizontal_wrapped(|ui| {
        for overlay in session.scene().clone().overlays() {
            let mut is_on = session.look.overlays.contains(&overlay.name);
            if widgets::checkbox(ui, &mut is_on, widgets::title(&overlay.name))
                .on_hover_text(overlay.doc.clone())
                .changed()
            {
                session.look.overlays.retain(|name| *name != overlay.name);
                session.look.overlays.extend(is_on.then_some(overlay.name.clone()));
            }
        }
    });
}

fn picture_side(ui: &mut Ui, chosen: &mut u32) {
    biotope_widgets::name_cell(ui, "Picture size")
        .on_hover_text("The longer side of an exported picture.");
    let name = |side: u32| format!("{} pixels", widgets::grouped(side));
    ComboBox::from_id_salt("picture side").selected_text(name(*chosen)).show_ui(ui, |ui| {
        for &side in PICTURE_SIDES {
            ui.selectable_value(chosen, side, name(side));
        }
    });
}

fn seed(ui: &mut Ui, session: &mut Session) {
    let current = session.setup().seed;
    ui.horizontal(|ui| {
        biotope_widgets::name_cell(ui, "Seed").on_hover_text("The same seed gives the same run.");
        let typed = widgets::text_field(ui, "Seed value", &current.to_string(), 30.0);
        let typed = typed.and_then(|text| {
            let complain = |_: &_| {
                let reason =
                    format!("A seed is a whole number, such as 7, and “{text}” is not one.");
                session.lab().sender.notify(Notice::error(reason));
            };
            text.trim().parse::<u64>().inspect_err(complain).ok()
        });
        let roll = icons::quiet_button(ui, Icon::Dice, "New seed", "").clicked();
        let rolled = || {
            rand::TryRng::try_next_u32(&mut rand::rngs::SysRng)
                .map_or(current.wrapping_add(1), |bits| u64::from(bits % 1_000_000))
        };
        if let Some(seed) = typed.or_else(|| roll.then(rolled)).filter(|&seed| seed != current) {
            session.set_seed(seed);
        }
    });
}

/// Shows a row for each data file that a model reads, with a button to replace it.
fn data(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    for name in session.model.iter().flat_map(|model| &model.data.names) {
        ui.horizontal(|ui| {
            let hint = format!("The model reads {name}. Choose another file to take its place.");
            biotope_widgets::name_cell(ui, "Data").on_hover_text(&hint);
            let button = egui::Button::new(name).truncate();
            let is_clicked = ui.add(button).needing(Need::FilePicker).on_hover_text(hint).clicked();
            actions.extend(is_clicked.then_some(Action::Ask(FileRequest::Input)));
        });
    }
}

fn input(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let kinds: Vec<&str> =
        session.scene().readers().iter().map(|reader| reader.description).collect();
    if kinds.is_empty() {
        return;
    }
    let description = kinds.join(", or ");
    ui.horizontal(|ui| {
        let invitation = if crate::display::takes_drops() {
            " You can also drop a file on the window."
        } else {
            ""
        };
        let hint = format!("This scene reads {description}.{invitation}");
        biotope_widgets::name_cell(ui, "Input").on_hover_text(&hint);
        match session.setup().input().map(|file| file.base_name().to_owned()) {
            Some(name) => {
                ui.add_sized([ui.available_width() - 30.0, 24.0], Label::new(name).truncate());
                if icons::quiet_button(ui, Icon::Close, "Go without the input", "").clicked() {
                    session.rearrange(|setup| {
                        setup.clear_input();
                    });
                }
            }
            None => actions.extend(
                ui.button("Choose a file")
                    .needing(Need::FilePicker)
                    .on_hover_text(hint)
                    .clicked()
                    .then_some(Action::Ask(FileRequest::Input)),
            ),
        }
    });
}
