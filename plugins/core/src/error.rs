//! Errors as people read them.

use std::fmt::Display;

use crate::Location;

/// Why something could not be done. The text is a whole message, ready to show.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something the user can correct: a flag, a value or a file's content.
    #[error("{0}")]
    Input(String),
    /// Anything else, such as a full disk or a scene that panicked.
    #[error("{0}")]
    Failure(String),
    /// The work was stopped through an [`Interrupt`](crate::Interrupt). The run is unharmed.
    #[error("interrupted")]
    Interrupted,
}

/// The result of anything in Biotope that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Puts the line and character of a byte `offset` into `text` in front of the message.
    #[must_use]
    #[deprecated = "make a `Diagnostic`, which keeps the place as data"]
    pub fn at_letter(self, text: &str, offset: usize) -> Self {
        self.at(Location::new(text, offset..offset))
    }

    /// The byte offset in `text` of the line and character that the message names, if it does.
    #[deprecated = "read the `location` of a `Diagnostic`, as `Scene::diagnose` gives"]
    pub fn letter_in(&self, text: &str) -> Option<usize> {
        let message = self.to_string();
        let (line, rest) = message.split_once("line ")?.1.split_once(", character ")?;
        let [line, letter] = [line, rest.split_once(':')?.0]
            .map(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let start: usize = text.split_inclusive('\n').take(line?).map(str::len).sum();
        Some(start + text[start..].char_indices().nth(letter?)?.0)
    }

    /// Puts where it happened (a file, a line, a flag) in front of the message.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Failure(message) => Self::Failure(format!("{place}: {message}")),
            Self::Interrupted => self,
        }
    }
}

/// Returns early with an [`Error::Input`](crate::Error::Input), formatted like `format!`.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Input(format!($($message)*)))
    };
}

/// A user's text in quotes, shortened, and with nothing in it that a terminal would act on.
pub fn quoted(text: &str) -> String {
    const MAX_LENGTH: usize = 60;
    let mut shown = String::from('\'');
    for letter in text.chars().take(MAX_LENGTH) {
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    if text.chars().nth(MAX_LENGTH).is_some() {
        shown.push('…');
    }
    shown + "'"
}

/// The first `max` items with `gap` between them, and a count of any more.
#[doc(hidden)]
pub fn listed(items: impl IntoIterator<Item = String>, max: usize, gap: &str) -> String {
    let mut items = items.into_iter();
    let shown = Vec::from_iter(items.by_ref().take(max)).join(gap);
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The position of `name` among `known`, whatever its letter case, stray spaces or choice of
/// `-` and `_`. The error calls it an unknown `what`, suggests the nearest name and lists them all.
pub fn find_by_name<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Result<usize> {
    find_among(what, name, &Vec::from_iter(known))
}

fn find_among(what: &str, name: &str, known: &[&str]) -> Result<usize> {
    let wanted = canonical(name);
    // A model may have both `K` and `k`.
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

/// A name in lower case, with `_` for each `-` and space.
pub fn canonical(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The known name that is most like a [`canonical`] one, if any is close.
pub fn nearest<'a>(wanted: &str, known: &[&'a str]) -> Option<&'a str> {
    const MAX_NAME_LENGTH: usize = 100;
    if wanted.len() > MAX_NAME_LENGTH {
        return None;
    }
    let scored = known.iter().map(|&name| {
        let likeness = strsim::jaro_winkler(wanted, &canonical(name));
        (likeness, name)
    });
    scored
        .filter(|&(likeness, _)| likeness > 0.78)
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
    #[allow(deprecated)]
    fn a_place_in_a_text_can_be_read_back() {
        let text = "a→b\n\né→[c";
        let error = Error::Input("open".to_owned()).at_letter(text, 12).at("rules");
        assert_eq!(error.to_string(), "rules: line 3, character 3: open");
        assert_eq!(error.letter_in(text), Some(12));
        assert_eq!(error.letter_in("a"), None);
    }

    #[test]
    fn quoting_defuses_and_shortens() {
        assert_eq!(quoted("a\u{1b}[2J"), "'a\\u{1b}[2J'");
        assert_eq!(quoted(&"é".repeat(500)).chars().count(), 63);
    }
}
