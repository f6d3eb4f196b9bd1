//! A number field whose parser accepts decimal commas and thousands separators.

use std::cell::Cell;
use std::rc::Rc;

use egui::{DragValue, Event, Response, Ui};

use crate::ROW_HEIGHT;

/// Shows `field`, `width` points wide, with a parser that accepts a decimal comma or commas between
/// thousands. If the text is rejected, a tooltip explains why.
///
/// Set `is_whole` for an integer. Otherwise a text such as `1,500` is rejected as ambiguous.
pub fn number_field(ui: &mut Ui, width: f32, is_whole: bool, field: DragValue<'_>) -> Response {
    let error = Rc::new(Cell::new(None));
    let parser_error = error.clone();
    let field = field.custom_parser(move |text| {
        let number = parse(text, is_whole);
        parser_error.set(number.as_ref().err().cloned());
        number.ok()
    });
    let response = ui.add_sized([width, ROW_HEIGHT], field);

    // Keep showing the error until the user clicks, scrolls or focuses the field again.
    let id = response.id.with("refusal");
    let is_wheel = |event: &Event| matches!(event, Event::MouseWheel { .. });
    let is_dismissed = response.has_focus()
        || ui.input(|input| input.pointer.any_pressed() || input.events.iter().any(is_wheel));
    let earlier = ui.data_mut(|data| data.remove_temp::<String>(id)).filter(|_| !is_dismissed);
    if let Some(reason) = error.take().filter(|_| !response.has_focus()).or(earlier) {
        response.show_tooltip_ui(|ui| _ = ui.colored_label(ui.visuals().error_fg_color, &reason));
        ui.data_mut(|data| data.insert_temp(id, reason));
    }
    response
}

/// Parses a typed number, or returns an error message for the user.
fn parse(typed: &str, is_whole: bool) -> Result<f64, String> {
    let text = String::from_iter(typed.split_whitespace()).replace('−', "-");
    let integer_part = text.trim_start_matches(['-', '+']).split('.').next().unwrap_or_default();
    let groups = Vec::from_iter(integer_part.split(','));
    let has_late_comma = text.split_once('.').is_some_and(|(_, fraction)| fraction.contains(','));
    // Commas are thousands separators only if they split the integer part into groups of three.
    let is_grouped = !has_late_comma
        && matches!(groups[..], [first, ref rest @ ..]
        if (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3));
    let (as_thousands, as_decimal) = (text.replace(',', ""), text.replace(',', "."));
    if is_grouped && groups.len() == 2 && !is_whole && !text.contains('.') {
        return Err(format!(
            "“{text}” could mean {as_decimal} or {as_thousands}. Type one of those."
        ));
    }
    let number = if is_grouped { as_thousands } else { as_decimal }.parse::<f64>();
    number
        .ok()
        .filter(|number| number.is_finite())
        .ok_or_else(|| format!("“{typed}” is not a number."))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        let fractions =
            [("1,5", 1.5), ("0,125", 0.125), ("−2,25", -2.25), (" 1e3 ", 1e3), (",5", 0.5)];
        let large = [("1,234.5", 1_234.5), ("1,000,000", 1e6), ("12 000", 12e3)];
        for (text, number) in fractions.into_iter().chain(large) {
            assert_eq!(parse(text, false), Ok(number), "{text}");
        }
        assert_eq!(parse("35,000", true), Ok(35_000.0));
        assert!(parse("1,500", false).unwrap_err().contains("1.500 or 1500"));
        for text in ["abc", "", "1,2,3", "nan", "1.000,5"] {
            assert!(parse(text, false).unwrap_err().contains("not a number"), "{text}");
        }
    }
}
