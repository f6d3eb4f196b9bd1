//! The cards that float over the world: the selected agent's details, the scene's own panel, and
//! the message about a slow or crashed run.

use biotope_engine::{Id, Inspection};
use egui::containers::Sides;
use egui::{Align2, Context, Rect, RichText, Ui};

use super::panel;
use crate::action::Action;
use crate::icons::{self, Icon};
use crate::session::Session;
use crate::{theme, widgets};

/// The width of the selected agent's card, in points.
const AGENT_WIDTH: f32 = 196.0;

/// Whether there is a card for a selected agent or for the scene's own rows.
pub(super) fn has_details(session: &Session) -> bool {
    session.frame().is_some_and(|frame| frame.inspection.is_some() || !frame.panel.rows.is_empty())
}

/// Shows the selected agent's details, or else the scene's own rows, at the width of `ui`.
pub(super) fn details(ui: &mut Ui, session: &mut Session) {
    let Some(frame) = session.frame() else {
        return;
    };
    match &frame.inspection {
        Some(agent) => {
            if let Some(chosen) = selected_agent(ui, agent) {
                session.look.selected = chosen;
            }
        }
        None => panel::show(ui, session, frame.panel.rows.clone()),
    }
}

/// Shows the cards over `stage`. If `is_docked`, the [`details`] are shown elsewhere.
pub(super) fn show(
    context: &Context,
    stage: Rect,
    is_docked: bool,
    session: &mut Session,
    actions: &mut Vec<Action>,
) {
    if stage.width() < 220.0 {
        return;
    }
    if !is_docked && has_details(session) {
        let is_agent = session.frame().is_some_and(|frame| frame.inspection.is_some());
        let (name, width) = if is_agent { ("agent", AGENT_WIDTH) } else { ("panel", panel::WIDTH) };
        widgets::card(context, name, stage, Align2::LEFT_TOP, |ui| {
            ui.set_width(width);
            details(ui, session);
        });
    }
    // The text has a fixed width, so that the button does not move as the progress changes.
    let offer = |text: &str, width: f32, button: &str| {
        widgets::card(context, "trouble", stage, Align2::CENTER_CENTER, |ui| {
            let row = ui.horizontal(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(width.min(stage.width() - 130.0));
                    ui.add_space(4.0);
                    ui.label(text);
                });
                ui.button(button).clicked()
            });
            row.inner
        })
    };
    if session.has_crashed() {
        actions
            .extend(offer("The scene has stopped.", 150.0, "Start again").then_some(Action::Reset));
    } else if session.is_slow() {
        let progress =
            session.step_progress().map_or(".".to_owned(), |progress| format!(":\n{progress}."));
        let work = if session.is_exporting() { "The export" } else { "This step" };
        if offer(&format!("{work} is taking a while{progress}"), 300.0, "Cancel") {
            session.halt();
        }
    }
}

/// Shows an agent's details. Returns the new selection, if the user has closed the card or followed
/// a reference.
fn selected_agent(ui: &mut Ui, agent: &Inspection) -> Option<Option<Id>> {
    ui.spacing_mut().item_spacing.y = 1.0;
    let name = agent.name.clone().unwrap_or_else(|| format!("Agent {}", agent.id.0));
    let heading = RichText::new(name).font(theme::bold(13.0)).strong();
    let (_, closed) = Sides::new().show(
        ui,
        |ui| ui.label(heading),
        |ui| icons::quiet_button(ui, Icon::Close, "Deselect", "").clicked(),
    );
    let row = |ui: &mut Ui, name: RichText, value: &str| {
        Sides::new().height(17.0).shrink_right().truncate().show(
            ui,
            |ui| ui.label(name.size(12.0)),
            |ui| ui.monospace(value),
        );
    };
    let mut chosen = closed.then_some(None);
    let height = (ui.ctx().content_rect().height() - 340.0).max(120.0);
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for (index, (name, value)) in agent.values.iter().enumerate() {
            let name = RichText::new(&**name).weak();
            let Some(&(_, id)) = agent.references.iter().find(|(own, _)| *own == index) else {
                row(ui, name, value);
                continue;
            };
            let sides = Sides::new().height(17.0).shrink_right().truncate();
            if sides
                .show(
                    ui,
                    |ui| ui.label(name.size(12.0)),
                    |ui| ui.link(RichText::new(value).monospace()),
                )
                .1
                .clicked()
            {
                chosen = Some(Some(id));
            }
        }
    });
    if !agent.forces.is_empty() {
        ui.separator();
    }
    for (index, force) in agent.forces.iter().enumerate() {
        let colour = theme::colour(theme::palette_of(ui).series(index));
        row(ui, RichText::new(force.name.clone()).color(colour), &format!("{:.4}", force.strength));
    }
    chosen
}
