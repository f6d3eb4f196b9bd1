//! Splitting a table's text into cells.

use std::iter::Peekable;
use std::str::Chars;

use csv::{ReaderBuilder, StringRecord};

use crate::{Error, Result};

/// What stands between two cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub const COMMA: Self = Self::Mark(b',');
    pub const SEMICOLON: Self = Self::Mark(b';');
    pub const TAB: Self = Self::Mark(b'\t');
    pub const MARKS: [Self; 4] = [Self::COMMA, Self::SEMICOLON, Self::TAB, Self::Mark(b'|')];

    /// Whether it is a mark that stands in this line.
    pub fn is_mark_in(self, line: &str) -> bool {
        matches!(self, Self::Mark(mark) if line.as_bytes().contains(&mark))
    }

    /// The cells of one line.
    pub fn split(self, line: &str) -> Option<StringRecord> {
        let mut cells = StringRecord::new();
        match self {
            Self::Mark(mark) => _ = records(line, mark).read_record(&mut cells).ok()?,
            Self::Spaces => split_at_spaces(line, &mut cells),
        }
        Some(cells)
    }

    /// Gives `visit` the cells of each record and its line. Errors get that line put in front.
    pub fn for_each_record(
        self,
        text: &str,
        first_line: usize,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<()>,
    ) -> Result<()> {
        let at = |line: usize| move |error: Error| error.at(format!("line {line}"));
        let mut cells = StringRecord::new();
        let Self::Mark(mark) = self else {
            return (first_line..).zip(text.lines()).try_for_each(|(line, row)| {
                split_at_spaces(row, &mut cells);
                visit(&cells, line).map_err(at(line))
            });
        };
        let mut reader = records(text, mark);
        loop {
            let from = reader.position().byte() as usize;
            let blank = text.as_bytes()[from..].iter().take_while(|&&byte| byte == b'\n').count();
            let line = first_line - 1 + reader.position().line() as usize + blank;
            match reader.read_record(&mut cells) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) => return Err(at(line)(Error::Input(error.to_string()))),
            }
            if reader.position().byte() as usize == text.len() && swallows_lines(&text[from..]) {
                return Err(at(line)(Error::Input("a quote is never closed".to_owned())));
            }
            visit(&cells, line).map_err(at(line))?;
        }
    }
}

fn records(text: &str, mark: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(mark)
        .from_reader(text.as_bytes())
}

/// Whether the last record runs over several lines only because a quote was left open.
fn swallows_lines(record: &str) -> bool {
    record.trim().contains('\n') && record.matches('"').count() % 2 == 1
}

/// Quotes keep a cell together. So does the `#` before a header, and a unit in brackets after a name.
fn split_at_spaces(line: &str, cells: &mut StringRecord) {
    let skip_spaces = |letters: &mut Peekable<Chars<'_>>| {
        while letters.next_if(|letter| letter.is_whitespace()).is_some() {}
    };
    cells.clear();
    let (mut letters, mut cell) = (line.trim().chars().peekable(), String::new());
    while letters.peek().is_some() {
        if letters.next_if_eq(&'"').is_some() {
            cell.extend(letters.by_ref().take_while(|&letter| letter != '"'));
        }
        cell.extend(std::iter::from_fn(|| letters.next_if(|letter| !letter.is_whitespace())));
        skip_spaces(&mut letters);
        let goes_on = match letters.peek() {
            Some('(' | '[') => cell.ends_with(char::is_alphabetic),
            next => next.is_some() && cells.is_empty() && cell == "#",
        };
        if !goes_on {
            cells.push_field(&cell);
            cell.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_spaces_separate_all_but_quotes_and_units() {
        let split = |line| Separator::Spaces.split(line).unwrap();
        assert_eq!(
            split("  1.5 \t -2   \"ford torino\" \"\" x\n"),
            vec!["1.5", "-2", "ford torino", "", "x"]
        );
        assert_eq!(split("# x (m)  y [m] kind"), vec!["#x(m)", "y[m]", "kind"]);
        assert!(split(" \n").is_empty());
    }
}
