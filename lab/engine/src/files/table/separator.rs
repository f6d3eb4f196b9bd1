//! Splits a table's text into records and cells, once the separator is known.
//!
//! Delimited text is parsed by the `csv` crate. Whitespace-separated text, as R and NumPy write,
//! has a small tokeniser here.

use std::iter::Peekable;
use std::str::Chars;

use csv::{ReaderBuilder, StringRecord};

use crate::{Error, Result};

/// What separates the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// A single ASCII character, with CSV's quoting rules.
    Delimiter(u8),
    /// Any run of whitespace.
    Spaces,
}

impl Separator {
    pub const COMMA: Self = Self::Delimiter(b',');
    pub const SEMICOLON: Self = Self::Delimiter(b';');
    pub const TAB: Self = Self::Delimiter(b'\t');
    /// The supported delimiters. The order breaks ties when a table's dialect is sniffed.
    pub const DELIMITERS: [Self; 4] =
        [Self::COMMA, Self::SEMICOLON, Self::TAB, Self::Delimiter(b'|')];

    /// Whether this separator is a delimiter that occurs in `line`. Always false for `Spaces`.
    pub fn is_delimiter_in(self, line: &str) -> bool {
        matches!(self, Self::Delimiter(delimiter) if line.as_bytes().contains(&delimiter))
    }

    /// Splits a single line into cells. Returns `None` if the CSV parser fails.
    pub fn split(self, line: &str) -> Option<StringRecord> {
        let mut cells = StringRecord::new();
        match self {
            Self::Delimiter(delimiter) => {
                _ = csv_reader(line, delimiter).read_record(&mut cells).ok()?
            }
            Self::Spaces => split_at_spaces(line, &mut cells),
        }
        Some(cells)
    }

    /// Calls `visit` with the cells of each record and the number of the line on which it starts.
    /// `first_line` is the number, from 1, of the first line of `text`. Errors are prefixed with
    /// the line number.
    pub fn for_each_record(
        self,
        text: &str,
        first_line: usize,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<()>,
    ) -> Result<()> {
        let at = |line: usize| move |error: Error| error.at(format!("line {line}"));
        let mut cells = StringRecord::new();
        let Self::Delimiter(delimiter) = self else {
            return (first_line..).zip(text.lines()).try_for_each(|(line, row)| {
                split_at_spaces(row, &mut cells);
                visit(&cells, line).map_err(at(line))
            });
        };
        let mut reader = csv_reader(text, delimiter);
        loop {
            let from = reader.position().byte() as usize;
            // The CSV reader skips blank lines, but its position is still before them.
            let blank = text.as_bytes()[from..].iter().take_while(|&&byte| byte == b'\n').count();
            let line = first_line - 1 + reader.position().line() as usize + blank;
            match reader.read_record(&mut cells) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) => return Err(at(line)(Error::Input(error.to_string()))),
            }
            if reader.position().byte() as usize == text.len() && has_unclosed_quote(&text[from..])
            {
                return Err(at(line)(Error::Input("a quote is never closed".to_owned())));
            }
            visit(&cells, line).map_err(at(line))?;
        }
    }
}

/// A CSV reader that treats every line as data and allows rows of differing widths.
fn csv_reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// Whether a file's last record spans several lines because of an unclosed quote, which the `csv`
/// crate does not report as an error.
fn has_unclosed_quote(record: &str) -> bool {
    record.trim().contains('\n') && record.matches('"').count() % 2 == 1
}

/// Splits `line` at runs of whitespace, replacing the content of `cells`.
///
/// Text in double quotes stays in one cell. A lone `#` at the start of the line is joined to the
/// next word, and a unit in brackets to the name before it, so that a header such as
/// `# x (m) y (m)` has one cell for each column.
fn split_at_spaces(line: &str, cells: &mut StringRecord) {
    let skip_spaces = |characters: &mut Peekable<Chars<'_>>| {
        while characters.next_if(|character| character.is_whitespace()).is_some() {}
    };
    cells.clear();
    let (mut characters, mut cell) = (line.trim().chars().peekable(), String::new());
    while characters.peek().is_some() {
        if characters.next_if_eq(&'"').is_some() {
            cell.extend(characters.by_ref().take_while(|&character| character != '"'));
        }
        cell.extend(std::iter::from_fn(|| {
            characters.next_if(|character| !character.is_whitespace())
        }));
        skip_spaces(&mut characters);
        let joins_next_word = match characters.peek() {
            Some('(' | '[') => cell.ends_with(char::is_alphabetic),
            next => next.is_some() && cells.is_empty() && cell == "#",
        };
        if !joins_next_word {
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
