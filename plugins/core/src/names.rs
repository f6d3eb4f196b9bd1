//! Looking up names that a user has typed, and quoting a user's text in messages.

use crate::{Result, refuse};

/// Quotes a user's text for a message. The text is cut at 60 characters, and control characters
/// are escaped so that a terminal does not act on them.
pub fn quoted(text: &str) -> String {
    const MAX_LENGTH: usize = 60;
    let mut shown = String::from('\'');
    for character in text.chars().take(MAX_LENGTH) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if text.chars().nth(MAX_LENGTH).is_some() {
        shown.push('…');
    }
    shown + "'"
}

/// Joins the first `max` items with `separator`, and counts the rest: "a, b and 3 more".
#[doc(hidden)]
pub fn listed(items: impl IntoIterator<Item = String>, max: usize, separator: &str) -> String {
    let mut items = items.into_iter();
    let shown = Vec::from_iter(items.by_ref().take(max)).join(separator);
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// Finds the index of `name` in `known`, ignoring letter case, surrounding spaces and the choice of
/// `-` or `_`. The error speaks of an unknown `what`, suggests the nearest name and lists them all.
pub fn find_by_name<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Result<usize> {
    find_among(what, name, &Vec::from_iter(known))
}

fn find_among(what: &str, name: &str, known: &[&str]) -> Result<usize> {
    let wanted = canonical(name);
    // An exact match comes first, because a model may have both `K` and `k`.
    let exact = known.iter().position(|other| *other == name.trim());
    if let Some(index) = exact.or_else(|| known.iter().position(|other| canonical(other) == wanted))
    {
        return Ok(index);
    }
    let name = quoted(name);
    if known.is_empty() {
        refuse!("unknown {what} {name}; there are none here");
    }
    let all = known.join(", ");
    match nearest(&wanted, known) {
        Some(guess) => refuse!("unknown {what} {name}; did you mean '{guess}'? Allowed: {all}"),
        None => refuse!("unknown {what} {name}. Allowed: {all}"),
    }
}

/// Normalises a name for comparison: lower case, with `_` for each `-` and space.
pub fn canonical(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The known name that `name` is likely to be a misspelling of, if any.
pub fn misspelling_of<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    nearest(&canonical(name), known)
}

/// The known name that is most like the [`canonical`] name `wanted` by Jaro–Winkler similarity, if
/// any is close enough to be a likely misspelling.
pub fn nearest<'a>(wanted: &str, known: &[&'a str]) -> Option<&'a str> {
    const MAX_NAME_LENGTH: usize = 100;
    if wanted.len() > MAX_NAME_LENGTH {
        return None;
    }
    let scored = known.iter().map(|&name| {
        let similarity = strsim::jaro_winkler(wanted, &canonical(name));
        (similarity, name)
    });
    scored
        .filter(|&(similarity, _)| similarity > 0.78)
        .reduce(|best, other| if other.0 > best.0 { other } else { best })
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 3] = ["max_speed", "cohesion", "all-pairs"];

    #[test]
    fn names_match_loosely() {
        assert_eq!(find_by_name("name", " Max-Speed ", NAMES), Ok(0));
        assert_eq!(find_by_name("name", "ALL_PAIRS", NAMES), Ok(2));
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        let message = |name| find_by_name("name", name, NAMES).unwrap_err().to_string();
        assert!(message("cohesoin").contains("did you mean 'cohesion'"));
        assert!(!message("zzz").contains("did you mean"));
        assert!(message("zzz").contains("max_speed, cohesion, all-pairs"));
    }

    #[test]
    fn quoting_defuses_and_shortens() {
        assert_eq!(quoted("a\u{1b}[2J"), "'a\\u{1b}[2J'");
        assert_eq!(quoted(&"é".repeat(500)).chars().count(), 63);
    }
}
