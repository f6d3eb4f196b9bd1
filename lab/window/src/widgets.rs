//! Small widgets and number formatting that several screens share.

use biotope_engine::Reading;
pub(crate) use biotope_widgets::{checkbox, list_height, number_text, text_field, title};
use egui::{Align2, Area, Context, Frame, Id, Margin, Order, Rect, Ui};

/// Shows a floating card at a side or corner of `stage`.
pub(crate) fn card<R>(
    context: &Context,
    name: &str,
    stage: Rect,
    place: Align2,
    content: impl FnOnce(&mut Ui) -> R,
) -> R {
    let inside = stage.shrink(12.0_f32.min(stage.size().min_elem() / 4.0).max(0.0));
    let area = Area::new(Id::new(name))
        .order(Order::Middle)
        .pivot(place)
        .fixed_pos(place.pos_in_rect(&inside));
    let show = |ui: &mut Ui| {
        Frame::popup(ui.style()).inner_margin(Margin::symmetric(8, 6)).show(ui, content).inner
    };
    area.fade_in(false).show(context, show).inner
}

/// Formats an integer with commas between its thousands.
pub(crate) fn grouped(number: impl Into<u128>) -> String {
    let number = number.into();
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// Formats a measurement to about three significant figures, or as a grouped integer from 1,000 up.
pub(crate) fn rounded(number: f64) -> String {
    match number.abs() {
        size @ 1000.0..1e12 => {
            format!("{}{}", if number < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
        }
        _ => biotope_engine::canvas::rounded(number),
    }
}

/// Formats a metric's value for display.
pub(crate) fn reading(reading: &Reading) -> String {
    match reading {
        Reading::Count(count @ ..1_000_000_000_000) => grouped(*count),
        _ if reading.is_missing() => "none".to_owned(),
        _ => rounded(reading.as_f64()),
    }
}

/// Replaces "Ctrl" in `text` with "Cmd" on Apple's systems, where that key is used for shortcuts.
pub(crate) fn with_command_key(context: &Context, text: &str) -> String {
    if context.os().is_mac() { text.replace("Ctrl", "Cmd") } else { text.to_owned() }
}
