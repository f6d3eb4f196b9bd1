//! The layout of tables in work of reader version 1, which knew neither tables separated by
//! whitespace nor row names, and had simpler rules for the header.

use super::layout::{self, Layout, Line, Sample};
use super::{TextTable, column_names};
use crate::files::{InputFile, ReaderVersion};

impl<'a> TextTable<'a> {
    /// Like [`find`](Self::find), for the `text` of a `file` that may come from stored work.
    #[doc(hidden)]
    pub fn find_in(
        file: &InputFile,
        text: &'a str,
        is_header: impl Fn(&[String]) -> bool,
    ) -> Option<Self> {
        if file.reader_version() > ReaderVersion::V1 {
            return Self::find(text, is_header);
        }
        Some(Self::new(
            text,
            layout::find_delimited(text, |cells| is_header(&column_names(cells)))?,
        ))
    }

    /// Like [`detect`](Self::detect), for the `text` of a `file` that may come from stored work.
    #[doc(hidden)]
    pub fn detect_in(file: &InputFile, text: &'a str) -> Option<Self> {
        if file.reader_version() > ReaderVersion::V1 {
            return Self::detect(text);
        }
        Some(Self::new(text, layout_v1(&Sample::by_delimiter(text)?)?).taking_any_text())
    }
}

/// Finds the header as version 1 did. These rules mistake a first row with missing values for the
/// header, and assume that a table with no numbers always has one.
fn layout_v1(sample: &Sample) -> Option<Layout> {
    let names_label =
        |line: &Line| line.filled_cells().any(|cell| cell.eq_ignore_ascii_case("label"));
    let is_row = |line: &Line| sample.has_numbers(line) && !names_label(line);
    let Some(row) = sample.lines.iter().position(is_row) else {
        return Some(sample.starting_at(sample.first_that_fits()?, true));
    };
    let candidates = sample.lines[..row].iter().filter(|line| sample.could_be_header(line));
    let header = (candidates.max_by_key(|line| sample.fit(line)))
        .or(Some(&sample.lines[row]).filter(|line| line.is_column_numbering()));
    Some(sample.starting_at(header.unwrap_or(&sample.lines[row]), header.is_some()))
}
