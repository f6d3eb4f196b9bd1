//! [`UserTable`]: a user's table of points or observations, from a file or from memory.

use biotope_engine::files::{InputFile, TextTable};
use biotope_engine::params::Value;
use biotope_engine::{Error, Location, Result, refuse};

use crate::axis::MAX_COMBINATIONS;

/// Named columns of values that have not yet been interpreted as points or observations.
#[derive(Debug, Clone, Default)]
pub struct UserTable {
    pub(crate) columns: Vec<(String, Vec<Value>)>,
    /// The file's name and the location of each row in it, if the table came from a file.
    source: Option<(String, Vec<Location>)>,
    /// Notes on what was guessed or skipped when the table was read.
    pub notes: Vec<String>,
}

impl UserTable {
    /// Creates a table from columns of equal length, dropping any unnamed ones. Empty text stands
    /// for an empty cell.
    pub fn new(mut columns: Vec<(String, Vec<Value>)>) -> Result<Self> {
        // Pandas and R write their row labels in a column without a name.
        columns.retain(|(name, _)| {
            !name.trim().is_empty() && !name.to_lowercase().starts_with("unnamed: ")
        });
        let table = Self { columns, ..Self::default() };
        if table.columns.iter().any(|(_, values)| values.len() != table.rows()) {
            refuse!("the columns differ in length");
        } else if table.rows() as u64 > MAX_COMBINATIONS {
            refuse!("the table has over {MAX_COMBINATIONS} rows");
        }
        Ok(table)
    }

    /// Reads a table in any dialect that spreadsheets save. The header is the line with a name for
    /// which `is_expected` returns true.
    pub fn read(file: &InputFile, is_expected: impl Fn(&str) -> bool) -> Result<Self> {
        let read = || {
            let text = file.text()?;
            let Some(table) = TextTable::with_header(&text, is_expected) else {
                refuse!("it has no header with the names of its columns");
            };
            let names = table.header().iter().enumerate();
            let names = names
                .map(|(index, name)| if index == 0 && table.has_row_names() { "" } else { name });
            let mut columns = Vec::from_iter(names.map(|name| (name.to_owned(), Vec::new())));
            let mut places = Vec::new();
            table.for_each_row(|row| {
                if places.len() as u64 == MAX_COMBINATIONS {
                    refuse!("the table has over {MAX_COMBINATIONS} rows");
                }
                places.push(row.locate(0));
                for (index, (_, values)) in columns.iter_mut().enumerate() {
                    // Digits stay text, as a seed may have more of them than a float holds.
                    let is_whole = row.text(index).parse::<u64>().is_ok();
                    let number = row.any_number(index)?.filter(|_| !is_whole);
                    values.push(number.map_or_else(|| row.text(index).into(), Value::Float));
                }
                Ok(())
            })?;
            columns.retain(|(name, values)| {
                name.is_empty()
                    || values.iter().any(|own| *own != "".into())
                    || !name.starts_with("column ")
            });
            let source = Some((file.name().to_owned(), places));
            Ok(Self { source, notes: table.notes(), ..Self::new(columns)? })
        };
        read().map_err(|error: Error| error.in_file(file.name()))
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| values.len())
    }

    /// Adds a location to an error: a row, counted from 0, or else the table as a whole.
    pub(crate) fn locate(&self, error: Error, row: Option<usize>) -> Error {
        match (&self.source, row) {
            (Some((name, places)), Some(row)) => error.at_line(places[row].clone()).in_file(name),
            (Some((name, _)), None) => error.in_file(name),
            (None, Some(row)) => error.at(format!("row {row}")),
            (None, None) => error,
        }
    }
}
