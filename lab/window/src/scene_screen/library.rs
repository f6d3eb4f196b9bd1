//! The searchable drop-down list of a scene's library, such as its patterns or species.

use biotope_engine::Item;
use egui::{
    Button, ComboBox, Key, PopupCloseBehavior, RichText, ScrollArea, TextEdit, Ui, WidgetInfo,
    WidgetType,
};

use crate::widgets;

const ROW_HEIGHT: f32 = 22.0;

/// Shows the list for the parameter `param`. Returns the name of an item, if the user picked one.
pub(super) fn show(ui: &mut Ui, param: &str, items: &[&Item], chosen: &str) -> Option<String> {
    let title = widgets::title(param);
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        biotope_widgets::name_cell(ui, &title);
        let menu = ComboBox::from_id_salt("library")
            .width(ui.available_width())
            .height(f32::INFINITY)
            .truncate()
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .selected_text(chosen)
            .show_ui(ui, |ui| list(ui, items, chosen));
        menu.response.widget_info(|| {
            WidgetInfo::labeled(WidgetType::ComboBox, true, format!("{title} value"))
        });
        menu.inner.flatten()
    });
    if let Some(item) = items.iter().find(|item| item.name == chosen) {
        let note = widgets::with_command_key(ui.ctx(), &item.note);
        ui.horizontal_wrapped(|ui| ui.label(RichText::new(note).small().weak()));
    }
    row.inner
}

fn list(ui: &mut Ui, items: &[&Item], chosen: &str) -> Option<String> {
    ui.set_width(260.0);
    let id = ui.id().with("search");
    let mut query: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let hint = format!("Search {} entries", items.len());
    let field = ui.add(TextEdit::singleline(&mut query).hint_text(hint).margin(4));
    let confirmed = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    field.request_focus();

    let words = query.to_lowercase();
    let matches = |item: &&Item| {
        let text = format!("{} {} {}", item.name, item.code, item.note).to_lowercase();
        words.split_whitespace().all(|word| text.contains(word))
    };
    let found: Vec<&Item> = items.iter().copied().filter(matches).collect();
    let mut picked = found.first().filter(|_| confirmed).map(|item| item.name.clone());
    if found.is_empty() {
        ui.weak("Nothing matches.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let height = widgets::list_height(ui) - field.rect.height();
    let scroll = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    scroll.auto_shrink([false, true]).show_rows(ui, ROW_HEIGHT, found.len(), |ui, rows| {
        for item in &found[rows] {
            let button = Button::selectable(item.name == chosen, &item.name)
                .right_text(RichText::new(&item.code).weak())
                .truncate()
                .min_size([ui.available_width(), ROW_HEIGHT].into());
            if ui.add(button).on_hover_text(&item.note).clicked() {
                picked = Some(item.name.clone());
            }
        }
    });
    if picked.is_some() {
        query.clear();
        ui.close();
    }
    ui.data_mut(|data| data.insert_temp(id, query));
    picked
}
