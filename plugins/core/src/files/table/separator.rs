//! Splits a table's text into records and cells, once the separator is known.
//!
//! Delimited text is parsed by the `csv` crate. Whitespace-separated text, as R and NumPy write,
//! has a small tokeniser here.

use std::iter::Peekable;
use std::str::Chars;

use csv::{ReaderBuilder, StringRecord};

use crate::{Error, Location, Result};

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

    /// Calls `visit` on each record of `text`, starting at the byte offset `start`, which begins a line.
    /// An error names the record's line, and is located at the record unless it has a location already.
    pub fn for_each_record(
        self,
        text: &str,
        start: usize,
        mut visit: impl FnMut(Record<'_>) -> Result<()>,
    ) -> Result<()> {
        let (rows, first_line) = (&text[start..], 1 + text[..start].matches('\n').count());
        let mut cells = StringRecord::new();
        let Self::Delimiter(delimiter) = self else {
            return (first_line..).zip(rows.lines()).try_for_each(|(line, source)| {
                split_at_spaces(source, &mut cells);
                let record = Record { cells: &cells, line, source, text, separator: self };
                visit(record).map_err(|error| record.blame(error))
            });
        };
        let mut reader = csv_reader(rows, delimiter);
        loop {
            let from = reader.position().byte() as usize;
            // The CSV reader skips blank lines, but its position is still before them.
            let blank = rows.as_bytes()[from..].iter().take_while(|&&byte| byte == b'\n').count();
            let line = first_line - 1 + reader.position().line() as usize + blank;
            let has_record = reader.read_record(&mut cells);
            let to = (reader.position().byte() as usize).max(from + blank);
            let source = rows.get(from + blank..to).unwrap_or_default().trim_end_matches('\n');
            let record = Record { cells: &cells, line, source, text, separator: self };
            let visited = match has_record {
                Ok(false) => return Ok(()),
                Ok(true) if to == rows.len() && has_unclosed_quote(source) => {
                    Err(Error::input("a quote is never closed"))
                }
                Ok(true) => visit(record),
                Err(error) => Err(Error::input(error.to_string())),
            };
            visited.map_err(|error| record.blame(error))?;
        }
    }
}

/// A record's cells, and its place in the table's text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Record<'a> {
    pub cells: &'a StringRecord,
    /// The number of the line on which the record starts, from 1.
    pub line: usize,
    /// The slice of `text` that the record was parsed from.
    source: &'a str,
    text: &'a str,
    separator: Separator,
}

impl Record<'_> {
    /// Names the record's line in `error`, and locates the error at the record if it has no location.
    fn blame(&self, error: Error) -> Error {
        let location = error.location().cloned();
        let whole = || Location::on_line(self.text, self.line, self.source);
        error.at(format_args!("line {}", self.line)).located(location.unwrap_or_else(whole))
    }

    /// The location of the cell in `column`, or of the whole record if there is no such cell.
    ///
    /// The parsers keep no offsets, so the cells are searched for in the source, one after another.
    pub fn locate_cell(&self, column: usize) -> Location {
        let mut rest = self.source;
        let find = |cell: &str| {
            let start = rest.find(cell).or_else(|| rest.find(&cell.replace('"', "\"\"")))?;
            let (found, after) = rest[start..].split_at_checked(cell.len())?;
            rest = match self.separator {
                Separator::Delimiter(byte) => after.split_once(char::from(byte)).unzip().1,
                Separator::Spaces => Some(after),
            }
            .unwrap_or(&after[after.len()..]);
            Some(found.trim())
        };
        let cell = self.cells.iter().map_while(find).nth(column).unwrap_or(self.source);
        // A quoted cell may span lines.
        let before = &self.source[..cell.as_ptr().addr() - self.source.as_ptr().addr()];
        Location::on_line(self.text, self.line + before.matches('\n').count(), cell)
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
