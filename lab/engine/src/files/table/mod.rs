//! A tolerant CSV reader for tables as spreadsheets, R and data frames save them.
//!
//! [`TextTable`] locates the header, either by known column names or by the heuristics in
//! [`layout`], and then streams the data as [`Row`]s. The rows are not stored: each pass parses the
//! text again. Guesses about the layout are reported to the user through [`TextTable::notes`].

use std::str::FromStr;

use csv::StringRecord;

use super::cell::{self, clean, column_name, title};
use super::layout::{self, Layout};
use super::separator::Separator;
use super::{ReaderVersion, number};
use crate::{Result, quoted, refuse};

/// Number of lines that are searched for a delimited header, to allow for titles and comments above
/// it.
const MAX_PREAMBLE: usize = 100;

/// A table in CSV-like text, with cells separated by commas, semicolons, tabs, `|` or whitespace.
///
/// Titles above the header, blank rows, `#` comments and repeats of the header are skipped. Use
/// [`find`](Self::find) if the column names are known, and [`detect`](Self::detect) if not.
#[derive(Debug)]
pub struct TextTable<'a> {
    text: &'a str,
    /// Byte offset in `text` of the header, or of the first row if there is no header.
    start: usize,
    separator: Separator,
    /// Column names in lower case and without units, generated if the file has no header.
    header: Vec<String>,
    /// Column names in their original case. Empty if the file has no header.
    titles: Vec<String>,
    has_row_names: bool,
    /// Whether cells may hold arbitrary text. If so, a full row that starts with `#` is data and
    /// not a comment, and a repeat of the header is recognised even if it starts with a number.
    takes_any_text: bool,
}

impl<'a> TextTable<'a> {
    /// Finds a table by its header, which is the first line that `is_header` accepts. The predicate
    /// receives the line's cells in lower case, without any units in brackets.
    pub fn find(text: &'a str, is_header: impl Fn(&[String]) -> bool) -> Option<Self> {
        Self::find_as(text, ReaderVersion::LATEST, is_header)
    }

    /// Like [`find`](Self::find), using the rules of the given reader version.
    pub fn find_as(
        text: &'a str,
        version: ReaderVersion,
        is_header: impl Fn(&[String]) -> bool,
    ) -> Option<Self> {
        let is_header =
            |cells: &StringRecord| is_header(&Vec::from_iter(cells.iter().map(column_name)));
        let delimited = || {
            let mut start = 0;
            for line in text.split_inclusive('\n').take(MAX_PREAMBLE) {
                for separator in
                    Separator::DELIMITERS.into_iter().filter(|each| each.is_delimiter_in(line))
                {
                    let first = separator.split(line)?;
                    if is_header(&first) {
                        return Some(Layout { start, separator, first, has_header: true });
                    }
                }
                start += line.len();
            }
            None
        };
        let spaced = || layout::find_spaced(text, version, is_header);
        Some(Self::new(text, delimited().or_else(spaced)?, version))
    }

    /// Finds a table with unknown column names, by sniffing its separator and seeing where its
    /// numbers start. If there is no header, the columns are named `column 1`, `column 2` and so
    /// on.
    pub fn detect(text: &'a str) -> Option<Self> {
        Self::detect_as(text, ReaderVersion::LATEST)
    }

    /// Like [`detect`](Self::detect), using the rules of the given reader version.
    pub fn detect_as(text: &'a str, version: ReaderVersion) -> Option<Self> {
        let table = Self::new(text, layout::detect(text, version)?, version);
        Some(Self { takes_any_text: table.separator != Separator::Spaces, ..table })
    }

    fn new(text: &'a str, layout: Layout, version: ReaderVersion) -> Self {
        let Layout { start, separator, first, has_header } = layout;
        let has_row_names = has_header
            && version >= ReaderVersion::V2
            && layout::has_row_names(&text[start..], separator);
        // Give the column of row names an empty heading, so that the header lines up with the rows.
        let cells = has_row_names.then_some("").into_iter().chain(&first);
        let (header, titles) = match has_header {
            true => cells.map(|cell| (column_name(cell), title(cell).to_owned())).unzip(),
            false => {
                ((1..=first.len()).map(|number| format!("column {number}")).collect(), Vec::new())
            }
        };
        Self { text, start, separator, header, titles, has_row_names, takes_any_text: false }
    }

    /// Whether `cell` denotes a missing value, as `NA` and `?` do.
    pub fn is_missing_marker(cell: &str) -> bool {
        cell::is_missing_marker(cell)
    }

    /// Ranks a column name, such as `species` or `Class label`, as a candidate for the class label:
    /// 0 is the most likely, and `None` is no candidate.
    pub fn label_rank(name: &str) -> Option<usize> {
        cell::label_rank(name)
    }

    /// The column names, in lower case and without units.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The column names in their original case, without units. Empty if the file has no header.
    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// Describes a column for a message: its title in quotes, or `column N` (from 1) if it has
    /// none.
    pub fn column_title(&self, column: usize) -> String {
        match self.titles.get(column).filter(|title| !title.is_empty()) {
            Some(title) => quoted(title),
            None => format!("column {}", column + 1),
        }
    }

    /// Whether the first column holds row names for which the file's header has no cell, as in
    /// tables written by R.
    pub fn has_row_names(&self) -> bool {
        self.has_row_names
    }

    /// Whether the cells are separated by whitespace. Prose splits that way too, so this is weaker
    /// evidence of a table than a delimiter is.
    pub fn is_space_separated(&self) -> bool {
        self.separator == Separator::Spaces
    }

    /// Sentences that tell the user what was guessed or skipped in reading the table. A plain CSV
    /// file has none.
    pub fn notes(&self) -> Vec<String> {
        let line = self.first_line();
        let has_preamble = !self.text[..self.start].trim().is_empty();
        let mut notes = Vec::new();
        if self.is_space_separated() {
            notes.push("Spaces are taken to separate the cells.".to_owned());
        }
        if self.titles.is_empty() {
            notes.push(format!("No header was found, so the rows start in line {line}."));
        } else if has_preamble {
            notes.push(format!(
                "Line {line} is taken as the header, and what is above it is skipped."
            ));
        }
        if self.has_row_names {
            notes.push(
                "The header is one cell short, so each row is taken to start with its name."
                    .to_owned(),
            );
        }
        notes.extend(self.skipped_rows());
        notes
    }

    /// A note on the comments and repeated headers among the rows, if there are any.
    fn skipped_rows(&self) -> Option<String> {
        let (header, rows) = self.text[self.start..].split_once('\n')?;
        // A substring search saves parsing the whole table in the common case.
        if !rows.contains('#') && !rows.contains(header.trim()) {
            return None;
        }
        let (mut count, mut first) = (0, 0);
        let walk = self.for_each_filled_record(|cells, line| {
            if !self.is_data(cells) {
                (count, first) = (count + 1, if count == 0 { line } else { first });
            }
            Ok(())
        });
        match walk.map_or(0, |()| count) {
            0 => None,
            1 => Some(format!("Line {first} is skipped, as a remark or a repeat of the header.")),
            _ => Some(format!(
                "{count} lines are skipped as remarks or repeats of the header; line {first} is the first."
            )),
        }
    }

    /// The index of the column with this lower-case name, or `None` if there is none. A duplicated
    /// name is an error.
    pub fn column(&self, name: &str) -> Result<Option<usize>> {
        let mut matches = (0..self.header.len()).filter(|&column| self.header[column] == name);
        let first = matches.next();
        if matches.next().is_some() {
            refuse!("line {}: two columns are named '{name}'", self.first_line());
        }
        Ok(first)
    }

    /// Calls `visit` on each data row. A row that is wider than the header is an error. Errors are
    /// prefixed with the row's line number.
    pub fn for_each_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        self.for_each_ragged_row(|row| row.check_width().and_then(|()| visit(row)))
    }

    /// Like [`for_each_row`](Self::for_each_row), but leaves it to `visit` to [check each row's
    /// width](Row::check_width).
    pub fn for_each_ragged_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let decimal_mark = self.decimal_mark()?;
        self.for_each_record(|cells, line| {
            visit(Row { cells, line, header: &self.header, decimal_mark })
        })
    }

    /// Calls `visit` with the cells and line number of each data record.
    fn for_each_record(
        &self,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<()>,
    ) -> Result<()> {
        self.for_each_filled_record(|cells, line| match self.is_data(cells) {
            true => visit(cells, line),
            false => Ok(()),
        })
    }

    /// Calls `visit` with the cells and line number of each non-blank record below the header,
    /// including comments and repeated headers.
    fn for_each_filled_record(
        &self,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<()>,
    ) -> Result<()> {
        let mut is_header = !self.titles.is_empty();
        self.separator.for_each_record(
            &self.text[self.start..],
            self.first_line(),
            |cells, line| {
                let is_blank = cells.iter().all(|cell| clean(cell).is_empty());
                let is_first = std::mem::take(&mut is_header);
                if is_blank || (is_first && self.is_header(cells)) {
                    Ok(())
                } else {
                    visit(cells, line)
                }
            },
        )
    }

    /// Whether a record is data, as opposed to a comment or a repeat of the header.
    fn is_data(&self, cells: &StringRecord) -> bool {
        let first = cells.iter().map(clean).find(|cell| !cell.is_empty()).unwrap_or("");
        if first.starts_with(|character: char| character.is_ascii_digit() || character == '-') {
            return !(self.takes_any_text && self.is_header(cells));
        }
        // Spreadsheet error values, such as #N/A and #REF!, are bad data and not comments.
        let is_comment = first.starts_with('#') && !first.ends_with(['!', '?']) && first != "#N/A";
        let is_full =
            || cells.iter().filter(|cell| !clean(cell).is_empty()).count() == self.header.len();
        (!is_comment || (self.takes_any_text && is_full())) && !self.is_header(cells)
    }

    /// Whether a record has the same column names as the header.
    fn is_header(&self, cells: &StringRecord) -> bool {
        let names = &self.header[usize::from(self.has_row_names)..];
        cells.len() == names.len()
            && cells.iter().zip(names).all(|(cell, name)| column_name(cell) == *name)
    }

    /// Infers the table's decimal mark from its unambiguous cells, for use on ambiguous ones such
    /// as `1,234`. Returns `None` if the evidence conflicts or is lacking.
    fn decimal_mark(&self) -> Result<Option<char>> {
        // In a comma-separated table, only a quoted cell can contain a comma.
        let may_hold_commas = if self.separator == Separator::COMMA { '"' } else { ',' };
        let body = self.text[self.start..].split_once('\n').map_or("", |(_, rows)| rows);
        if !body.contains(may_hold_commas) {
            return Ok(Some('.'));
        }
        let (mut points, mut commas, mut any_comma) = (false, false, false);
        self.for_each_record(|cells, _| {
            for cell in cells.iter().map(clean) {
                let mark = number::implied_decimal_mark(cell);
                points |= mark == Some('.');
                commas |= mark == Some(',');
                any_comma |= cell.contains(',') && !cell.contains(char::is_alphabetic);
            }
            Ok(())
        })?;
        Ok(match (points, commas) {
            (false, true) => Some(','),
            (true, false) => Some('.'),
            (false, false) if !any_comma => Some('.'),
            // Spreadsheets delimit with semicolons in locales where the comma is the decimal mark.
            (false, false) if self.separator == Separator::SEMICOLON => Some(','),
            _ => None,
        })
    }

    /// The line number, from 1, of the header, or of the first row if there is no header.
    fn first_line(&self) -> usize {
        1 + self.text[..self.start].matches('\n').count()
    }
}

/// A data row of a [`TextTable`], whose cells can be read as text or numbers.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    cells: &'a StringRecord,
    line: usize,
    header: &'a [String],
    decimal_mark: Option<char>,
}

impl Row<'_> {
    /// The number of the line on which the row starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Returns an error if the row has a non-empty cell beyond the header's last column.
    pub fn check_width(&self) -> Result<()> {
        if self.cells.iter().skip(self.header.len()).any(|cell| !clean(cell).is_empty()) {
            refuse!(
                "there are {} cells, but the header has {}; with decimal commas, separate the \
                 cells with semicolons",
                self.cells.len(),
                self.header.len()
            );
        }
        Ok(())
    }

    /// The cell in `column` as a finite number, or `None` if it is not one. A number whose decimal
    /// mark is ambiguous is an error.
    pub fn any_number(&self, column: usize) -> Result<Option<f64>> {
        let cell = self.text(column);
        match number::is_number(cell) {
            true => self.number(column, "a number", |_| true).map(Some),
            false => Ok(None),
        }
    }

    /// The cell in `column`, without surrounding whitespace and quotes. Empty if the row is too
    /// short.
    pub fn text(&self, column: usize) -> &str {
        clean(self.cells.get(column).unwrap_or(""))
    }

    /// Parses the cell in `column` as a `T` that satisfies `is_allowed`. `allowed` describes the
    /// valid values, and completes the error message "it must be …".
    pub fn number<T: FromStr>(
        &self,
        column: usize,
        allowed: &str,
        is_allowed: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let (name, cell) = (self.header.get(column).map_or("", String::as_str), self.text(column));
        if cell.is_empty() {
            refuse!("{name} is empty; it must be {allowed}");
        }
        match number::normalise(cell, self.decimal_mark) {
            Ok(text) => match text.parse().ok().filter(is_allowed) {
                Some(number) => Ok(number),
                None => refuse!("{name} is {}; it must be {allowed}", quoted(cell)),
            },
            Err(cause) => refuse!("{name}: {} {cause}", quoted(cell)),
        }
    }
}
