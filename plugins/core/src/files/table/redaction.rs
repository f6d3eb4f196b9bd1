//! Rewrites a table without the cells that a run does not use, for sharing.

use super::{Separator, TextTable, clean};
use crate::{Error, Result};

impl TextTable<'_> {
    /// The table's text with only its header and the cells of the columns that `is_kept` accepts.
    ///
    /// Other cells are emptied, and titles and comments become blank lines, so every row keeps its
    /// line number and every column its position. In a row that is wider than the header, no cell
    /// can be assigned to a column, so each is replaced by a zero.
    pub fn redacted(&self, is_kept: impl Fn(usize) -> bool) -> Result<String> {
        let (mut text, mut next_line) = (String::new(), 1);
        let delimiter = match self.separator {
            Separator::Delimiter(delimiter) => char::from(delimiter),
            Separator::Spaces => '\t',
        };
        let mut write = |line: usize, cells: &mut dyn Iterator<Item = &str>| {
            let quote = |cell: &str| match cell.contains([delimiter, '"', '\n']) {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell.to_owned(),
            };
            let row = Vec::from_iter(cells.map(quote)).join(&delimiter.to_string());
            text.extend(std::iter::repeat_n('\n', line.saturating_sub(next_line)));
            text.push_str(&row);
            text.push('\n');
            next_line = line.max(next_line) + 1 + row.matches('\n').count();
            Ok::<(), Error>(())
        };
        if !self.titles.is_empty() {
            write(self.first_line(), &mut self.titles.iter().map(String::as_str))?;
        }
        self.for_each_record(|record| {
            let mut surplus = record.cells.iter().skip(self.header.len());
            let is_overlong = surplus.any(|cell| !clean(cell).is_empty());
            let mut cells = record.cells.iter().enumerate().map(|(column, cell)| match () {
                () if is_overlong => "0",
                () if is_kept(column) => cell,
                () => "",
            });
            write(record.line, &mut cells)
        })?;
        Ok(text)
    }
}
