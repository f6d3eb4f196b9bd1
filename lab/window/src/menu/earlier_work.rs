//! The autosaves that can be taken up.

use biotope_engine::Catalog;
use egui::{Button, Popup, RichText, Ui};

use super::cards::{self, CARD_WIDTH};
use crate::action::Action;
use crate::autosave::AutosaveFile;
use crate::icons::{self, Icon};
use crate::widgets;

pub(super) fn show(
    ui: &mut Ui,
    autosaves: &[AutosaveFile],
    catalog: &Catalog,
    actions: &mut Vec<Action>,
) {
    cards::grid(ui, CARD_WIDTH * 1.15, autosaves, |ui, file, width| {
        let title = catalog.scene(&file.scene).map_or(&*file.scene, |scene| scene.title);
        let label = format!("{title}, step {}", widgets::grouped(file.step));
        let age = RichText::new(file.age()).size(11.0).weak();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let button = Button::new(label).right_text(age).truncate();
            if ui.add_sized([width - 24.0, 30.0], button).clicked() {
                actions.push(Action::Recover(file.clone()));
            }
            Popup::menu(&icons::quiet_button(ui, Icon::Close, "Discard", "")).show(|ui| {
                let is_sure = ui.button("Delete this autosave").clicked();
                actions.extend(is_sure.then(|| Action::Discard(file.clone())));
            });
        });
    });
}
