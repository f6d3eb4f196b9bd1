//! Positions in a user's text, as errors report them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A stretch of a text: where it starts, and the bytes that it covers.
///
/// For a file, the text is the decoded one, with `\n` line ends.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    /// The line on which the stretch starts, counted from 1.
    pub line: usize,
    /// The character of that line at which the stretch starts, counted from 1.
    pub column: usize,
    /// The stretch's byte range in the whole text. Both ends are on character boundaries.
    pub span: Range<usize>,
}

impl Location {
    /// Locates a byte range of `text`, widened to whole characters and clamped to the text's end.
    pub fn new(text: &str, span: Range<usize>) -> Self {
        let before = &text[..text.floor_char_boundary(span.start)];
        Self::with_line(text, before.matches('\n').count() + 1, span)
    }

    /// Locates `part`, which is a slice of `text` that starts on a known line. Unlike
    /// [`new`](Self::new), this does not scan the lines before it.
    pub fn on_line(text: &str, line: usize, part: &str) -> Self {
        let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr()).min(text.len());
        Self::with_line(text, line, start..start + part.len())
    }

    /// Locates the whole of a line of `text`, counted from 1.
    pub fn of_line(text: &str, line: usize) -> Self {
        let part = text.lines().nth(line.saturating_sub(1)).unwrap_or(&text[text.len()..]);
        Self::on_line(text, line, part)
    }

    /// Locates the character at a line and a byte of that line, both counted from 1, as JSON parsers
    /// report them.
    pub fn of_byte_in_line(text: &str, line: usize, byte: usize) -> Self {
        let whole = Self::of_line(text, line).span;
        let start = (whole.start + byte.saturating_sub(1)).min(whole.end);
        Self::with_line(text, line, start..(start + 1).min(whole.end))
    }

    /// Locates whole lines of a file that is streamed, by the first one's number and their bytes.
    pub fn of_streamed_lines(line: usize, span: Range<usize>) -> Self {
        Self { line, column: 1, span }
    }

    fn with_line(text: &str, line: usize, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let end = text.ceil_char_boundary(span.end.clamp(start, text.len()));
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        Self { line, column: text[line_start..start].chars().count() + 1, span: start..end }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_spans_count_bytes() {
        let (text, bracket) = ("a→b\n\né→[c", Location { line: 3, column: 3, span: 12..13 });
        assert_eq!(Location::new(text, 12..13), bracket);
        assert_eq!(Location::on_line(text, 3, &text[12..13]), bracket);
        assert_eq!(Location::of_byte_in_line(text, 3, 6), bracket);
        assert_eq!(Location::of_line(text, 3), Location { line: 3, column: 1, span: 7..14 });
        assert_eq!(Location::new(text, 0..0), Location { line: 1, column: 1, span: 0..0 });
    }

    #[test]
    fn any_span_becomes_one_that_can_be_sliced() {
        let text = "a→b";
        assert_eq!(Location::new(text, 2..3).span, 1..4);
        assert_eq!(Location::new(text, 9..99), Location { line: 1, column: 4, span: 5..5 });
        assert_eq!(Location::of_byte_in_line(text, 7, 7).span, 5..5);
    }
}
