//! Edits a byte as eight toggles, each under its bit index in binary, as in the diagram of an
//! elementary cellular automaton's rule.

use egui::{Rect, Sense, StrokeKind, Ui, WidgetInfo, WidgetType, vec2};

/// Shows the toggles. Returns the new number if the user has flipped a bit.
pub(super) fn show(ui: &mut Ui, number: i64) -> Option<i64> {
    let (width, mut switched) = (ui.available_width() / 8.0, None);
    let side = (width / 4.0).floor().max(2.0);
    ui.spacing_mut().item_spacing.x = 0.0;
    for bit in (0..8).rev() {
        let (area, response) = ui.allocate_exact_size(vec2(width, side * 3.6), Sense::click());
        let (is_on, visuals, label) = (number >> bit & 1 == 1, ui.visuals(), format!("{bit:03b}"));
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(area, 4.0, visuals.widgets.hovered.bg_fill);
        }
        let square = |across: f32, down: f32, is_filled: bool, colour: egui::Color32| {
            let centre = area.center() + vec2(across, down) * side;
            let square = Rect::from_center_size(centre, vec2(side - 1.0, side - 1.0));
            let fill = if is_filled { colour } else { egui::Color32::TRANSPARENT };
            ui.painter().rect(square, 1.0, fill, (1.0, colour), StrokeKind::Inside);
        };
        for (place, across) in [(2, -1.0), (1, 0.0), (0, 1.0)] {
            square(across, -0.65, bit >> place & 1 == 1, visuals.weak_text_color());
        }
        square(0.0, 0.65, is_on, visuals.hyperlink_color);
        response.widget_info(|| WidgetInfo::selected(WidgetType::Checkbox, true, is_on, &label));
        if response.on_hover_text(format!("{label} gives {}", u8::from(is_on))).clicked() {
            switched = Some(number ^ 1 << bit);
        }
    }
    switched
}
