//! Reading a model's own file, and its data files for the compiler.

mod encoding;
mod grid;
mod table;

use std::collections::BTreeSet;

use biotope_core::Result;
use biotope_core::files::{InputFile, Row, TextTable};
use biotope_model_compiler::data::{DataSource, Grid, Table};
pub use encoding::{decode, encode};
pub use table::reduce as reduce_table;

/// Reads a model's data files as the compiler asks for them. The function gives the file of a name.
pub struct Readers<F>(pub F);

impl<F: Fn(&str) -> Result<InputFile>> Readers<F> {
    fn read<T>(&self, name: &str, read: impl FnOnce(&InputFile) -> Result<T>) -> Result<T, String> {
        let file = self.0(name).map_err(|error| error.to_string())?;
        read(&file).map_err(|error| error.in_file(name).to_string())
    }
}

impl<F: Fn(&str) -> Result<InputFile>> DataSource for Readers<F> {
    fn table(&self, name: &str, wanted: &BTreeSet<String>) -> Result<Table, String> {
        self.read(name, |file| table::read(file, wanted))
    }

    fn grid(&self, name: &str) -> Result<Grid, String> {
        self.read(name, grid::read)
    }
}

/// Whether a cell is empty, or has a marker such as `NA`.
fn is_missing(cell: &str) -> bool {
    cell.is_empty() || TextTable::is_missing_marker(cell)
}

/// The number in a cell, NaN if its value is missing, or `None` if it is something else.
fn number_in(row: &Row, column: usize) -> Result<Option<f64>> {
    if is_missing(row.text(column)) { Ok(Some(f64::NAN)) } else { row.any_number(column) }
}
