//! Parsing of table cells as numbers in any locale.
//!
//! The decimal mark may be a point or a comma, and thousands may be grouped by the other of the
//! two, by spaces or by apostrophes. Most cells reveal their own decimal mark. An ambiguous one,
//! such as `1,234`, follows the rest of its table, or is rejected if the table does not settle the
//! question.

use std::borrow::Cow;

/// The decimal mark that `cell` must be using, if the cell alone shows it.
///
/// `1,5` and `1.234,5` imply a comma. `1,234` gives `None`, as its comma could be either a decimal
/// mark or a thousands separator.
pub(super) fn implied_decimal_mark(cell: &str) -> Option<char> {
    let digits = cell.trim_start_matches(['-', '+', '−']);
    if !digits.starts_with(|first: char| first.is_ascii_digit() || is_point_or_comma(first)) {
        return None;
    }
    let at = digits.rfind(is_point_or_comma)?;
    let mark = char::from(digits.as_bytes()[at]);
    let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
    if !fraction.chars().all(|character| character.is_ascii_digit() || "eE+-".contains(character)) {
        return None;
    }
    if whole.contains(mark) {
        // Only a thousands separator can repeat. A date such as 1.2.2024 fails the grouping test.
        return is_grouped(digits, mark).then_some(other_mark(mark));
    }
    (!is_grouped(digits, mark)).then_some(mark)
}

/// Rewrites `cell` for `str::parse`, with a decimal point and no thousands separators.
///
/// `table_mark` is the decimal mark of the rest of the table, if known, and is used when the cell
/// is ambiguous. An error is a phrase to follow the quoted cell in a message. `Ok` does not
/// guarantee that the text is a number.
pub(super) fn normalise(
    cell: &str,
    table_mark: Option<char>,
) -> Result<Cow<'_, str>, &'static str> {
    let is_simple = |byte: u8| byte.is_ascii_digit() || b"-+.eE".contains(&byte);
    // Fast path for the common case, which needs no allocation.
    if table_mark == Some('.') && cell.bytes().all(is_simple) {
        return Ok(cell.into());
    }
    let mark = match implied_decimal_mark(cell).or(table_mark) {
        Some(mark) => mark,
        None if cell.contains(is_point_or_comma)
            && cell.contains(|character: char| character.is_ascii_digit()) =>
        {
            return Err("could have a decimal or a thousands mark; save without thousands marks");
        }
        None => '.',
    };
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let mut whole = whole.to_owned();
    for grouping in [other_mark(mark), ' ', '\u{a0}', '\u{202f}', '\'', '’'] {
        if is_grouped(whole.trim_start_matches(['-', '+']), grouping) {
            whole = whole.replace(grouping, "");
        }
    }
    if whole.contains(is_point_or_comma) {
        return Err("is not a number");
    }
    Ok(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }.into())
}

/// Whether `cell` is a finite number with either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    let read = |mark: char| normalise(cell, Some(mark)).ok()?.parse::<f64>().ok();
    read('.').or_else(|| read(',')).is_some_and(f64::is_finite)
}

fn is_point_or_comma(character: char) -> bool {
    matches!(character, '.' | ',')
}

/// Maps a point to a comma and vice versa: the thousands separator that goes with a decimal mark,
/// or the decimal mark that goes with a thousands separator.
fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// Whether `text` is an unsigned integer with `mark` between groups of three digits, as in `1,234`.
fn is_grouped(text: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, table_mark: Option<char>) -> Option<f64> {
        normalise(cell, table_mark).ok()?.parse().ok()
    }

    #[test]
    fn an_unambiguous_cell_is_read_without_the_tables_mark() {
        for cell in
            ["-1234.5", "-1234,5", "-1,234.5", "-1.234,5", "−1 234,5", "-1'234.5", "-1,2345E3"]
        {
            assert_eq!(read(cell, None), Some(-1234.5), "{cell}");
        }
        assert_eq!(read("0,125", None), Some(0.125));
        assert_eq!(read("1.234.567", None), Some(1_234_567.0));
    }

    #[test]
    fn an_ambiguous_cell_follows_its_table_or_is_refused() {
        assert_eq!(read("1,234", Some(',')), Some(1.234));
        assert_eq!(read("1,234", Some('.')), Some(1234.0));
        assert_eq!(read("1.234", Some(',')), Some(1234.0));
        assert!(normalise("1,234", None).is_err());
    }

    #[test]
    fn malformed_numbers_are_rejected() {
        for cell in ["1.2.2024", "1,2,3", "12 34", "1.5 kg", "12,34.5", ""] {
            assert_eq!(read(cell, Some('.')), None, "{cell}");
            assert_eq!(read(cell, Some(',')), None, "{cell}");
        }
    }
}
