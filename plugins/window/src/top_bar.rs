//! The bar along the top of both screens.

use egui::containers::Sides;
use egui::{Button, Key, KeyboardShortcut, Label, Modifiers, Panel, RichText, Ui};

use crate::app::Action;
use crate::dialogs::{Errand, Product};
use crate::icons::{self, Icon};
use crate::session::Session;
use crate::theme;

/// `session` is the scene on screen, if any.
pub(crate) fn show(ui: &mut Ui, session: Option<&Session>, actions: &mut Vec<Action>) {
    Panel::top("top bar").frame(theme::panel(ui, 10, 7)).show(ui, |ui| {
        let is_wide = ui.available_width() > 860.0;
        let sides = Sides::new().height(26.0).shrink_left().truncate();
        let (went_back, ()) = sides.show(
            ui,
            |ui| heading(ui, session, is_wide),
            |ui| tools(ui, session, is_wide, actions),
        );
        actions.extend(went_back.then_some(Action::Back));
    });
}

/// Returns whether the user asked to go back.
fn heading(ui: &mut Ui, session: Option<&Session>, is_wide: bool) -> bool {
    let went_back = session.is_some() && icons::button(ui, Icon::Back, "Menu", "Esc").clicked();
    let (title, summary) = match session {
        Some(session) => (session.scene().title, session.scene().summary),
        None => ("Biotope", "A laboratory for artificial life"),
    };
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(title).heading().strong()).truncate());
    if is_wide {
        ui.add_space(6.0);
        ui.add(Label::new(RichText::new(summary).weak()).truncate());
    }
    went_back
}

/// Laid out from the right.
fn tools(ui: &mut Ui, session: Option<&Session>, is_wide: bool, actions: &mut Vec<Action>) {
    if session.is_some() && icons::quiet_button(ui, Icon::Sidebar, "Inspector", "I").clicked() {
        actions.push(Action::ToggleInspector);
    }
    if ui.add(Button::new("?").frame_when_inactive(false)).on_hover_text("Keys (?)").clicked() {
        actions.push(Action::ToggleHelp);
    }
    if icons::quiet_button(ui, Icon::Theme, "Dark or light", "").clicked() {
        actions.push(Action::SwitchTheme);
    }
    let errands = [
        (Errand::Open, Some(Key::O)),
        (Errand::Write(Product::Run), Some(Key::S)),
        (Errand::Write(Product::Picture), Some(Key::E)),
        (Errand::Write(Product::Table), None),
        (Errand::Write(Product::Own), None),
    ];
    let own = session.and_then(|session| session.scene().exporters().first());
    let errands = &errands[..if session.is_some() { 4 + usize::from(own.is_some()) } else { 1 }];
    let mut offer = |ui: &mut Ui, &(errand, key): &(Errand, Option<Key>)| {
        let title = match own.filter(|_| errand == Errand::Write(Product::Own)) {
            Some(writer) => format!("{} {}", errand.title(), writer.subject),
            None => errand.title().to_owned(),
        };
        let mut button = ui.add(Button::new(title).frame_when_inactive(false));
        if let Some(key) = key {
            button = button.on_hover_text(
                ui.ctx().format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, key)),
            );
        }
        actions.extend(button.clicked().then_some(Action::Ask(errand)));
    };
    if is_wide || session.is_none() {
        ui.separator();
        errands.iter().rev().for_each(|errand| offer(ui, errand));
    } else {
        ui.menu_button("File", |ui| errands.iter().for_each(|errand| offer(ui, errand)));
    }
}
