//! What is wrong with a model, and where.

use biotope_engine::{Error, Location};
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

    /// The mistake as an error that is located in `source`.
    pub fn locate(&self, source: &str) -> Error {
        let location = Location::new(source, self.span.into());
        let place = format!("line {}, column {}", location.line, location.column);
        // A name may hold anything, and a terminal acts on control characters.
        Error::input(self.message.replace(char::is_control, " ")).located(location).at(place)
    }
}

/// Returns early with a [`Mistake`] at a node or span.
macro_rules! mistake {
    ($place:expr, $($message:tt)*) => {
        return Err($crate::mistake::Mistake::new(&$place, format!($($message)*)).into())
    };
}
pub(crate) use mistake;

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
