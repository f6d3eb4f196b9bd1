//! A slider drawn as a filled bar, with the parameter's name and unit inside it.

use biotope_core::params::{Kind, Spec};
use egui::emath::smart_aim::best_in_range_f64;
use egui::{
    Align2, CursorIcon, EventFilter, FontId, Key, Rect, Response, Sense, StrokeKind, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::touch;

/// A linear or logarithmic mapping between a parameter's values and fractions of the bar's length.
struct Scale {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl Scale {
    fn of(spec: &Spec) -> Self {
        let (low, high) =
            spec.slider.clone().or(spec.limits.clone()).unwrap_or(0.0..=1.0).into_inner();
        Self { low, high, logarithmic: spec.logarithmic && low > 0.0 }
    }

    /// Returns the position of `value` along the bar, from 0 to 1.
    fn fraction(&self, value: f64) -> f64 {
        let value = value.clamp(self.low, self.high);
        if self.logarithmic {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// Returns the value at a fraction of the bar's length, clamped to the slider's range.
    fn value(&self, fraction: f64) -> f64 {
        match fraction {
            ..=0.0 => self.low,
            1.0.. => self.high,
            _ if self.logarithmic => self.low * (self.high / self.low).powf(fraction),
            _ => self.low + (self.high - self.low) * fraction,
        }
    }

    /// Returns the roundest value whose position on the bar is within `tolerance` of `fraction`.
    fn round_value(&self, fraction: f64, tolerance: f64) -> f64 {
        best_in_range_f64(self.value(fraction - tolerance), self.value(fraction + tolerance))
    }
}

/// Shows the slider, and updates `value` from the pointer or the left and right arrow keys. `size`
/// is in points.
pub(crate) fn show(ui: &mut Ui, spec: &Spec, title: &str, size: Vec2, value: &mut f64) -> Response {
    let (bar, response) =
        ui.allocate_exact_size(size.max(Vec2::splat(8.0)), Sense::click_and_drag());
    let scale = Scale::of(spec);
    let may_adjust = touch::may_adjust(ui, &response);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| may_adjust) {
        let fraction = (pointer.x - bar.left()) / bar.width();
        *value = scale.round_value(fraction.into(), (1.0 / bar.width()).into());
    } else if response.has_focus() {
        let arrows = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f64;
        let nudge = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        if nudge != 0.0 {
            let nudged = scale.round_value(scale.fraction(*value) + nudge * 0.02, 0.005);
            // An integer moves by at least 1, even if 2% of the bar is less than that.
            let rounds_to_same = spec.kind == Kind::Int && nudged.round() == *value;
            *value =
                if rounds_to_same { (*value + nudge).clamp(scale.low, scale.high) } else { nudged };
        }
    }
    response.widget_info(|| WidgetInfo::slider(true, *value, title));
    paint(ui, &response, scale.fraction(*value) as f32, title, &spec.unit);
    response.on_hover_cursor(CursorIcon::ResizeHorizontal)
}

/// Paints the bar, filled up to `fraction`. The unit is omitted if it would overlap the title.
fn paint(ui: &Ui, response: &Response, fraction: f32, title: &str, unit: &str) {
    let (bar, visuals, state) = (response.rect, ui.visuals(), ui.style().interact(response));
    let painter = ui.painter_at(bar);
    painter.rect_filled(bar, state.corner_radius, state.bg_fill);
    let edge = bar.left() + bar.width() * fraction;
    let filled = painter.with_clip_rect(bar.with_max_x(edge));
    filled.rect_filled(bar, state.corner_radius, visuals.selection.bg_fill);
    let underline =
        Rect::from_min_max(bar.left_bottom() - vec2(0.0, 2.0), egui::pos2(edge, bar.bottom()));
    painter.with_clip_rect(underline).rect_filled(
        bar,
        state.corner_radius,
        visuals.hyperlink_color,
    );
    if response.has_focus() {
        painter.rect_stroke(bar, state.corner_radius, visuals.selection.stroke, StrokeKind::Inside);
    }
    let font = FontId::proportional(13.0);
    let name = painter.text(
        bar.left_center() + vec2(8.0, 0.0),
        Align2::LEFT_CENTER,
        title,
        font,
        state.text_color(),
    );
    let unit = painter.layout_no_wrap(
        unit.to_owned(),
        FontId::proportional(10.5),
        visuals.weak_text_color(),
    );
    let corner = bar.right_center() - vec2(7.0 + unit.size().x, unit.size().y / 2.0);
    if corner.x > name.right() + 4.0 {
        painter.galley(corner, unit, visuals.text_color());
    }
}
