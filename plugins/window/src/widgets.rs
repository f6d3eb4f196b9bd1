//! Small pieces that several screens use.

use egui::{
    Align2, Area, Context, Frame, Id, Key, Margin, Order, Rect, Response, Stroke, TextEdit, Ui,
    WidgetInfo, WidgetType,
};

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
pub(crate) fn grouped(number: impl Into<u128>) -> String {
    let number = number.into();
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// A measurement to about three figures.
pub(crate) fn rounded(number: f64) -> String {
    match number.abs() {
        size @ 1000.0..1e12 => {
            format!("{}{}", if number < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
        }
        _ => biotope_engine::canvas::rounded(number),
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

/// A field that leaves `spare` points of the row free. Returns what was typed, once the user has
/// pressed Enter or gone elsewhere.
pub(crate) fn text_field(ui: &mut Ui, label: &str, current: &str, spare: f32) -> Option<String> {
    let id = ui.id().with(label);
    let draft: Option<String> = ui.data_mut(|data| data.remove_temp(id));
    let mut text = draft.unwrap_or_else(|| current.to_owned());
    let field = TextEdit::singleline(&mut text).margin(4);
    let field = ui.add(field.desired_width(ui.available_width() - spare));
    field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, label));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (field.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}
