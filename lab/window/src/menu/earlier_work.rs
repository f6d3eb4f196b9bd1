//! The autosaves that can be taken up.

use std::path::Path;

use biotope_engine::Catalog;
use egui::{Button, Popup, RichText, Ui};

use super::cards::{self, CARD_WIDTH};
use crate::action::Action;
use crate::autosave::{AutosaveFile, TypedModel};
use crate::icons::{self, Icon};
use crate::widgets;

const WIDTH: f32 = CARD_WIDTH * 1.15;

pub(super) fn runs(
    ui: &mut Ui,
    autosaves: &[AutosaveFile],
    catalog: &Catalog,
    actions: &mut Vec<Action>,
) {
    cards::grid(ui, WIDTH, autosaves, |ui, file, width| {
        let scene = catalog.scene(&file.scene);
        let title = scene.as_ref().map_or(&*file.scene, |scene| scene.title());
        let label = format!("{title}, step {}", widgets::grouped(file.step));
        let is_wanted = entry(ui, width, [label, file.age()], &file.path, actions);
        actions.extend(is_wanted.then(|| Action::Recover(file.clone())));
    });
}

pub(super) fn models(ui: &mut Ui, models: &[TypedModel], actions: &mut Vec<Action>) {
    cards::grid(ui, WIDTH, models, |ui, model, width| {
        let is_wanted =
            entry(ui, width, [format!("{}.py", model.name), model.age()], &model.path, actions);
        actions.extend(is_wanted.then(|| Action::OpenTyped(model.clone())));
    });
}

/// Returns whether it was clicked.
fn entry(
    ui: &mut Ui,
    width: f32,
    [label, age]: [String; 2],
    path: &Path,
    actions: &mut Vec<Action>,
) -> bool {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let button = Button::new(label).right_text(RichText::new(age).size(11.0).weak()).truncate();
        let is_clicked = ui.add_sized([width - 24.0, 30.0], button).clicked();
        Popup::menu(&icons::quiet_button(ui, Icon::Close, "Discard", "")).show(|ui| {
            let is_sure = ui.button("Delete this autosave").clicked();
            actions.extend(is_sure.then(|| Action::Discard(path.to_owned())));
        });
        is_clicked
    });
    row.inner
}
