//! The bar along the top of the menu and of the scene screen.

use egui::containers::Sides;
use egui::containers::menu::MenuButton;
use egui::{Button, Key, Label, Panel, RichText, ScrollArea, Ui};

use crate::action::Action;
use crate::file_request::{Export, FileRequest};
use crate::gesture::{Gesture, Need};
use crate::icons::{self, Icon};
use crate::session::Session;
use crate::{export_contents, theme, widgets};

/// Shows the top bar. `session` is the scene on screen, or `None` on the menu.
pub(crate) fn show(
    ui: &mut Ui,
    session: Option<&Session>,
    is_sweeping: bool,
    actions: &mut Vec<Action>,
) {
    Panel::top("top bar").frame(theme::panel(ui, 10, 7)).show(ui, |ui| {
        let is_wide = ui.available_width() > 760.0;
        let sides = Sides::new().height(26.0).shrink_left().truncate();
        let (went_back, ()) = sides.show(
            ui,
            |ui| heading(ui, session, is_wide),
            |ui| tools(ui, session, is_wide, is_sweeping, actions),
        );
        actions.extend(went_back.then_some(Action::Back));
    });
}

/// Shows the Back button, the title and the summary. Returns whether Back was clicked.
fn heading(ui: &mut Ui, session: Option<&Session>, is_wide: bool) -> bool {
    let went_back = session.is_some() && icons::button(ui, Icon::Back, "Menu", "Esc").clicked();
    let (title, summary) = match session {
        Some(session) => (session.scene().title(), &*session.scene().description.summary),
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

/// Shows the buttons at the right of the bar, laid out from right to left.
fn tools(
    ui: &mut Ui,
    session: Option<&Session>,
    is_wide: bool,
    is_sweeping: bool,
    actions: &mut Vec<Action>,
) {
    if session.is_some() && icons::quiet_button(ui, Icon::Sidebar, "Inspector", "I").clicked() {
        actions.push(Action::ToggleInspector);
    }
    if ui.add(Button::new("?").frame_when_inactive(false)).on_hover_text("Keys (?)").clicked() {
        actions.push(Action::ToggleHelp);
    }
    if icons::quiet_button(ui, Icon::Theme, "Dark or light", "").clicked() {
        actions.push(Action::SwitchTheme);
    }
    ui.separator();
    let Some(session) = session else {
        offer(ui, "Open", FileRequest::Open, Some(Key::O), actions);
        let new = ui.add(Button::new("New model").selected(true));
        let is_asked =
            new.on_hover_text("Write a model of your own, starting from a small one.").clicked();
        return actions.extend(is_asked.then_some(Action::NewModel));
    };
    let files = |ui: &mut Ui, actions: &mut Vec<Action>, is_reversed: bool| {
        let mut both = [(FileRequest::Open, Key::O), (FileRequest::Write(Export::Run), Key::S)];
        both.rotate_left(usize::from(is_reversed));
        both.into_iter()
            .for_each(|(request, key)| offer(ui, request.title(), request, Some(key), actions));
    };
    if is_wide {
        menu(ui, "Share", |ui| share(ui, session, actions));
        files(ui, actions, true);
        ui.separator();
        instruments(ui, session, is_sweeping, actions);
    } else {
        menu(ui, "More", |ui| {
            instruments(ui, session, is_sweeping, actions);
            files(ui, actions, false);
            share(ui, session, actions);
        });
    }
}

fn menu(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    MenuButton::from_button(Button::new(title).frame_when_inactive(false)).ui(ui, |ui| {
        let height = ui.ctx().content_rect().height() - 70.0;
        ScrollArea::vertical().max_height(height).show(ui, content)
    });
}

/// Shows the toggles Compare, Sweep and Edit the rule.
fn instruments(ui: &mut Ui, session: &Session, is_sweeping: bool, actions: &mut Vec<Action>) {
    let switches = [
        (
            "Compare",
            "Forks the run into two that step together. (C)",
            session.is_comparing(),
            Action::Compare,
        ),
        (
            "Sweep",
            "Runs many values of a parameter, and charts the results.",
            is_sweeping,
            Action::ToggleSweep,
        ),
    ];
    let is_editing = session.model.as_ref().is_some_and(|model| model.is_open) && !is_sweeping;
    let editing = (
        "Edit the rule",
        "Shows the rule as Python, to change as it runs. (E)",
        is_editing,
        Action::EditRule,
    );
    let can_edit = session.model.is_some() || biotope_language::has_twin(session.scene());
    for (title, hint, is_on, action) in switches.into_iter().chain(can_edit.then_some(editing)) {
        let switch = ui.add(Button::selectable(is_on, title)).on_hover_text(hint);
        actions.extend(switch.clicked().then_some(action));
    }
}

fn share(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let contents = export_contents::of_link(session);
    let hint = format!("A link that opens what is on screen. {contents}");
    let link = ui.button("Copy link").needing(Need::ClipboardWrite).on_hover_text(hint);
    actions.extend(link.clicked().then_some(Action::CopyLink));
    let hint = format!(
        "HTML that plays this scene, with these parameters, in a page of yours. {contents}"
    );
    let embed = ui.button("Copy embed code").needing(Need::ClipboardWrite).on_hover_text(hint);
    actions.extend(embed.clicked().then_some(Action::CopyEmbedCode));
    let copy = ui
        .button("Copy as command")
        .needing(Need::ClipboardWrite)
        .on_hover_text("A command that gives what is on screen.");
    actions.extend(copy.clicked().then_some(Action::CopyCommand));
    for (product, key) in
        [(Export::Recipe, None), (Export::Picture, Some(Key::E)), (Export::Table, None)]
    {
        offer(ui, FileRequest::Write(product).title(), FileRequest::Write(product), key, actions);
    }
    if let Some(writer) = session.scene().exporters().first() {
        offer(
            ui,
            &format!("Export {}", writer.subject),
            FileRequest::Write(Export::Own),
            None,
            actions,
        );
    }
    let title = if session.recording().is_some() { "End the recording" } else { "Record a movie" };
    actions.extend(ui.button(title).clicked().then_some(Action::RecordOrStop));
}

/// Shows a button that opens the file dialog for `request`. `key` is its shortcut with Ctrl.
fn offer(
    ui: &mut Ui,
    title: &str,
    request: FileRequest,
    key: Option<Key>,
    actions: &mut Vec<Action>,
) {
    let mut button = ui.add(Button::new(title).frame_when_inactive(false));
    if let Some(key) = key {
        let shortcut = widgets::with_command_key(ui.ctx(), &format!("Ctrl {}", key.name()));
        button = button.on_hover_text(shortcut);
    }
    if request.reads() {
        button = button.needing(Need::FilePicker);
    }
    actions.extend(button.clicked().then_some(Action::Ask(request)));
}
