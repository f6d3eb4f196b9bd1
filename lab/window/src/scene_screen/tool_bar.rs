//! The bar above the world: the pointer's tools, undo, and the scene's own buttons.

use biotope_engine::Entry;
use egui::{Button, Panel, RichText, Ui};

use crate::action::Action;
use crate::editing::Editing;
use crate::gesture::{Gesture, Need};
use crate::icons::{self, Icon};
use crate::session::{Mode, Session};
use crate::{theme, widgets};

/// The width that [`undo_buttons`] takes, in points.
pub(super) const UNDO_BUTTONS_WIDTH: f32 = 60.0;

pub(super) fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let scene = session.scene();
    let has_buttons = scene.source().is_some() && scene.actions().next().is_some();
    if (scene.tools().next().is_none() && !has_buttons) || ui.available_size().min_elem() < 160.0 {
        return;
    }
    Panel::top("tools").resizable(false).frame(theme::panel(ui, 10, 4)).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            tools(ui, session, actions);
            buttons(ui, session, actions);
        });
    });
}

fn tools(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let has_agents =
        session.frame().is_some_and(|frame| frame.has_agents || !frame.handles.is_empty());
    let tools: Vec<Entry> = session.setup().tools().cloned().collect();
    let can_remove =
        session.frame().is_some_and(|frame| frame.handles.iter().any(|handle| handle.removable));
    let mode = &mut session.viewport.mode;
    if matches!(mode, Mode::Tool(name) if !tools.iter().any(|tool| tool.name == *name)) {
        *mode = Mode::Select;
    }
    let (label, hint) = match has_agents {
        true => ("Select", "Click an agent, drag things, or pan."),
        false => ("Pan", "Drag the view. With the right button, that always works."),
    };
    ui.selectable_value(mode, Mode::Select, label).on_hover_text(hint);
    for tool in tools {
        ui.selectable_value(mode, Mode::Tool(tool.name.clone()), widgets::title(&tool.name))
            .on_hover_text(&*tool.doc);
    }
    if can_remove || *mode == Mode::Remove {
        ui.selectable_value(mode, Mode::Remove, "Remove")
            .on_hover_text("Click something to remove it. A right click always does.");
    }
    ui.separator();
    if ui.available_size_before_wrap().x < UNDO_BUTTONS_WIDTH {
        ui.end_row();
    }
    undo_buttons(ui, session, actions);
}

/// Shows the Undo and Redo buttons. They do not wrap to a new row by themselves.
pub(super) fn undo_buttons(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let offers = session.undo_offers();
    let steps = [
        (Icon::Undo, "Undo", "Ctrl Z", Editing::Undo),
        (Icon::Redo, "Redo", "Ctrl Y", Editing::Redo),
    ];
    for ((icon, label, key, editing), is_offered) in steps.into_iter().zip(offers) {
        let button = ui.add_enabled_ui(is_offered, |ui| icons::quiet_button(ui, icon, label, key));
        actions.extend(button.inner.clicked().then_some(Action::Edit(editing)));
    }
}

/// Shows the scene's own buttons, and those of the active tool.
fn buttons(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let is_active = |tool: &str| {
        tool.is_empty() || matches!(&session.viewport.mode, Mode::Tool(active) if active == tool)
    };
    let own = session.scene().actions().filter(|(tool, _)| is_active(tool));
    let mut buttons: Vec<(&str, &str, Editing)> = own
        .map(|(_, action)| (&*action.name, &*action.doc, Editing::Press(action.name.clone())))
        .collect();
    if session.scene().clipboard_tool().is_some_and(|tool| is_active(tool)) {
        buttons.push(("copy", "Ctrl C copies, and Ctrl V pastes at the pointer.", Editing::Copy));
    }
    let (sequel, can_paste) =
        (session.scene().sequel(), session.scene().clipboard_tool().is_some());
    if buttons.is_empty() && sequel.is_none() && !can_paste {
        return;
    }
    ui.separator();
    if let Some(sequel) = sequel {
        let label = RichText::new(widgets::title(sequel.name)).font(theme::bold(12.0));
        let button = ui.add(Button::new(label).selected(true)).on_hover_text(sequel.doc);
        actions.extend(button.clicked().then_some(Action::HandOver));
    }
    for (name, doc, editing) in buttons {
        let mut button = ui.button(RichText::new(widgets::title(name)).size(12.0));
        if matches!(editing, Editing::Copy) {
            button = button.needing(Need::ClipboardWrite);
        }
        let doc = widgets::with_command_key(ui.ctx(), doc);
        actions.extend(button.on_hover_text(doc).clicked().then_some(Action::Edit(editing)));
    }
    if can_paste {
        let button = ui.button(RichText::new("Paste").size(12.0)).needing(Need::ClipboardRead);
        let hint = "Pastes in the middle of the view. Ctrl V pastes at the pointer.";
        let hint = widgets::with_command_key(ui.ctx(), hint);
        actions.extend(button.on_hover_text(hint).clicked().then_some(Action::ReadClipboard));
    }
}
