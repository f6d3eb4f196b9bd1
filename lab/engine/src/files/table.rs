//! Tables as spreadsheets really save them.

use std::str::FromStr;

use csv::StringRecord;

use super::cell::{self, clean, column_name, title};
use super::layout::{self, Layout};
use super::separator::Separator;
use super::{ReaderVersion, number};
use crate::{Result, quoted, refuse};

/// How many lines of title and remarks may stand above the header.
const MAX_PREAMBLE: usize = 100;

/// A table with a header, separated by commas, semicolons, tabs, bars or spaces. Titles above the
/// header, blank rows, `#` remarks and repeats of the header are passed over.
#[derive(Debug)]
pub struct TextTable<'a> {
    text: &'a str,
    /// The byte at which the header starts, or else the first row.
    start: usize,
    separator: Separator,
    header: Vec<String>,
    /// The same names in the file's own letter case. Empty if it has no header.
    titles: Vec<String>,
    has_row_names: bool,
    /// Whether a full row that starts with `#` is data, as it may be when cells can hold any text.
    takes_any_text: bool,
}

impl<'a> TextTable<'a> {
    /// Finds the first line that `is_header` accepts. It is given the line's cells, in lower case
    /// and without any unit in brackets.
    pub fn find(text: &'a str, is_header: impl Fn(&[String]) -> bool) -> Option<Self> {
        Self::find_as(text, ReaderVersion::LATEST, is_header)
    }

    /// The same, by the rules of a given version.
    pub fn find_as(
        text: &'a str,
        version: ReaderVersion,
        is_header: impl Fn(&[String]) -> bool,
    ) -> Option<Self> {
        let is_header =
            |cells: &StringRecord| is_header(&Vec::from_iter(cells.iter().map(column_name)));
        let marked = || {
            let mut start = 0;
            for line in text.split_inclusive('\n').take(MAX_PREAMBLE) {
                for separator in Separator::MARKS.into_iter().filter(|mark| mark.is_mark_in(line)) {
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
        Some(Self::new(text, marked().or_else(spaced)?, version))
    }

    /// Finds a table whose columns may have any names, by where its numbers start. If it has no
    /// header, its columns are named `column 1` and so on.
    pub fn detect(text: &'a str) -> Option<Self> {
        Self::detect_as(text, ReaderVersion::LATEST)
    }

    /// The same, by the rules of a given version.
    pub fn detect_as(text: &'a str, version: ReaderVersion) -> Option<Self> {
        let table = Self::new(text, layout::detect(text, version)?, version);
        Some(Self { takes_any_text: table.separator != Separator::Spaces, ..table })
    }

    fn new(text: &'a str, layout: Layout, version: ReaderVersion) -> Self {
        let Layout { start, separator, first, has_header } = layout;
        let has_row_names = has_header
            && version >= ReaderVersion::V2
            && layout::has_row_names(&text[start..], separator);
        let cells = has_row_names.then_some("").into_iter().chain(&first);
        let (header, titles) = match has_header {
            true => cells.map(|cell| (column_name(cell), title(cell).to_owned())).unzip(),
            false => {
                ((1..=first.len()).map(|number| format!("column {number}")).collect(), Vec::new())
            }
        };
        Self { text, start, separator, header, titles, has_row_names, takes_any_text: false }
    }

    /// Whether a cell says that its value is missing, as `NA` and `?` do.
    pub fn is_missing_marker(cell: &str) -> bool {
        cell::is_missing_marker(cell)
    }

    /// If a column's name says that it holds classes, as `species` and `Class label` do, how
    /// surely: 0 is the surest.
    pub fn label_rank(name: &str) -> Option<usize> {
        cell::label_rank(name)
    }

    /// The names of the columns, in lower case.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The names of the columns as the file spells them, without units. Empty if it has no header.
    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// A column as a message names it: its title in quotes, or else its number.
    pub fn column_title(&self, column: usize) -> String {
        match self.titles.get(column).filter(|title| !title.is_empty()) {
            Some(title) => quoted(title),
            None => format!("column {}", column + 1),
        }
    }

    /// Whether the first column holds names of rows for which the header has no cell, as R writes.
    pub fn has_row_names(&self) -> bool {
        self.has_row_names
    }

    /// Whether its cells are separated by spaces alone, as any prose is.
    pub fn is_space_separated(&self) -> bool {
        self.separator == Separator::Spaces
    }

    /// What was chosen in finding it, as sentences. There are none for a plain table.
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

    fn skipped_rows(&self) -> Option<String> {
        let (header, rows) = self.text[self.start..].split_once('\n')?;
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

    /// The position of the column with this lower-case name, if there is one.
    pub fn column(&self, name: &str) -> Result<Option<usize>> {
        let mut matches = (0..self.header.len()).filter(|&column| self.header[column] == name);
        let first = matches.next();
        if matches.next().is_some() {
            refuse!("line {}: two columns are named '{name}'", self.first_line());
        }
        Ok(first)
    }

    /// Calls `visit` on each row of data. Its errors get the row's line put in front.
    pub fn for_each_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        self.for_each_ragged_row(|row| row.check_width().and_then(|()| visit(row)))
    }

    /// The same, but it leaves it to `visit` to [check each row's width](Row::check_width).
    pub fn for_each_ragged_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let decimal_mark = self.decimal_mark()?;
        self.for_each_record(|cells, line| {
            visit(Row { cells, line, header: &self.header, decimal_mark })
        })
    }

    fn for_each_record(
        &self,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<()>,
    ) -> Result<()> {
        self.for_each_filled_record(|cells, line| match self.is_data(cells) {
            true => visit(cells, line),
            false => Ok(()),
        })
    }

    /// Those under the header that are not blank.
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

    fn is_data(&self, cells: &StringRecord) -> bool {
        let first = cells.iter().map(clean).find(|cell| !cell.is_empty()).unwrap_or("");
        if first.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-') {
            return !(self.takes_any_text && self.is_header(cells));
        }
        // A spreadsheet's error values, such as #N/A, are data that went wrong, not remarks.
        let is_remark = first.starts_with('#') && !first.ends_with(['!', '?']) && first != "#N/A";
        let is_full =
            || cells.iter().filter(|cell| !clean(cell).is_empty()).count() == self.header.len();
        (!is_remark || (self.takes_any_text && is_full())) && !self.is_header(cells)
    }

    fn is_header(&self, cells: &StringRecord) -> bool {
        let names = &self.header[usize::from(self.has_row_names)..];
        cells.len() == names.len()
            && cells.iter().zip(names).all(|(cell, name)| column_name(cell) == *name)
    }

    /// The decimal mark of cells such as `1,234`, going by the cells that leave no doubt.
    fn decimal_mark(&self) -> Result<Option<char>> {
        let may_hold_commas = if self.separator == Separator::COMMA { '"' } else { ',' };
        let body = self.text[self.start..].split_once('\n').map_or("", |(_, rows)| rows);
        if !body.contains(may_hold_commas) {
            return Ok(Some('.'));
        }
        let (mut points, mut commas, mut any_comma) = (false, false, false);
        self.for_each_record(|cells, _| {
            for cell in cells.iter().map(clean) {
                let mark = number::proven_mark(cell);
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
            // Spreadsheets use semicolons exactly where the comma is the decimal mark.
            (false, false) if self.separator == Separator::SEMICOLON => Some(','),
            _ => None,
        })
    }

    fn first_line(&self) -> usize {
        1 + self.text[..self.start].matches('\n').count()
    }
}

/// One row of a [`TextTable`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    cells: &'a StringRecord,
    line: usize,
    header: &'a [String],
    decimal_mark: Option<char>,
}

impl Row<'_> {
    /// The line of the file on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Refuses a row that has something beyond the last column.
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

    /// A cell's value, if it is a finite number. One that could be read in two ways is refused.
    pub fn any_number(&self, column: usize) -> Result<Option<f64>> {
        let cell = self.text(column);
        match number::is_number(cell) {
            true => self.number(column, "a number", |_| true).map(Some),
            false => Ok(None),
        }
    }

    /// A cell without the spaces and quotes round it; empty if the row is short.
    pub fn text(&self, column: usize) -> &str {
        clean(self.cells.get(column).unwrap_or(""))
    }

    /// A cell as a number of type `T` that `is_allowed`. `allowed` says in words which are.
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
        match number::plain(cell, self.decimal_mark) {
            Ok(text) => match text.parse().ok().filter(is_allowed) {
                Some(number) => Ok(number),
                None => refuse!("{name} is {}; it must be {allowed}", quoted(cell)),
            },
            Err(cause) => refuse!("{name}: {} {cause}", quoted(cell)),
        }
    }
}
