//! The transport controls under the world: the timeline, the step counter, play, step, reset,
//! record and speed.

use egui::containers::Sides;
use egui::{Align2, Button, ComboBox, FontId, Label, RichText, Ui};

use super::timeline;
use super::tool_bar::{UNDO_BUTTONS_WIDTH, undo_buttons};
use crate::action::Action;
use crate::icons::{self, Icon};
use crate::session::Session;
use crate::widgets;

const SPEEDS: [(f64, &str); 7] = [
    (0.1, "0.1×"),
    (0.25, "0.25×"),
    (0.5, "0.5×"),
    (1.0, "1×"),
    (2.0, "2×"),
    (5.0, "5×"),
    (f64::INFINITY, "Max"),
];

/// The width, in points, below which the step counter is beside the timeline instead of the
/// buttons.
const NARROW: f32 = 560.0;

/// The width of the step counter beside the timeline, in points.
const COUNTER_WIDTH: f32 = 104.0;

pub(super) fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let (status, width) = (status(session), ui.available_width());
    let has_counter = (2.0 * COUNTER_WIDTH..NARROW).contains(&width);
    let bar = timeline::show(ui, session, if has_counter { COUNTER_WIDTH } else { 0.0 });
    if let Some(frame) = session.frame().filter(|_| has_counter) {
        let (text, font) =
            (format!("step {}", widgets::grouped(frame.step)), FontId::monospace(11.0));
        let colour = ui.visuals().weak_text_color();
        ui.painter().text(bar.right_center(), Align2::RIGHT_CENTER, text, font, colour);
    }
    let controls = |ui: &mut Ui| {
        for (icon, label, key, action) in buttons(session) {
            actions.extend(icons::button(ui, icon, label, key).clicked().then_some(action));
        }
        let width = if width > 270.0 { width - record(ui, session, actions) } else { width };
        // A scene with tools has Undo and Redo in its tool bar.
        let has_undo = session.scene().tools().next().is_none() && width > 290.0;
        if has_undo {
            undo_buttons(ui, session, actions);
        }
        let width = if has_undo { width - UNDO_BUTTONS_WIDTH } else { width };
        ui.add_space(8.0);
        let width = width - skip(ui, session, width);
        if width > 640.0 {
            ui.spacing_mut().item_spacing.x = 1.0;
            speeds(ui, session);
        } else if width > 230.0 {
            let current = SPEEDS
                .iter()
                .find(|(speed, _)| *speed == session.speed())
                .map_or("", |(_, name)| name);
            ComboBox::from_id_salt("speed")
                .width(60.0)
                .selected_text(current)
                .show_ui(ui, |ui| speeds(ui, session));
        }
    };
    Sides::new().height(26.0).shrink_right().truncate().show(ui, controls, |ui| {
        if width >= NARROW {
            ui.add(Label::new(RichText::new(status).monospace().weak()).truncate());
        }
    });
}

/// Shows the button that starts or stops recording, and returns its width in points.
fn record(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) -> f32 {
    let button = match session.recording().map(|recording| recording.length().as_secs()) {
        Some(seconds) => {
            let label = RichText::new(format!("Stop {}:{:02}", seconds / 60, seconds % 60));
            let button = Button::new(label.color(ui.visuals().error_fg_color))
                .min_size(egui::vec2(0.0, 26.0));
            ui.add(button).on_hover_text("Ends the recording, and writes the GIF.")
        }
        None => icons::button(ui, Icon::Record, "Record a GIF", ""),
    };
    actions.extend(button.clicked().then_some(Action::RecordOrStop));
    button.rect.width()
}

/// Shows the Skip button if the scene has one, and returns its width in points.
fn skip(ui: &mut Ui, session: &Session, room: f32) -> f32 {
    let Some(skip) = session.scene().skip() else {
        return 0.0;
    };
    let label = if room > 480.0 { format!("Skip {}", skip.name) } else { "Skip".to_owned() };
    let hint = format!("Runs {} at full speed. Press it again to stop.", skip.name);
    let button = ui.add(Button::new(label).selected(session.goal().is_some())).on_hover_text(hint);
    if button.clicked() {
        session.skip();
    }
    ui.add_space(8.0);
    button.rect.width()
}

fn speeds(ui: &mut Ui, session: &mut Session) {
    for (speed, name) in SPEEDS {
        let hint = if speed.is_finite() {
            format!(
                "{} steps a second",
                widgets::number_text(speed * session.scene().steps_per_second())
            )
        } else {
            "As fast as possible".to_owned()
        };
        if ui.add(Button::selectable(session.speed() == speed, name)).on_hover_text(hint).clicked()
        {
            session.set_speed(speed);
        }
    }
}

fn status(session: &Session) -> String {
    let Some(frame) = session.frame() else {
        return "starting".to_owned();
    };
    let step = format!("step {}", widgets::grouped(frame.step));
    let step = match session.goal().filter(|_| !session.is_playing()) {
        Some(goal) => return format!("{step}, going to {}", widgets::grouped(goal)),
        None if frame.step < frame.span.end => {
            format!("{step} of {}", widgets::grouped(frame.span.end))
        }
        None => step,
    };
    match session.digest() {
        Some(digest) => format!("{step} · digest {digest}"),
        None if session.is_playing() && frame.steps_per_second > 0.0 => {
            let rate = frame.steps_per_second;
            let rate = if rate < 10.0 {
                format!("{rate:.1}")
            } else {
                widgets::grouped(rate.round() as u64)
            };
            format!("{step} · {rate} a second")
        }
        None => step,
    }
}

/// The buttons Play or Pause, Step, Reset and Fit, each as its icon, label, key and action.
pub(super) fn buttons(session: &Session) -> [(Icon, &'static str, &'static str, Action); 4] {
    let (icon, label) =
        if session.is_playing() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    [
        (icon, label, "Space", Action::PlayOrPause),
        (Icon::Step, "Step", ".", Action::Step),
        (Icon::Reset, "Reset", "R", Action::Reset),
        (Icon::Fit, "Fit", "F", Action::Fit),
    ]
}
