//! Small pieces that several screens use.

use egui::{Align2, Area, Context, Frame, Id, Margin, Order, Rect, Response, Stroke, Ui};

/// A floating card at a side or corner of `stage`.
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

/// A name as people write it: `max_speed` becomes "Max speed".
pub(crate) fn title(name: &str) -> String {
    let mut letters =
        name.chars().map(|letter| if matches!(letter, '_' | '-') { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// A measurement to about three figures.
pub(crate) fn rounded(number: f64) -> String {
    match number.abs() {
        1000.0.. => format!(
            "{}{}",
            if number < 0.0 { "-" } else { "" },
            grouped(number.abs().round() as u64)
        ),
        100.0.. => format!("{number:.0}"),
        10.0.. => format!("{number:.1}"),
        1.0.. => format!("{number:.2}"),
        _ => format!("{number:.3}"),
    }
}

/// A checkbox with an outline, so that it shows when it is empty.
pub(crate) fn checkbox(ui: &mut Ui, is_on: &mut bool, label: String) -> Response {
    let usual = ui.visuals().widgets.inactive.bg_stroke;
    ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, ui.visuals().weak_text_color());
    let response = ui.checkbox(is_on, label);
    ui.visuals_mut().widgets.inactive.bg_stroke = usual;
    response
}

/// A number for a field, without the long tail that a driver or a drag leaves.
pub(crate) fn typed(number: f64) -> String {
    let exact = (number as f32).to_string();
    if exact.len() <= 7 || number.fract() == 0.0 {
        return exact;
    }
    format!("{number:.3e}").parse::<f32>().map_or(exact, |rounded| rounded.to_string())
}
