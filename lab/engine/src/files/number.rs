//! Numbers as spreadsheets in any country write them.

use std::borrow::Cow;

/// The decimal mark that a cell proves by itself. `1,5` and `1.234,5` prove a comma;
/// `1,234` could be a thousand or one, and proves nothing.
pub(super) fn proven_mark(cell: &str) -> Option<char> {
    let digits = cell.trim_start_matches(['-', '+', '−']);
    if !digits.starts_with(|first: char| first.is_ascii_digit() || is_mark(first)) {
        return None;
    }
    let at = digits.rfind(is_mark)?;
    let mark = char::from(digits.as_bytes()[at]);
    let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
    if !fraction.chars().all(|letter| letter.is_ascii_digit() || "eE+-".contains(letter)) {
        return None;
    }
    if whole.contains(mark) {
        // Only a thousands mark repeats. A date such as 1.2.2024 is no number at all.
        return is_grouped(digits, mark).then_some(other(mark));
    }
    (!is_grouped(digits, mark)).then_some(mark)
}

/// The cell with a decimal point and no thousands marks, or the reason that it has no one meaning.
/// `table_mark` is the decimal mark that the rest of the table uses, if that is known.
pub(super) fn plain(cell: &str, table_mark: Option<char>) -> Result<Cow<'_, str>, &'static str> {
    let is_simple = |byte: u8| byte.is_ascii_digit() || b"-+.eE".contains(&byte);
    if table_mark == Some('.') && cell.bytes().all(is_simple) {
        return Ok(cell.into());
    }
    let mark = match proven_mark(cell).or(table_mark) {
        Some(mark) => mark,
        None if cell.contains(is_mark) && cell.contains(|letter: char| letter.is_ascii_digit()) => {
            return Err("could have a decimal or a thousands mark; save without thousands marks");
        }
        None => '.',
    };
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let mut whole = whole.to_owned();
    for grouping in [other(mark), ' ', '\u{a0}', '\u{202f}', '\'', '’'] {
        if is_grouped(whole.trim_start_matches(['-', '+']), grouping) {
            whole = whole.replace(grouping, "");
        }
    }
    if whole.contains(is_mark) {
        return Err("is not a number");
    }
    Ok(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }.into())
}

/// Whether a cell is a finite number with either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    let read = |mark: char| plain(cell, Some(mark)).ok()?.parse::<f64>().ok();
    read('.').or_else(|| read(',')).is_some_and(f64::is_finite)
}

fn is_mark(letter: char) -> bool {
    matches!(letter, '.' | ',')
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// Whether this is a whole number with `mark` between its groups of three digits.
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
        plain(cell, table_mark).ok()?.parse().ok()
    }

    #[test]
    fn a_cell_that_proves_its_mark_needs_no_help() {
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
        assert!(plain("1,234", None).is_err());
    }

    #[test]
    fn what_is_no_number_stays_none() {
        for cell in ["1.2.2024", "1,2,3", "12 34", "1.5 kg", "12,34.5", ""] {
            assert_eq!(read(cell, Some('.')), None, "{cell}");
            assert_eq!(read(cell, Some(',')), None, "{cell}");
        }
    }
}
