//! What floats over the world: tools, the selected agent, and word of a slow or crashed run.

use biotope_engine::{Entry, Inspection};
use egui::containers::Sides;
use egui::{Align2, Button, Context, Rect, RichText, Ui};

use super::panel;
use crate::action::Action;
use crate::editing::Editing;
use crate::icons::{self, Icon};
use crate::session::Mode;
use crate::session::Session;
use crate::{theme, widgets};

pub(super) fn show(
    context: &Context,
    stage: Rect,
    session: &mut Session,
    actions: &mut Vec<Action>,
) {
    if stage.width() < 220.0 {
        return;
    }
    if session.scene().tools().next().is_some() {
        widgets::card(context, "tools", stage, Align2::RIGHT_TOP, |ui| {
            tools(ui, session, actions);
            buttons(ui, session, actions);
        });
    }
    if let Some(agent) = session.frame().and_then(|frame| frame.inspection.as_ref())
        && widgets::card(context, "agent", stage, Align2::LEFT_TOP, |ui| selected_agent(ui, agent))
    {
        session.look.selected = None;
    }
    let rows = session
        .frame()
        .filter(|frame| frame.inspection.is_none())
        .map(|frame| frame.panel.rows.clone());
    if let Some(rows) = rows.filter(|rows| !rows.is_empty()) {
        widgets::card(context, "panel", stage, Align2::LEFT_TOP, |ui| {
            panel::show(ui, session, rows)
        });
    }
    let offer = |text: &str, button: &str| {
        widgets::card(context, "trouble", stage, Align2::CENTER_CENTER, |ui| {
            let row = ui.horizontal(|ui| {
                ui.label(text);
                ui.button(button).clicked()
            });
            row.inner
        })
    };
    if session.has_crashed() {
        actions.extend(offer("The scene has stopped.", "Start again").then_some(Action::Reset));
    } else if session.is_slow() {
        let progress =
            session.step_progress().map_or(".".to_owned(), |progress| format!(":\n{progress}."));
        if offer(&format!("This step is taking a while{progress}"), "Cancel") {
            session.halt();
        }
    }
}

fn tools(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let has_agents =
        session.frame().is_some_and(|frame| frame.has_agents || !frame.handles.is_empty());
    let offers = session.frame().map_or([false; 2], |frame| frame.undo_offers);
    let tools: Vec<Entry> = session.setup().tools().copied().collect();
    let can_remove =
        session.frame().is_some_and(|frame| frame.handles.iter().any(|handle| handle.removable));
    let mode = &mut session.viewport.mode;
    if matches!(*mode, Mode::Tool(name) if !tools.iter().any(|tool| tool.name == name)) {
        *mode = Mode::Select;
    }
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.horizontal(|ui| {
        let (label, hint) = match has_agents {
            true => ("Select", "Click an agent, drag things, or pan."),
            false => ("Pan", "Drag the view. With the right button, that always works."),
        };
        ui.selectable_value(mode, Mode::Select, label).on_hover_text(hint);
        for tool in tools {
            ui.selectable_value(mode, Mode::Tool(tool.name), widgets::title(tool.name))
                .on_hover_text(tool.doc);
        }
        if can_remove || *mode == Mode::Remove {
            ui.selectable_value(mode, Mode::Remove, "Remove")
                .on_hover_text("Click something to remove it. A right click always does.");
        }
        ui.separator();
        let steps = [
            (Icon::Undo, "Undo", "Ctrl Z", Editing::Undo),
            (Icon::Redo, "Redo", "Ctrl Y", Editing::Redo),
        ];
        for ((icon, label, key, editing), is_offered) in steps.into_iter().zip(offers) {
            let button =
                ui.add_enabled_ui(is_offered, |ui| icons::quiet_button(ui, icon, label, key));
            actions.extend(button.inner.clicked().then_some(Action::Edit(editing)));
        }
    });
}

/// The scene's own buttons, and those of the active tool.
fn buttons(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let is_active =
        |tool: &'static str| tool.is_empty() || session.viewport.mode == Mode::Tool(tool);
    let own = session.scene().actions().filter(|(tool, _)| is_active(tool));
    let mut buttons: Vec<(&str, &str, Editing)> =
        own.map(|(_, action)| (action.name, action.doc, Editing::Press(action.name))).collect();
    if session.scene().clipboard_tool().is_some_and(is_active) {
        buttons.push(("copy", "Ctrl C copies, and Ctrl V pastes at the pointer.", Editing::Copy));
    }
    let sequel = session.scene().sequel();
    if buttons.is_empty() && sequel.is_none() {
        return;
    }
    ui.horizontal(|ui| {
        if let Some(sequel) = sequel {
            let label = RichText::new(widgets::title(sequel.name)).font(theme::bold(12.0));
            let button = ui.add(Button::new(label).selected(true)).on_hover_text(sequel.doc);
            actions.extend(button.clicked().then_some(Action::HandOver));
        }
        for (name, doc, editing) in buttons {
            let button = ui.button(RichText::new(widgets::title(name)).size(12.0));
            actions.extend(button.on_hover_text(doc).clicked().then_some(Action::Edit(editing)));
        }
    });
}

/// Returns whether the user closed it.
fn selected_agent(ui: &mut Ui, agent: &Inspection) -> bool {
    ui.set_width(196.0);
    ui.spacing_mut().item_spacing.y = 1.0;
    let heading = RichText::new(format!("Agent {}", agent.id.0)).font(theme::bold(13.0)).strong();
    let (_, closed) = Sides::new().show(
        ui,
        |ui| ui.label(heading),
        |ui| icons::quiet_button(ui, Icon::Close, "Deselect", "").clicked(),
    );
    let row = |ui: &mut Ui, name: RichText, value: &str| {
        Sides::new().height(17.0).show(
            ui,
            |ui| ui.label(name.size(12.0)),
            |ui| ui.monospace(value),
        );
    };
    for (name, value) in &agent.values {
        row(ui, RichText::new(*name).weak(), value);
    }
    if !agent.forces.is_empty() {
        ui.separator();
    }
    for (index, force) in agent.forces.iter().enumerate() {
        let colour = theme::colour(theme::palette_of(ui).series(index));
        row(ui, RichText::new(force.name).color(colour), &format!("{:.4}", force.vector.length()));
    }
    closed
}
