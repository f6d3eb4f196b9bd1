//! Mistakes in a user's text, with their place as data.

use std::fmt::Display;
use std::ops::Range;

use crate::{Error, Location};

/// A mistake at a known place in a text. `?` turns it into an [`Error::Input`] that names the place.
///
/// ```
/// use biotope_core::{Diagnostic, Error};
///
/// let mistake = Diagnostic::new("F=FF\nX=F[+X", 8..9, "this bracket is never closed");
/// assert_eq!((mistake.location.line, mistake.location.column), (2, 4));
/// let message = "line 2, character 4: this bracket is never closed";
/// assert_eq!(Error::from(mistake), Error::Input(message.to_owned()));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{location}: {message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong, without the place.
    pub message: String,
    /// Where it is wrong.
    pub location: Location,
}

impl Diagnostic {
    /// A mistake in these bytes of `text`.
    pub fn new(text: &str, span: Range<usize>, message: impl Display) -> Self {
        Self { message: message.to_string(), location: Location::new(text, span) }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_spans_count_bytes() {
        let text = "a→b\n\né→[c";
        assert_eq!(Location::new(text, 12..13), Location { line: 3, column: 3, span: 12..13 });
        assert_eq!(Location::new(text, 0..0), Location { line: 1, column: 1, span: 0..0 });
    }

    #[test]
    fn any_span_becomes_one_that_can_be_sliced() {
        let text = "a→b";
        assert_eq!(Location::new(text, 2..3).span, 1..4);
        assert_eq!(Location::new(text, 9..99), Location { line: 1, column: 4, span: 5..5 });
    }
}
