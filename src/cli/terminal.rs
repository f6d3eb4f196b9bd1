//! Prints to standard output and standard error without panicking on a closed pipe.

use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};

use biotope_engine::{Error, Result};

/// Prints on standard output, ending with one line break.
pub fn print(text: String) -> Result<()> {
    match writeln!(stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failure(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints on standard error, ending with one line break, for when standard output carries data.
pub fn print_aside(text: String) {
    let _ = writeln!(stderr(), "{}", text.trim_end());
}

/// Prints `kind: message` on standard error, ignoring write errors.
pub fn remark(kind: &str, message: impl Display) {
    let _ = writeln!(stderr(), "{kind}: {message}");
}

/// Formats rows of cells as left-aligned columns, with `indent` before each line.
pub fn columns<R: AsRef<[String]>>(indent: &str, rows: impl IntoIterator<Item = R>) -> String {
    let rows: Vec<R> = rows.into_iter().collect();
    let width = |column: usize| rows.iter().map(|row| row.as_ref()[column].chars().count()).max();
    let count = rows.first().map_or(0, |row| row.as_ref().len());
    let widths = Vec::from_iter((0..count).map(|column| width(column).unwrap_or(0)));
    let line = |row: &R| {
        let cells = row.as_ref().iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
        format!("{indent}{}\n", Vec::from_iter(cells).join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
