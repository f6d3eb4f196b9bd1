//! Reading a model's data files for the compiler, and cutting them down for sharing.

mod grid;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use biotope_engine::files::{GreyPicture, InputFile, Row, TextTable};
use biotope_engine::{DataFiles, Result};
use biotope_model_compiler::data::{DataSource, Grid, Table, Usage};
use biotope_model_runtime::Executable;

use crate::library::is_bundled;

/// A model's data files, as the compiler asks for them.
pub(crate) struct Readers<'a>(pub &'a DataFiles);

impl Readers<'_> {
    fn read<T>(&self, name: &str, read: impl FnOnce(&InputFile) -> Result<T>) -> Result<T, String> {
        let file = self.0.get(name).map_err(|error| error.to_string())?;
        read(&file).map_err(|error| error.in_file(name).to_string())
    }
}

impl DataSource for Readers<'_> {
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

/// The files that some sources read. A table keeps only the columns that they use, and a picture only
/// its grey levels.
pub(crate) fn reduce(sources: &[&str], files: &DataFiles) -> Result<Vec<InputFile>> {
    // For each file, the columns that are used, or `None` if it is read as a grid.
    let mut used: BTreeMap<String, Option<BTreeSet<String>>> = BTreeMap::new();
    for source in BTreeSet::from_iter(sources) {
        let executable = Executable::compile_with_data(source, &Readers(files))?;
        for Usage { name, columns } in executable.model().data.clone() {
            let earlier = used.remove(&name).unwrap_or(Some(BTreeSet::new()));
            used.insert(name, earlier.zip(columns).map(|(earlier, own)| &earlier | &own));
        }
    }
    let reduce = |(name, columns): (String, Option<BTreeSet<String>>)| {
        let file = files.get(&name)?;
        let reduced = match columns {
            _ if is_bundled(&file) => return Ok(file),
            Some(columns) => table::reduce(&file, &columns),
            None if GreyPicture::recognises(&file) => {
                GreyPicture::read(&file)?.into_file(&file).map(|own| own.bytes().to_vec())
            }
            None => return Ok(file),
        };
        Ok(InputFile::new(&name, reduced.map_err(|error| error.in_file(&name))?))
    };
    used.into_iter().map(reduce).collect()
}
