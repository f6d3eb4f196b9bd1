//! The menu's cards for scenes, lessons and documents, and their grid layout.

use std::sync::Arc;

use biotope_engine::{Lesson, Listing};
use biotope_export::THUMBNAIL_ASPECT_RATIO;
use egui::{
    Color32, CornerRadius, CursorIcon, FontId, Image, Pos2, Rect, Response, Sense, Stroke,
    StrokeKind, TextureHandle, Ui, Vec2, WidgetInfo, WidgetType, pos2, text::LayoutJob, vec2,
};

use crate::theme;
use crate::thumbnails::Thumbnails;

/// The minimum width of a card, in points.
pub(super) const CARD_WIDTH: f32 = 220.0;

/// The minimum width of a scene's card on a phone, where [`CARD_WIDTH`] would allow only one
/// column.
const NARROW_CARD_WIDTH: f32 = 150.0;

const GAP: f32 = 14.0;
const CORNER: u8 = 10;
const CAPTION_HEIGHT: f32 = 70.0;
const LESSON_HEIGHT: f32 = 58.0;
const DOCUMENT_HEIGHT: f32 = 68.0;

/// Lays out `items` in as many columns as fit. `cell` shows one item at the given width.
pub(super) fn grid<'a, T>(
    ui: &mut Ui,
    least_width: f32,
    items: &'a [T],
    mut cell: impl FnMut(&mut Ui, &'a T, f32),
) {
    let columns = column_count(ui, least_width);
    let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor().max(40.0);
    for row in items.chunks(columns) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = GAP;
            row.iter().for_each(|item| cell(ui, item, width));
        });
        ui.add_space(GAP - ui.spacing().item_spacing.y);
    }
}

/// The number of items, each at least `min_width` points wide, that fit in a row of `ui`.
fn column_count(ui: &Ui, min_width: f32) -> usize {
    (((ui.available_width() + GAP) / (min_width + GAP)) as usize).max(1)
}

/// The minimum width of a scene's card in `ui`, in points.
fn min_card_width(ui: &Ui) -> f32 {
    if column_count(ui, CARD_WIDTH) < 2 { NARROW_CARD_WIDTH } else { CARD_WIDTH }
}

/// Drops the scenes of an incomplete last row of cards, unless that is the only row.
pub(super) fn in_whole_rows<'a>(ui: &Ui, scenes: &'a [Arc<Listing>]) -> &'a [Arc<Listing>] {
    let columns = column_count(ui, min_card_width(ui));
    if scenes.len() < columns { scenes } else { &scenes[..scenes.len() - scenes.len() % columns] }
}

/// Shows a grid of scene cards. Returns the scene that was clicked.
pub(super) fn scenes<'a>(
    ui: &mut Ui,
    scenes: &'a [Arc<Listing>],
    thumbnails: &mut Thumbnails,
) -> Option<&'a Arc<Listing>> {
    let mut clicked = None;
    grid(ui, min_card_width(ui), scenes, |ui, own, width| {
        clicked = scene(ui, own, thumbnails, width).then_some(own).or(clicked);
    });
    clicked
}

/// Shows a scene's card: a thumbnail above its title and summary. Returns whether it was clicked.
fn scene(ui: &mut Ui, scene: &Listing, thumbnails: &mut Thumbnails, width: f32) -> bool {
    let size = vec2(width, (width / THUMBNAIL_ASPECT_RATIO).round());
    let label = format!("Open {}", scene.title());
    let third_row = if width < CARD_WIDTH { 15.0 } else { 0.0 };
    card(ui, size + vec2(0.0, CAPTION_HEIGHT + third_row), &label, |ui, area| {
        let picture = Rect::from_min_size(area.min, size);
        let corners = CornerRadius { nw: CORNER, ne: CORNER, sw: 0, se: 0 };
        thumbnail(ui, scene, thumbnails, picture, corners);
        caption(
            ui,
            picture.left_bottom() + vec2(12.0, 9.0),
            width - 22.0,
            scene.title(),
            &scene.description.summary,
        );
    })
    .clicked()
}

/// Shows a lesson's card: a thumbnail beside its number, title and idea. Returns whether it was
/// clicked.
pub(super) fn lesson(
    ui: &mut Ui,
    (number, lesson): (usize, &Lesson),
    thumbnails: &mut Thumbnails,
    width: f32,
) -> bool {
    let title = format!("{number}. {}", lesson.listing.title());
    card(ui, vec2(width, LESSON_HEIGHT), &title, |ui, area| {
        let picture = Rect::from_min_size(area.min, vec2(48.0, LESSON_HEIGHT));
        let corners = CornerRadius { nw: CORNER, ne: 0, sw: CORNER, se: 0 };
        thumbnail(ui, &lesson.listing, thumbnails, picture, corners);
        let width = width - picture.width() - 12.0;
        caption(ui, picture.right_top() + vec2(9.0, 10.0), width, &title, lesson.idea);
    })
    .clicked()
}

/// Shows a document's card: a thumbnail beside its title and a line of detail, with room for a
/// button at the right.
pub(super) fn document(
    ui: &mut Ui,
    title: &str,
    detail: &str,
    thumbnail: Option<&TextureHandle>,
    width: f32,
) -> Response {
    card(ui, vec2(width, DOCUMENT_HEIGHT), title, |ui, area| {
        let picture = Rect::from_min_size(area.min, Vec2::splat(DOCUMENT_HEIGHT));
        let corners = CornerRadius { nw: CORNER, ne: 0, sw: CORNER, se: 0 };
        ui.painter().rect_filled(picture, corners, ui.visuals().extreme_bg_color);
        if let Some(texture) = thumbnail {
            Image::new(texture).corner_radius(corners).paint_at(ui, picture);
        }
        let width = width - picture.width() - 44.0;
        caption(ui, picture.right_top() + vec2(10.0, 9.0), width, title, detail);
    })
}

fn card(ui: &mut Ui, size: Vec2, label: &str, paint: impl FnOnce(&Ui, Rect)) -> Response {
    let (area, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, label));
    if ui.is_rect_visible(area) {
        ui.painter().rect_filled(area, CORNER, ui.visuals().panel_fill);
        paint(ui, area);
        ui.painter().rect_stroke(area, CORNER, edge(ui, &response), StrokeKind::Inside);
    }
    response.on_hover_cursor(CursorIcon::PointingHand)
}

fn edge(ui: &Ui, response: &Response) -> Stroke {
    match response.hovered() || response.has_focus() {
        true => Stroke::new(2.0, ui.visuals().hyperlink_color),
        false => ui.visuals().window_stroke,
    }
}

/// Paints the scene's thumbnail in `area`, cropped around its centre to fit.
fn thumbnail(
    ui: &Ui,
    scene: &Listing,
    thumbnails: &mut Thumbnails,
    area: Rect,
    corners: CornerRadius,
) {
    if let Some(texture) = thumbnails.get(ui.ctx(), scene.id()) {
        let share = area.aspect_ratio() / THUMBNAIL_ASPECT_RATIO;
        // A narrow thumbnail is also zoomed in, or its agents would be too small to see.
        let part = if share < 0.9 { vec2(share, 1.0) * 0.55 } else { Vec2::ONE };
        let image = Image::new(texture).uv(Rect::from_center_size(pos2(0.5, 0.5), part));
        image.corner_radius(corners).paint_at(ui, area);
    }
}

fn caption(ui: &Ui, corner: Pos2, width: f32, title: &str, summary: &str) {
    let write = |place: Pos2, text: &str, font: FontId, colour: Color32, rows: usize| {
        let mut job = LayoutJob::simple(text.to_owned(), font, colour, width);
        job.wrap.max_rows = rows;
        ui.painter().galley(place, ui.painter().layout_job(job), colour);
    };
    write(corner, title, theme::bold(14.0), ui.visuals().strong_text_color(), 1);
    let below = corner + vec2(0.0, 22.0);
    write(below, summary, FontId::proportional(12.0), ui.visuals().weak_text_color(), 3);
}
