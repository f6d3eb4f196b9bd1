//! The screen of an open scene. This module lays out the panels around the world, adapting to the
//! window's size, and its submodules show them.

mod bits;
mod cards;
mod charts;
mod comparison;
mod driver_row;
mod editor;
mod embedded;
mod inspector;
mod lesson;
mod library;
mod main_parameters;
mod model;
mod note;
mod panel;
mod param_row;
mod plots;
mod presets;
mod timeline;
mod tool_bar;
mod transport;
mod viewport;

use biotope_engine::files::Link;
use egui::{Panel, Rect, ScrollArea, Ui};
use model::{ModelEditor, Placement};
use presets::Presets;

use crate::action::Action;
use crate::picture::Picture;
use crate::session::Session;
use crate::sweeps::SweepPanel;
use crate::{focus, theme};

const INSPECTOR_WIDTH: f32 = 324.0;

/// The window size, in points, below which the inspector (by width) or the plots (by height) start
/// hidden.
const ROOMY: egui::Vec2 = egui::vec2(680.0, 440.0);

/// The window width, in points, at which the editor and the inspector together leave half of it for
/// the world.
const MIN_WIDTH_FOR_BOTH: f32 = 2.0 * (model::COMFORTABLE_WIDTH + INSPECTOR_WIDTH);

/// The scene screen's own state, which outlives any one session.
#[derive(Default)]
pub(crate) struct SceneScreen {
    /// A picture for each side of a comparison.
    pictures: [Picture; 2],
    pub presets: Presets,
    pub sweep: SweepPanel,
    pub editor: ModelEditor,
    /// Whether the last frame had room for the inspector. A change opens or closes it.
    had_room: bool,
    inspector_is_open: bool,
    /// Whether the inspector is open beside the editor, or `None` while the editor is closed.
    inspector_is_open_while_editing: Option<bool>,
    /// Whether the selected agent's or the scene's card is in a panel, rather than over the world.
    is_card_docked: bool,
}

impl SceneScreen {
    pub fn toggle_inspector(&mut self) {
        *self.inspector_is_open_while_editing.as_mut().unwrap_or(&mut self.inspector_is_open) ^=
            true;
    }

    /// Shows the screen, and returns the area that the world fills. `embedding` is the link by
    /// which another page embeds the scene, if one does.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        shape_budget: usize,
        embedding: Option<&Link>,
        actions: &mut Vec<Action>,
    ) -> Rect {
        session.collect();
        self.is_card_docked = false;
        match embedding {
            Some(link) => embedded::show(ui, session, link, actions),
            None => self.panels(ui, session, actions),
        }
        if !ui.ctx().egui_is_using_pointer() {
            session.restart_if_due();
        }

        let stage = ui.available_rect_before_wrap();
        let panes = match session.is_comparing() {
            true => comparison::show(ui, stage, session).to_vec(),
            false => vec![stage],
        };
        let own = panes[session.side().min(panes.len() - 1)];
        if own.size().min_elem() >= 2.0 {
            let view = viewport::interact(ui, own, session, shape_budget);
            for ((frame, &pane), picture) in session.frames().zip(&panes).zip(&mut self.pictures) {
                let view =
                    if pane == own { view } else { frame.canvas.view().resized(view.size()) };
                picture.paint(ui, pane, view, &frame.canvas, &frame.instances);
            }
            cards::show(ui.ctx(), own, self.is_card_docked, session, actions);
        }
        stage
    }

    fn panels(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let room = ui.available_size();
        // On a phone in portrait orientation, the inspector goes under the world.
        let is_portrait = room.x < ROOMY.x && room.y > room.x.max(ROOMY.y);
        let has_room = room.x >= ROOMY.x || is_portrait;
        if std::mem::replace(&mut self.had_room, has_room) != has_room {
            self.inspector_is_open = has_room;
        }
        let is_editing =
            !self.sweep.is_open && session.model.as_ref().is_some_and(|model| model.is_open);
        // Hide the inspector if it and the editor would leave too little room for the world.
        let is_crowded_out = is_editing && room.x < model::MIN_WIDTH + INSPECTOR_WIDTH + 280.0;
        let is_covered = is_portrait && self.sweep.is_open;
        let by_default = self.inspector_is_open && room.x >= MIN_WIDTH_FOR_BOTH;
        self.inspector_is_open_while_editing =
            is_editing.then(|| self.inspector_is_open_while_editing.unwrap_or(by_default));
        let is_wanted = self.inspector_is_open_while_editing.unwrap_or(self.inspector_is_open);
        let has_inspector = is_wanted && !is_crowded_out && !is_covered;
        // On a small screen, a card over the world would cover what it describes.
        self.is_card_docked = (is_portrait || (has_inspector && room.y < ROOMY.y))
            && !is_editing
            && cards::has_details(session);
        if has_inspector || (self.is_card_docked && !is_covered) {
            let panel = match is_portrait {
                true => Panel::bottom("inspector below").exact_size((room.y * 0.4).round()),
                false => Panel::right("inspector").exact_size(INSPECTOR_WIDTH.min(room.x)),
            };
            panel.resizable(false).frame(theme::panel(ui, 0, 0)).show(ui, |ui| {
                // The key resets the scroll position, so that a newly docked card is in view.
                let key = (session.scene().id(), self.is_card_docked);
                ScrollArea::vertical().id_salt(key).auto_shrink(false).show(ui, |ui| {
                    egui::Frame::new().inner_margin(12).show(ui, |ui| {
                        if self.is_card_docked {
                            ui.vertical(|ui| cards::details(ui, session));
                            ui.separator();
                        }
                        if has_inspector {
                            inspector::show(ui, session, &mut self.presets, actions);
                        }
                        focus::scroll_into_view(ui);
                    });
                });
            });
        }
        self.sweep.show(ui, session, is_portrait, actions);
        if is_editing {
            let placement = match is_portrait {
                true => Placement::Below,
                false => Placement::Beside {
                    world_width: (room.x / 2.0).ceil(),
                    has_parameters: !has_inspector && !is_crowded_out && room.y >= ROOMY.y,
                },
            };
            self.editor.show(ui, session, placement, actions);
        } else {
            self.editor.hide();
        }
        if ui.available_width() > 100.0 {
            let has_plots = room.y >= ROOMY.y
                && !(is_portrait
                    && (has_inspector || self.is_card_docked || is_editing || is_covered));
            let panel = Panel::bottom("transport").resizable(false);
            panel.frame(theme::panel(ui, 10, 5)).show(ui, |ui| {
                transport::show(ui, session, actions);
                if has_plots && ui.available_width() > 320.0 {
                    plots::show(ui, session);
                }
            });
        }
        tool_bar::show(ui, session, actions);
    }
}
