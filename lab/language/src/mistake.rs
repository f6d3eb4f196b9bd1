//! What is wrong with a model, and where.

use std::ops::Range;

use biotope_engine::{Diagnostic, Error};
use ruff_text_size::{Ranged, TextRange};

/// A message for a learner, and the bytes of the source that it is about.
#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    pub span: TextRange,
    pub message: String,
}

pub(crate) type Checked<T> = Result<T, Mistake>;

impl Mistake {
    pub fn new(place: impl Ranged, message: impl Into<String>) -> Self {
        Self { span: place.range(), message: message.into() }
    }

    pub fn locate(&self, source: &str) -> Diagnostic {
        // A name may hold anything, and a terminal acts on control characters.
        Diagnostic::new(source, self.span.into(), self.message.replace(char::is_control, " "))
    }
}

/// Returns early with a [`Mistake`] at a node or span.
macro_rules! mistake {
    ($place:expr, $($message:tt)*) => {
        return Err($crate::mistake::Mistake::new(&$place, format!($($message)*)).into())
    };
}
pub(crate) use mistake;

pub(crate) fn refusal(Diagnostic { location, message, .. }: &Diagnostic) -> Error {
    Error::Input(format!("line {}, column {}: {message}", location.line, location.column))
}

/// The line and column that a run's error names, each from 0.
fn place_in(message: &str) -> Option<(usize, usize)> {
    let (line, rest) = message.strip_prefix("line ")?.split_once(", column ")?;
    let number = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    number(line).zip(number(rest.split_once(':')?.0))
}

/// Whether a run's error is a fault at a place in its model.
pub fn names_place(message: &str) -> bool {
    place_in(message).is_some()
}

/// The bytes of `source` from that place to the end of its line.
pub fn place_of(message: &str, source: &str) -> Option<Range<usize>> {
    let (line, column) = place_in(message)?;
    let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
    let text = source[start..].lines().next()?;
    Some(start + text.char_indices().nth(column)?.0..start + text.len())
}

/// "; did you mean 'x'?" if one of the `known` names is close to `name`, and otherwise nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let (wanted, length) = (name.to_lowercase(), name.chars().count());
    if length > 60 {
        return String::new();
    }
    let alike = known.into_iter().filter(|other| *other != name && other.len() < 4 * length + 8);
    let scored = alike.map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other));
    match scored.filter(|&(distance, _)| distance <= (length / 3).min(3)).min() {
        Some((_, guess)) => format!("; did you mean '{guess}'?"),
        None => String::new(),
    }
}
