//! Tables of agents in work of reader version 1, in which every row was an agent, and the id and
//! velocity columns had no aliases.

use super::columns::Columns;
use crate::Result;
use crate::files::{InputFile, ReaderVersion, TextTable};

/// Chooses the columns of `table`, which is in a `file` that may come from stored work.
pub(super) fn columns_of(file: &InputFile, table: &TextTable<'_>) -> Result<Columns> {
    match file.reader_version() {
        ReaderVersion::V1 => Columns::by_standard_names(table),
        _ => Columns::choose(table),
    }
}
