//! Decides which column of a table holds the classes, and the role of every other column.

use biotope_engine::Result;

use super::columns::Columns;
use super::label;
use super::roles::{self, Role};
use super::sheet::Content;

/// The decisions about a table's columns, from which features and classes follow.
pub(super) struct Interpretation<'a> {
    pub columns: Columns<'a>,
    /// The column that holds the classes.
    pub label: usize,
    /// A note on why the label column was chosen. Empty if the user named it.
    pub choice: String,
    pub roles: Vec<Role>,
}

/// Interprets a table by the current rules. `migration` has the rules of reader version 1.
pub(super) fn interpret<'a>(
    content: &'a Content,
    wanted_label: &str,
) -> Result<Interpretation<'a>> {
    let mut columns = Columns::new(content);
    let (label, choice) = label::choose(&columns, wanted_label)?;
    columns.take_as_label(label);
    Ok(Interpretation { roles: roles::assign(&columns, label), columns, label, choice })
}
