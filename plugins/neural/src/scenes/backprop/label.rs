//! Chooses a table's label column, and orders the classes that it holds.

use biotope_engine::files::TextTable;
use biotope_engine::{Result, find_by_name, refuse};

use super::classifier::MAX_CLASSES;
use super::columns::{Columns, MAX_CATEGORIES, listed};
use super::sheet::Cell;

/// Returns the label column, and a note on why it was chosen. The note is empty if the user named
/// the column in `wanted`.
pub(super) fn choose(columns: &Columns<'_>, wanted: &str) -> Result<(usize, String)> {
    let header = &columns.content.header;
    let holds_classes =
        |column| (2..=MAX_CLASSES).contains(&columns.count_distinct(column, MAX_CLASSES + 1));
    let by_likeness = || {
        let ranked = (0..header.len())
            .filter_map(|column| Some((TextTable::label_rank(&header[column])?, column)));
        ranked.filter(|&(_, column)| holds_classes(column)).min().map(|(_, column)| column)
    };
    let is_filled = |column: usize| {
        2 * columns.present(column).count() >= columns.content.lines.len() || holds_classes(column)
    };
    choose_by(columns, wanted, by_likeness, is_filled)
}

/// Chooses the label column. In order of preference it is the one that `wanted` names, the one
/// named `label`, the one that `by_likeness` finds, or the last that is not empty and satisfies
/// `is_filled`.
pub(super) fn choose_by(
    columns: &Columns<'_>,
    wanted: &str,
    by_likeness: impl FnOnce() -> Option<usize>,
    is_filled: impl Fn(usize) -> bool,
) -> Result<(usize, String)> {
    let (header, names) = (&columns.content.header, &columns.content.names);
    if !wanted.trim().is_empty() {
        return Ok((find(header, wanted)?, String::new()));
    }
    let is_used = |&column: &usize| columns.present(column).next().is_some() && is_filled(column);
    let last = (0..header.len()).rfind(is_used).unwrap_or(0);
    let (label, reason) = match header.iter().position(|name| name == "label").or_else(by_likeness)
    {
        Some(named) => (named, "going by its name"),
        None if header[last + 1..].iter().all(String::is_empty) => {
            (last, "as it is the last column")
        }
        None => (last, "as it is the last column that is filled in"),
    };
    let others = match alternatives(columns, label) {
        others if others.is_empty() => others,
        others => format!(", such as {others}"),
    };
    let note = format!(
        "The classes are taken from {}, {reason}. To learn another column, set label to its name \
         or number{others}.",
        names[label]
    );
    Ok((label, note))
}

/// Finds a column by its name, or else by its number counted from 1.
fn find(header: &[String], wanted: &str) -> Result<usize> {
    // The header's names have lost any unit in brackets.
    let bare = wanted.split(['(', '[']).next().unwrap_or(wanted);
    let numbered = wanted.trim().parse().ok().filter(|number| (1..=header.len()).contains(number));
    find_by_name("column", bare, header.iter().map(String::as_str))
        .or_else(|unknown| numbered.map(|number| number - 1).ok_or(unknown.at("label")))
}

/// Lists the other columns that could hold classes, for use in a message.
fn alternatives(columns: &Columns<'_>, label: usize) -> String {
    let names = &columns.content.names;
    let most = MAX_CATEGORIES.min((columns.content.lines.len() / 2).max(2));
    let others = (0..names.len()).filter(|&other| {
        other != label && (2..=most).contains(&columns.count_distinct(other, most + 1))
    });
    listed(others.map(|other| names[other].clone()).collect(), ", ")
}

/// Checks the number of classes and sorts them, so that the order of the rows has no effect.
/// Numbers come first, in ascending order, and then words, alphabetically.
pub(super) fn classes(
    columns: &Columns<'_>,
    label: usize,
    mut classes: Vec<Cell>,
) -> Result<Vec<Cell>> {
    let content = columns.content;
    if !(2..=MAX_CLASSES).contains(&classes.len()) {
        let count = if classes.len() < 2 {
            "only one class".to_owned()
        } else {
            format!("over {MAX_CLASSES} classes")
        };
        let others = alternatives(columns, label);
        let advice = if others.is_empty() {
            others
        } else {
            format!(". If they are in another column, set label to it: {others}")
        };
        refuse!("{} holds {count}; it must hold 2 to {MAX_CLASSES}{advice}", content.names[label]);
    }
    let key = |&cell: &Cell| match cell {
        Cell::Number(number) => (number, String::new(), String::new()),
        _ => (f64::INFINITY, content.spelled(cell).to_lowercase(), content.spelled(cell)),
    };
    classes.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    Ok(classes)
}
