//! The menu's cards for the user's documents and watched runs.

use std::collections::HashMap;

use biotope_engine::Catalog;
use egui::{
    Button, ColorImage, Popup, PopupCloseBehavior, Rect, RichText, ScrollArea, TextureHandle,
    TextureOptions, Ui, UiBuilder, WidgetInfo, WidgetType, vec2,
};

use super::cards::{self, CARD_WIDTH};
use super::heading;
use crate::action::Action;
use crate::documents::{Document, Identity, Store, Version};
use crate::widgets;

/// The minimum width of a card, in points.
const WIDTH: f32 = CARD_WIDTH * 1.25;

/// How many documents are shown until the user asks for all.
const USUAL_DOCUMENTS: usize = 8;

/// The menu's sections for the user's stored work.
#[derive(Default)]
pub(crate) struct Work {
    /// The cached contents of the store, or `None` if they must be read again.
    listing: Option<Listing>,
    shows_all: bool,
}

#[derive(Default)]
struct Listing {
    documents: Vec<Document>,
    watched: Vec<Version>,
    /// The thumbnails that have been on screen, with `None` where a document has none.
    thumbnails: HashMap<Identity, Option<TextureHandle>>,
}

impl Work {
    /// Discards the cached listing, so that the store is read again when the menu is next shown.
    pub fn invalidate(&mut self) {
        self.listing = None;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, catalog: &Catalog, actions: &mut Vec<Action>) {
        let Some(store) = Store::of_user() else {
            return;
        };
        let Listing { documents, watched, thumbnails } =
            self.listing.get_or_insert_with(|| Listing {
                documents: store.documents(),
                watched: store.watched_runs(),
                ..Listing::default()
            });
        if !documents.is_empty() {
            heading(ui, "Your work", "What you have typed or drawn. Only you delete it.");
            let count = if self.shows_all { usize::MAX } else { USUAL_DOCUMENTS };
            cards::grid(ui, WIDTH, &documents[..count.min(documents.len())], |ui, own, width| {
                let thumbnail = thumbnails.entry(own.identity).or_insert_with(|| {
                    let picture = store.thumbnail(own.identity)?;
                    let size = [picture.width() as usize, picture.height() as usize];
                    let image = ColorImage::from_rgba_unmultiplied(size, &picture);
                    Some(ui.ctx().load_texture("document", image, TextureOptions::LINEAR))
                });
                document(ui, own, thumbnail.as_ref(), width, catalog, actions);
            });
            if documents.len() > count {
                self.shows_all = ui.button(format!("Show all {}", documents.len())).clicked();
            }
        }
        if !watched.is_empty() {
            heading(ui, "Recent runs", "Go on where you left off. Newer ones replace them.");
            cards::grid(ui, WIDTH, watched, |ui, run, width| {
                watched_run(ui, run, width, catalog, actions)
            });
        }
    }
}

/// Describes a version: a model's file name, or a run's scene and step.
fn description(version: &Version, catalog: &Catalog) -> String {
    let Some(progress) = version.progress else {
        return format!("{}.py", version.scene);
    };
    let scene = catalog.scene(&version.scene);
    let title = scene.as_ref().map_or(&*version.scene, |scene| scene.title());
    format!("{title}, step {}", widgets::grouped(progress.step))
}

fn document(
    ui: &mut Ui,
    Document { identity, name, versions }: &Document,
    thumbnail: Option<&TextureHandle>,
    width: f32,
    catalog: &Catalog,
    actions: &mut Vec<Action>,
) {
    let Some((newest, earlier)) = versions.split_first() else {
        return;
    };
    let described = description(newest, catalog);
    let (title, detail) = match name {
        Some(name) => (name.clone(), format!("{described} · {}", newest.age())),
        None => (described, newest.age()),
    };
    let card = cards::document(ui, &title, &detail, thumbnail, width);
    actions.extend(card.clicked().then(|| Action::OpenVersion(newest.clone())));
    options(ui, card.rect, &title, *identity, |ui| {
        ui.weak("Name");
        let current = name.as_deref().unwrap_or_default();
        let typed = widgets::text_field(ui, "Document name", current, 0.0);
        let renamed = typed.filter(|typed| typed != current);
        actions.extend(renamed.map(|name| Action::Rename(*identity, name)));
        if !earlier.is_empty() {
            ui.weak("Earlier versions");
            ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
                for (index, version) in earlier.iter().enumerate() {
                    let label = match version.progress {
                        Some(progress) => format!("Step {}", widgets::grouped(progress.step)),
                        None => format!("Version {}", earlier.len() - index),
                    };
                    let is_clicked = ui.add(dated_button(label, version)).clicked();
                    actions.extend(is_clicked.then(|| Action::OpenVersion(version.clone())));
                }
            });
        }
        ui.separator();
        ui.menu_button("Delete", |ui| {
            let is_sure = ui.button("Delete it, with all its versions").clicked();
            actions.extend(is_sure.then(|| Action::Delete(versions.clone())));
        });
    });
}

fn watched_run(
    ui: &mut Ui,
    run: &Version,
    width: f32,
    catalog: &Catalog,
    actions: &mut Vec<Action>,
) {
    let title = description(run, catalog);
    let (area, _) = ui.allocate_exact_size(vec2(width, 30.0), egui::Sense::hover());
    let mut inside = ui.new_child(UiBuilder::new().max_rect(area).id_salt(&run.path));
    let button = inside.add_sized([width - 34.0, 30.0], dated_button(title.clone(), run));
    actions.extend(button.clicked().then(|| Action::OpenVersion(run.clone())));
    options(ui, area, &title, &run.path, |ui| {
        let is_sure = ui.button("Delete this autosave").clicked();
        actions.extend(is_sure.then(|| Action::Delete(vec![run.clone()])));
    });
}

fn dated_button(label: String, version: &Version) -> Button<'static> {
    Button::new(label).right_text(RichText::new(version.age()).size(11.0).weak()).truncate()
}

/// Shows a button at the right of `card` that opens a pop-up with `content`. `key` keeps the
/// pop-up's id stable when the cards are reordered.
fn options(
    ui: &mut Ui,
    card: Rect,
    title: &str,
    key: impl egui::AsIdSalt,
    content: impl FnOnce(&mut Ui),
) {
    let area = Rect::from_center_size(card.right_center() - vec2(18.0, 0.0), vec2(28.0, 28.0));
    let id = egui::Id::new("options").with(key);
    let mut inside = ui.new_child(UiBuilder::new().max_rect(area).id_salt(id));
    let button = inside.add_sized(area.size(), Button::new("…").frame_when_inactive(false));
    let label = format!("Options for {title}");
    button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &label));
    let popup = Popup::menu(&button).id(id).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.show(|ui| {
        ui.set_width(220.0);
        content(ui);
    });
}
