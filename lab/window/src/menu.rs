//! The gallery of scenes.

use std::sync::Arc;

use biotope_engine::{Catalog, Scene, Setup, Topic};
use egui::{
    Align2, CornerRadius, CursorIcon, FontId, Frame, Image, Key, Margin, Rect, RichText,
    ScrollArea, Sense, Stroke, StrokeKind, TextEdit, Ui, WidgetInfo, WidgetType, vec2,
};

use crate::action::Action;
use crate::autosave::AutosaveFile;
use crate::icons::{self, Icon};
use crate::inbox::Sender;
use crate::session::Session;
use crate::thumbnails::{self, Thumbnails};
use crate::{theme, widgets};

const MIN_CARD_WIDTH: f32 = 250.0;
const GAP: f32 = 16.0;
const CAPTION_HEIGHT: f32 = 72.0;
const MAX_GALLERY_WIDTH: f32 = 1500.0;

#[derive(Default)]
pub(crate) struct Menu {
    search: String,
    pub thumbnails: Thumbnails,
    pub autosaves: Vec<AutosaveFile>,
}

impl Menu {
    /// `waiting` is the scene that the user left. Returns the area that the menu fills.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        waiting: Option<&Session>,
        sender: &Sender,
        actions: &mut Vec<Action>,
    ) -> Rect {
        self.thumbnails.order(catalog, ui.pixels_per_point(), sender);
        let stage = ui.available_rect_before_wrap();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let margin = (stage.width() * 0.035).max((stage.width() - MAX_GALLERY_WIDTH) / 2.0);
            let column = ui.available_rect_before_wrap().shrink2(vec2(margin, 0.0));
            ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
                Frame::new()
                    .inner_margin(Margin::symmetric(0, 20))
                    .show(ui, |ui| self.gallery(ui, catalog, waiting, actions));
            });
        });
        stage
    }

    fn gallery(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        waiting: Option<&Session>,
        actions: &mut Vec<Action>,
    ) {
        let mut entered = ui.horizontal_wrapped(|ui| self.search_row(ui, waiting, actions)).inner;
        if self.search.trim().is_empty() {
            self.earlier_work(ui, catalog, actions);
        }
        let mut found = false;
        for topic in catalog.topics() {
            let scenes: Vec<&Arc<Scene>> =
                topic.scenes.iter().filter(|scene| self.matches(topic, scene)).collect();
            let Some(&first) = scenes.first() else {
                continue;
            };
            found = true;
            if std::mem::take(&mut entered) {
                actions.push(Action::Start(Setup::new(first.clone())));
            }
            heading(ui, topic.title, topic.summary);
            self.cards(ui, &scenes, actions);
        }
        if !found {
            ui.add_space(24.0);
            ui.weak(format!("No scene matches “{}”.", self.search.trim()));
        }
    }

    /// Returns whether Enter was pressed in the search field.
    fn search_row(
        &mut self,
        ui: &mut Ui,
        waiting: Option<&Session>,
        actions: &mut Vec<Action>,
    ) -> bool {
        let field = TextEdit::singleline(&mut self.search)
            .hint_text("Search scenes")
            .background_color(ui.visuals().widgets.inactive.bg_fill)
            .margin(Margin::symmetric(10, 7))
            .desired_width(MIN_CARD_WIDTH.min(ui.available_width()));
        let field = ui.add(field);
        field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Search scenes"));
        if let Some(session) = waiting {
            let step = widgets::grouped(session.frame().map_or(0, |frame| frame.step));
            let button =
                egui::Button::new(format!("Return to {}, step {step}", session.scene().title));
            actions.extend(
                ui.add(button.min_size(vec2(0.0, field.rect.height())))
                    .clicked()
                    .then_some(Action::Resume),
            );
        }
        field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn earlier_work(&self, ui: &mut Ui, catalog: &Catalog, actions: &mut Vec<Action>) {
        if self.autosaves.is_empty() {
            return;
        }
        heading(ui, "Earlier work", "Saved by itself. Go on where you left off.");
        let (columns, width) = grid(ui);
        for row in self.autosaves.chunks(columns) {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                for file in row {
                    let title =
                        catalog.scene(&file.scene).map_or(&*file.scene, |scene| scene.title);
                    let label = format!("{title}, step {}", widgets::grouped(file.step));
                    let age = RichText::new(file.age()).size(11.0).weak();
                    let button = egui::Button::new(label).right_text(age).truncate();
                    if ui.add_sized([width - 24.0, 30.0], button).clicked() {
                        actions.push(Action::Recover(file.clone()));
                    }
                    let discard = icons::quiet_button(ui, Icon::Close, "Discard", "");
                    egui::Popup::menu(&discard).show(|ui| {
                        let is_sure = ui.button("Delete this autosave").clicked();
                        actions.extend(is_sure.then(|| Action::Discard(file.clone())));
                    });
                    ui.add_space(GAP);
                }
            });
        }
    }

    fn matches(&self, topic: &Topic, scene: &Scene) -> bool {
        let text = [scene.id, scene.title, scene.summary, scene.credit, topic.title]
            .join(" ")
            .to_lowercase();
        self.search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    fn cards(&self, ui: &mut Ui, scenes: &[&Arc<Scene>], actions: &mut Vec<Action>) {
        let (columns, width) = grid(ui);
        for row in scenes.chunks(columns) {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = GAP;
                for &scene in row {
                    if self.card(ui, scene, width) {
                        actions.push(Action::Start(Setup::new(scene.clone())));
                    }
                }
            });
            ui.add_space(GAP - ui.spacing().item_spacing.y);
        }
    }

    /// Returns whether it was clicked.
    fn card(&self, ui: &mut Ui, scene: &Scene, width: f32) -> bool {
        let picture_size = vec2(width, (width / thumbnails::SHAPE).round());
        let (area, response) =
            ui.allocate_exact_size(picture_size + vec2(0.0, CAPTION_HEIGHT), Sense::click());
        response.widget_info(|| {
            WidgetInfo::labeled(WidgetType::Button, true, format!("Open {}", scene.title))
        });
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let (visuals, painter) = (ui.visuals(), ui.painter_at(area));
        painter.rect_filled(area, 10, visuals.panel_fill);
        let picture = Rect::from_min_size(area.min, picture_size);
        if let Some(texture) = self.thumbnails.get(scene.id, ui.ctx().theme()) {
            Image::new(texture)
                .corner_radius(CornerRadius { nw: 10, ne: 10, sw: 0, se: 0 })
                .paint_at(ui, picture);
        }
        let corner = picture.left_bottom() + vec2(12.0, 9.0);
        painter.text(
            corner,
            Align2::LEFT_TOP,
            scene.title,
            theme::bold(14.5),
            visuals.strong_text_color(),
        );
        let summary = painter.layout(
            scene.summary.to_owned(),
            FontId::proportional(12.0),
            visuals.weak_text_color(),
            width - 24.0,
        );
        painter.galley(corner + vec2(0.0, 23.0), summary, visuals.text_color());
        let is_chosen = response.hovered() || response.has_focus();
        let edge = if is_chosen {
            Stroke::new(2.0, visuals.hyperlink_color)
        } else {
            visuals.window_stroke
        };
        painter.rect_stroke(area, 10, edge, StrokeKind::Inside);
        response.on_hover_cursor(CursorIcon::PointingHand).clicked()
    }
}

fn heading(ui: &mut Ui, title: &str, summary: &str) {
    ui.add_space(12.0);
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(title).font(theme::bold(19.0)).strong());
        ui.add_space(6.0);
        ui.weak(summary);
    });
    ui.add_space(4.0);
}

/// How many cards fit in a row, and how wide each is.
fn grid(ui: &Ui) -> (usize, f32) {
    let columns = ((ui.available_width() + GAP) / (MIN_CARD_WIDTH + GAP)).floor().max(1.0);
    let width = ((ui.available_width() + GAP) / columns - GAP).floor().max(40.0);
    (columns as usize, width)
}
