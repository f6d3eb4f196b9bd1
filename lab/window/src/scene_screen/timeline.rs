//! The timeline bar, which scrubs through the run and marks the steps at which it was edited.

use egui::{CursorIcon, Rect, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use crate::session::Session;
use crate::{theme, widgets};

const HEIGHT: f32 = 14.0;
const KNOB: f32 = 5.5;

/// Shows the bar in its own row, with `spare` points left free at the right. Returns the whole row.
pub(super) fn show(ui: &mut Ui, session: &mut Session, spare: f32) -> Rect {
    let (id, row) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
    let area = row.with_max_x(row.right() - spare);
    let response = ui.interact(area, id, Sense::CLICK | Sense::DRAG);
    let Some(frame) = session.frame() else {
        return row;
    };
    let is_seeking_past_end = session.target_step() > frame.span.end;
    let place = if is_seeking_past_end { frame.step } else { session.target_step() };
    let end = frame.span.end.max(session.target_step());
    response.widget_info(|| WidgetInfo::slider(true, place as f64, "Timeline"));
    let track = Rect::from_center_size(area.center(), vec2(area.width() - 2.0 * KNOB, 3.0));
    let x = |step: u64| track.left() + track.width() * (step as f64 / end.max(1) as f64) as f32;
    let step_at = |x: f32| {
        (f64::from((x - track.left()) / track.width()).clamp(0.0, 1.0) * end as f64).round() as u64
    };

    let (visuals, painter) = (ui.visuals(), ui.painter());
    painter.rect_filled(track, 2, visuals.widgets.hovered.bg_fill);
    painter.rect_filled(track.with_max_x(x(place)), 2, visuals.hyperlink_color.gamma_multiply(0.6));
    let mut marks = Vec::from_iter(
        frame.span.edits.iter().filter(|&&step| step <= end).map(|&step| x(step).round()),
    );
    marks.dedup();
    let ink = Stroke::new(1.5, theme::colour(theme::palette_of(ui).orange));
    marks.into_iter().for_each(|x| _ = painter.vline(x, area.shrink(2.5).y_range(), ink));
    let radius = if response.hovered() || response.dragged() { KNOB + 1.0 } else { KNOB };
    painter.circle_filled(pos2(x(place), area.center().y), radius, visuals.hyperlink_color);

    if let Some(pointer) = response.interact_pointer_pos() {
        if step_at(pointer.x) != session.target_step() || session.is_playing() {
            session.go_to(step_at(pointer.x));
        }
    } else if let Some(pointer) = response.hover_pos() {
        response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(format!(
            "Go to step {}. Playing repeats what happened; a change starts a new future, until you undo it.",
            widgets::grouped(step_at(pointer.x))
        ));
    }
    row
}
