//! The panel in which a model is edited, beside its world.

mod code;
mod colours;
mod completion;
mod typing;

use std::ops::Range;

use biotope_engine::Location;
use code::Code;
use egui::containers::Sides;
use egui::containers::panel::PanelState;
use egui::{Button, Id, Label, Panel, RichText, Sense, Ui};

use super::inspector;
use crate::action::Action;
use crate::icons::{self, Icon};
use crate::session::{ModelText, Session};
use crate::theme;

/// The minimum width of the editor, in points.
pub(super) const MIN_WIDTH: f32 = 360.0;

/// The narrowest that the editor is made by default, in points, if the window is wide enough.
pub(super) const COMFORTABLE_WIDTH: f32 = 480.0;

/// The widest that the editor is made by default, in points.
const MAX_DEFAULT_WIDTH: f32 = 720.0;

/// The editor's position in the window.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// Under the world, on a phone in portrait orientation.
    Below,
    /// To the left of the world.
    Beside {
        /// The width that is left for the world by default, in points.
        world_width: f32,
        /// Whether the main parameters are shown under the text, in place of the inspector.
        has_parameters: bool,
    },
}

#[derive(Default)]
pub(crate) struct ModelEditor {
    code: Code,
    has_focus: bool,
}

impl ModelEditor {
    /// Resets the cursor, the scroll position and the undo history, for the session with this
    /// number.
    pub fn reset(&mut self, session: u64) {
        *self = Self { code: Code::numbered(session), has_focus: false };
    }

    pub fn has_focus(&self) -> bool {
        self.has_focus
    }

    pub(super) fn hide(&mut self) {
        self.has_focus = false;
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        placement: Placement,
        actions: &mut Vec<Action>,
    ) {
        let room = ui.available_size();
        let panel = match placement {
            Placement::Below => {
                Panel::bottom("model below").resizable(false).exact_size((room.y * 0.55).round())
            }
            Placement::Beside { world_width, .. } => {
                let least = MIN_WIDTH.min(room.x * 0.6);
                let usual = (room.x - world_width).min(MAX_DEFAULT_WIDTH);
                let id = Id::new("model");
                // A width that suited the old room may not leave the world its share of the new.
                ui.data_mut(|data| {
                    if std::mem::replace(data.get_temp_mut_or(id, room.x), room.x) != room.x {
                        data.remove::<PanelState>(id);
                    }
                });
                Panel::left(id)
                    .default_size(usual.max(COMFORTABLE_WIDTH.min(room.x / 2.0)).max(least))
                    .size_range(least..=(room.x - 120.0).max(least))
            }
        };
        let frame = theme::panel(ui, 0, 0).fill(ui.visuals().extreme_bg_color);
        panel.frame(frame).show(ui, |ui| {
            if matches!(placement, Placement::Beside { has_parameters: true, .. }) {
                let strip = Panel::bottom("model's parameters").resizable(false);
                let strip = strip.frame(theme::panel(ui, 10, 6));
                strip.show(ui, |ui| inspector::summary(ui, session, actions));
            }
            self.text(ui, session, actions);
        });
    }

    /// Shows the title bar, the text and the status line.
    fn text(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let (is_behind, name) = (session.is_behind_model(), session.scene().id().to_owned());
        let Some(model) = &mut session.model else {
            return;
        };
        let bar = Panel::top("model's bar").resizable(false).frame(theme::panel(ui, 10, 4));
        bar.show(ui, |ui| heading(ui, &name, model, actions));
        let trouble = trouble(model);
        let line = Panel::bottom("model's status").resizable(false).frame(theme::panel(ui, 10, 6));
        let applies = line.show(ui, |ui| self.status(ui, model, trouble.as_ref(), is_behind)).inner;
        let marked = trouble.and_then(|(_, span)| span).filter(|_| !model.is_being_typed());
        let typing = self.code.show(ui, &mut model.text, marked);
        if typing.has_changed {
            model.note_typing();
        }
        self.has_focus = typing.has_focus;
        if applies {
            session.apply_model();
        }
    }

    /// Shows the status line. Returns whether the user has asked to apply the text to the run.
    fn status(
        &mut self,
        ui: &mut Ui,
        model: &mut ModelText,
        trouble: Option<&Trouble>,
        is_behind: bool,
    ) -> bool {
        let (small, visuals) = (|text: &str| RichText::new(text).size(12.5), ui.visuals().clone());
        // Reserve two lines, so that the text above does not move as messages come and go.
        ui.set_min_height(36.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        if let Some((message, span)) = trouble {
            let label = ui.add(
                Label::new(small(message).color(visuals.error_fg_color)).sense(Sense::click()),
            );
            if let Some(span) =
                span.as_ref().filter(|_| label.on_hover_text("Click to go there.").clicked())
            {
                self.code.go_to(span.start);
            }
            let offer = |ui: &mut Ui| {
                let clicked =
                    model.fixes().iter().filter(|fix| ui.button(small(&fix.label)).clicked());
                clicked.last().cloned()
            };
            if let Some(fix) = ui.horizontal_wrapped(offer).inner {
                model.apply_fix(&fix);
            }
        } else if is_behind {
            let ask = |ui: &mut Ui| {
                ui.label(small("The run has another version here.").weak());
                ui.add(Button::new(small("Use this one"))).clicked()
            };
            return ui.horizontal(ask).inner;
        } else if let Some(remark) = model.remarks.first() {
            ui.label(small(remark).color(visuals.warn_fg_color));
        } else {
            ui.label(
                small("Changes apply as you type, and keep the world. Reset runs setup again.")
                    .weak(),
            );
        }
        false
    }
}

/// An error message, and the byte range of the text that it refers to.
type Trouble = (String, Option<Range<usize>>);

fn trouble(model: &ModelText) -> Option<Trouble> {
    let error = model.mistake.as_ref().or(model.fault.as_ref())?;
    let message = match (&model.mistake, error.location()) {
        (Some(_), Some(place)) => format!("Line {}: {}", place.line, error.message()),
        (Some(_), None) => error.to_string(),
        (None, _) => format!("Stopped: {error}"),
    };
    // The text may have changed since the error was found.
    let span = error.location().map(|place| Location::new(&model.text, place.span.clone()).span);
    Some((message, span))
}

fn heading(ui: &mut Ui, id: &str, model: &mut ModelText, actions: &mut Vec<Action>) {
    let file_name = model.file().and_then(|file| Some(file.file_name()?.display().to_string()));
    let name = file_name.or(model.name.clone()).unwrap_or_else(|| format!("{id}.py"));
    let (is_unsaved, has_file) = (!model.is_saved(), model.file().is_some());
    let name = |ui: &mut Ui| {
        ui.add(Label::new(RichText::new(name).font(theme::bold(13.0)).strong()).truncate());
        if is_unsaved && has_file {
            ui.weak("changed");
        }
    };
    let buttons = |ui: &mut Ui| {
        let closes = icons::quiet_button(ui, Icon::Close, "Close the editor", "").clicked();
        let save = ui.add(Button::new("Save model").frame_when_inactive(false));
        let hint =
            "Writes the text to a .py file. Until then it is autosaved, and waits on the menu.";
        actions.extend(save.on_hover_text(hint).clicked().then_some(Action::SaveModel));
        closes
    };
    model.is_open &= !Sides::new().height(24.0).shrink_left().truncate().show(ui, name, buttons).1;
}
