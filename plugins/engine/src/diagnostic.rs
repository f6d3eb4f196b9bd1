//! Mistakes in a user's text, with their place as data.

use std::fmt::{self, Display};
use std::ops::Range;

use crate::Error;

/// A stretch of a text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The character of that line at which it starts, from 1.
    pub column: usize,
    /// Its bytes in the whole text. Slicing the text by this never panics.
    pub span: Range<usize>,
}

impl Location {
    /// Locates these bytes of `text`, widened to whole characters and cut off at its end.
    pub fn new(text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let end = text.ceil_char_boundary(span.end.clamp(start, text.len()));
        let before = &text[..start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Self {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            span: start..end,
        }
    }
}

impl Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}, character {}", self.line, self.column)
    }
}

/// A mistake at a known place in a text. `?` turns it into an [`Error::Input`] that names the place.
///
/// ```
/// use biotope_engine::{Diagnostic, Error};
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
