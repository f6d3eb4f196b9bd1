//! Interpretation of single table cells: trimming, column names, missing values and the names of
//! class-label columns. Numbers are handled in [`number`](super::number).

/// Common names for the class-label column of a data set, most likely first.
const LABEL_NAMES: [&str; 7] =
    ["label", "class", "target", "species", "survived", "diagnosis", "outcome"];

/// Common ways to write a missing value, in lower case.
const MISSING_MARKERS: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "?"];

/// Strips whitespace and quotes from both ends of a cell.
pub(super) fn clean(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\'']).trim()
}

/// The [`title`] of a header cell in lower case, which is the form used to match columns by name.
pub(super) fn column_name(cell: &str) -> String {
    title(cell).to_lowercase()
}

/// Whether `cell` is one of [`MISSING_MARKERS`], ignoring case.
pub(super) fn is_missing_marker(cell: &str) -> bool {
    MISSING_MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
}

/// Ranks a column name as a candidate for the class label: 0 is the most likely, and `None` is no
/// candidate.
///
/// Exact matches in [`LABEL_NAMES`] rank ahead of all variants, which are plurals and compounds
/// such as `class_id` or `Target name`.
pub(super) fn label_rank(name: &str) -> Option<usize> {
    let name = column_name(name);
    let words = Vec::from_iter(name.split([' ', '_', '-', '.']).filter(|word| !word.is_empty()));
    let rank = |word: &str| {
        let is_singular_or_plural = |label: &&str| {
            word.strip_prefix(label).is_some_and(|end| matches!(end, "" | "s" | "es"))
        };
        LABEL_NAMES.iter().position(is_singular_or_plural)
    };
    let (first, rest) = words.split_first()?;
    let is_filler = |word: &&str| rank(word).is_some() || matches!(*word, "name" | "id" | "code");
    let is_exact = LABEL_NAMES.contains(&name.as_str());
    let rank = rank(first).filter(|_| rest.iter().all(is_filler))?;
    Some(if is_exact { rank } else { rank + LABEL_NAMES.len() })
}

/// A header cell in its original case, without quotes, a leading `#` or a unit in brackets:
/// `# Speed (m/s)` gives `Speed`.
pub(super) fn title(cell: &str) -> &str {
    let name = clean(cell.trim_start().trim_start_matches('#'));
    name.split(['(', '[']).next().unwrap_or(name).trim()
}
