//! [`Row`]: typed access to the cells of one data row.

use std::str::FromStr;

use super::cell::clean;
use super::number;
use super::separator::Record;
use crate::{Error, Location, Result, quoted, refuse};

/// A data row of a [`TextTable`](super::TextTable), whose cells can be read as text or numbers.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub(super) record: Record<'a>,
    pub(super) header: &'a [String],
    pub(super) decimal_mark: Option<char>,
}

impl Row<'_> {
    /// The number of the line on which the row starts, from 1.
    pub fn line(&self) -> usize {
        self.record.line
    }

    /// The number of cells in the row, including empty ones.
    pub fn width(&self) -> usize {
        self.record.cells.len()
    }

    /// Returns an error if the row has a non-empty cell beyond the header's last column.
    pub fn check_width(&self) -> Result<()> {
        if self.record.cells.iter().skip(self.header.len()).any(|cell| !clean(cell).is_empty()) {
            refuse!(
                "there are {} cells, but the header has {}; with decimal commas, separate the \
                 cells with semicolons",
                self.record.cells.len(),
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
        clean(self.record.cells.get(column).unwrap_or(""))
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
        let message = match number::normalise(cell, self.decimal_mark) {
            _ if cell.is_empty() => format!("{name} is empty; it must be {allowed}"),
            Ok(text) => match text.parse().ok().filter(is_allowed) {
                Some(number) => return Ok(number),
                None => format!("{name} is {}; it must be {allowed}", quoted(cell)),
            },
            Err(cause) => format!("{name}: {} {cause}", quoted(cell)),
        };
        Err(Error::input(message).located(self.locate(column)))
    }

    /// The location of the cell in `column`, or of the whole row if the row is too short.
    pub fn locate(&self, column: usize) -> Location {
        self.record.locate_cell(column)
    }
}
