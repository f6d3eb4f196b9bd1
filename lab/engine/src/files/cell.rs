//! What the text in one cell of a table means.

/// What the column that holds the classes is usually called, the likeliest first.
const LABEL_NAMES: [&str; 7] =
    ["label", "class", "target", "species", "survived", "diagnosis", "outcome"];

/// How programs and people write that a value is missing.
const MISSING_MARKERS: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "?"];

pub(super) fn clean(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\'']).trim()
}

pub(super) fn column_name(cell: &str) -> String {
    title(cell).to_lowercase()
}

pub(super) fn is_missing_marker(cell: &str) -> bool {
    MISSING_MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
}

pub(super) fn label_rank(name: &str) -> Option<usize> {
    let name = column_name(name);
    let words = Vec::from_iter(name.split([' ', '_', '-', '.']).filter(|word| !word.is_empty()));
    let rank = |word: &str| {
        let is_form =
            |own: &&str| word.strip_prefix(own).is_some_and(|end| matches!(end, "" | "s" | "es"));
        LABEL_NAMES.iter().position(is_form)
    };
    let (first, rest) = words.split_first()?;
    let is_filler = |word: &&str| rank(word).is_some() || matches!(*word, "name" | "id" | "code");
    let is_exact = LABEL_NAMES.contains(&name.as_str());
    let rank = rank(first).filter(|_| rest.iter().all(is_filler))?;
    Some(if is_exact { rank } else { rank + LABEL_NAMES.len() })
}

pub(super) fn title(cell: &str) -> &str {
    let name = clean(cell.trim_start().trim_start_matches('#'));
    name.split(['(', '[']).next().unwrap_or(name).trim()
}
