//! Makes the keyboard focus easy to follow: it is outlined, and scrolled into view.

use egui::{Context, Response, Stroke, StrokeKind, Ui};

/// The margin, in points, that scrolling leaves around the focused widget.
const SCROLL_MARGIN: f32 = 24.0;

fn focused_widget(context: &Context) -> Option<Response> {
    context.read_response(context.memory(|memory| memory.focused())?)
}

/// Outlines the focused widget, unless it is a text field, which has a caret. Call it after all
/// widgets have been added.
pub(crate) fn outline(context: &Context) {
    if let Some(widget) = focused_widget(context).filter(|_| !context.text_edit_focused())
        && widget.interact_rect.is_positive()
    {
        let stroke = Stroke::new(2.0, context.global_style().visuals.hyperlink_color);
        let painter = context.layer_painter(widget.layer_id);
        painter.rect_stroke(widget.interact_rect, 6, stroke, StrokeKind::Outside);
    }
}

/// Scrolls to a widget of `ui` that has just gained the focus while out of view. Call it at the end
/// of a scroll area's content.
pub(crate) fn scroll_into_view(ui: &Ui) {
    if let Some(widget) = focused_widget(ui.ctx()).filter(Response::gained_focus)
        && widget.interact_rect != widget.rect
        && ui.min_rect().contains(widget.rect.center())
    {
        ui.scroll_to_rect(widget.rect.expand(SCROLL_MARGIN), None);
    }
}

/// Adds an invisible last stop to the Tab order, and returns whether the focus has reached it.
///
/// egui's Tab order wraps around, which would trap the keyboard in the canvas. Tab from the last
/// widget and Shift Tab from the first both land on this stop, and the page then takes the focus.
/// Call it only if a widget had the focus when the frame began, so that Shift Tab into the canvas
/// reaches the last real widget.
#[cfg(target_family = "wasm")]
pub(crate) fn has_reached_exit(ui: &Ui) -> bool {
    let sense = egui::Sense::focusable_noninteractive();
    let exit = ui.interact(egui::Rect::ZERO, egui::Id::new("exit"), sense);
    let is_reached = exit.has_focus();
    exit.surrender_focus();
    is_reached
}
