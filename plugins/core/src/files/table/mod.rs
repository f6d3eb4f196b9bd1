//! A tolerant CSV reader for tables as spreadsheets, R and data frames save them.
//!
//! [`TextTable`] locates the header, either by known column names or by the heuristics in
//! [`layout`], and then streams the data as [`Row`]s. The rows are not stored: each pass parses the
//! text again. Guesses about the layout are reported to the user through [`TextTable::notes`].

mod cell;
mod layout;
mod migration;
mod number;
mod redaction;
mod row;
mod separator;

use cell::{clean, column_name, title};
use csv::StringRecord;
use layout::Layout;
pub use row::Row;
use separator::{Record, Separator};

use crate::{Error, Location, Result, quoted};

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
        let is_header = |cells: &StringRecord| is_header(&column_names(cells));
        let spaced = || layout::find_spaced(text, is_header);
        let layout = layout::find_delimited(text, is_header).or_else(spaced)?;
        Some(Self::new(text, layout.with_row_names(text)))
    }

    /// Finds a table with unknown column names, by sniffing its separator and seeing where its
    /// numbers start. If there is no header, the columns are named `column 1`, `column 2` and so
    /// on.
    pub fn detect(text: &'a str) -> Option<Self> {
        Some(Self::new(text, layout::detect(text)?.with_row_names(text)).taking_any_text())
    }

    /// Finds a table that has a header, in which `is_expected` accepts the name of some column. If no
    /// line has such a name, the header is detected. The table may have only one column.
    pub fn with_header(text: &'a str, is_expected: impl Fn(&str) -> bool) -> Option<Self> {
        let is_header = |names: &[String]| names.iter().any(|name| is_expected(name));
        let detected = || Self::detect(text).filter(|table| !table.titles.is_empty());
        let single = || Some(Self::new(text, layout::single_column(text, true)?));
        (detected().filter(|table| is_header(&table.header)))
            .or_else(|| Self::find(text, is_header))
            .or_else(|| single().filter(|table| is_header(&table.header)))
            .or_else(detected)
            .or_else(single)
            .map(Self::taking_any_text)
    }

    /// Finds the separator of a table, and takes all its lines as rows. Returns `None` for a blank text.
    pub fn without_header(text: &'a str) -> Option<Self> {
        let mut layout = layout::single_column(text, false)?;
        layout.separator = layout::sample(text).map_or(layout.separator, |own| own.separator);
        Some(Self::new(text, layout))
    }

    fn taking_any_text(self) -> Self {
        Self { takes_any_text: self.separator != Separator::Spaces, ..self }
    }

    fn new(text: &'a str, layout: Layout) -> Self {
        let Layout { start, separator, first, has_header, has_row_names } = layout;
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
        let walk = self.for_each_filled_record(|Record { cells, line, .. }| {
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
            let error = Error::input(format!("two columns are named '{name}'"));
            return Err(error.at_line(Location::of_line(self.text, self.first_line())));
        }
        Ok(first)
    }

    /// The location of a whole line, such as a [`Row::line`], for an error that is found after the
    /// rows have been read.
    pub fn locate_line(&self, line: usize) -> Location {
        Location::of_line(self.text, line)
    }

    /// Calls `visit` on each data row. A row that is wider than the header is an error. An error
    /// names the row's line, and is located at the row unless it is about one cell.
    pub fn for_each_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        self.for_each_ragged_row(|row| row.check_width().and_then(|()| visit(row)))
    }

    /// Like [`for_each_row`](Self::for_each_row), but leaves it to `visit` to [check each row's
    /// width](Row::check_width).
    pub fn for_each_ragged_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let decimal_mark = self.decimal_mark()?;
        self.for_each_record(|record| visit(Row { record, header: &self.header, decimal_mark }))
    }

    /// Calls `visit` on each data record.
    fn for_each_record(&self, mut visit: impl FnMut(Record<'_>) -> Result<()>) -> Result<()> {
        self.for_each_filled_record(|record| match self.is_data(record.cells) {
            true => visit(record),
            false => Ok(()),
        })
    }

    /// Calls `visit` on each non-blank record below the header,
    /// including comments and repeated headers.
    fn for_each_filled_record(
        &self,
        mut visit: impl FnMut(Record<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut is_header = !self.titles.is_empty();
        self.separator.for_each_record(self.text, self.start, |record| {
            let is_blank = record.cells.iter().all(|cell| clean(cell).is_empty());
            let is_first = std::mem::take(&mut is_header);
            if is_blank || (is_first && self.is_header(record.cells)) {
                Ok(())
            } else {
                visit(record)
            }
        })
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
        self.for_each_record(|Record { cells, .. }| {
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

/// The cells of a header in the form that columns are matched by.
fn column_names(cells: &StringRecord) -> Vec<String> {
    cells.iter().map(column_name).collect()
}
