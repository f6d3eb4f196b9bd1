//! Interprets tables of examples in saves and recipes of reader version 1.
//!
//! That version takes the classes from the column `label`, or else from the last. It always ignores
//! letter case, and only a few exact names mark a column as row numbers.

use biotope_engine::Result;
use biotope_engine::files::ReaderVersion;

use super::columns::Columns;
use super::interpretation::Interpretation;
use super::label;
use super::roles::{Role, plain_role};
use super::sheet::Sheet;

/// Interprets a sheet by the rules of reader version 1. Returns `None` for any other version.
pub(super) fn interpret<'a>(sheet: &'a Sheet, wanted: &str) -> Option<Result<Interpretation<'a>>> {
    (sheet.file.reader_version() == ReaderVersion::V1).then(|| {
        let columns = Columns::without_exceptions(&sheet.content);
        let (label, choice) = label::choose_by(&columns, wanted, || None, |_| true)?;
        let role =
            |column| if column == label { Role::Label } else { plain_role(&columns, column) };
        let roles = (0..sheet.content.header.len()).map(role).collect();
        Ok(Interpretation { columns, label, choice, roles })
    })
}
