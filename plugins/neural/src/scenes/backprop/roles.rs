//! Heuristics that assign each column of a user's table a role: label, numeric feature, categorical
//! feature, or ignored.

use std::collections::HashSet;

use biotope_engine::files::TextTable;

use super::classifier::MAX_CLASSES;
use super::columns::{Columns, MAX_CATEGORIES, listed};
use super::sheet::Cell;

/// Names of columns that number the rows. In a sorted file such a column would leak the class.
const ROW_NUMBERS: [&str; 7] = ["", "id", "index", "row", "rowid", "no", "unnamed: 0"];

/// Last words of a name that mark an identifier column, as in `PassengerId`.
const ID_WORDS: [&str; 4] = ["id", "idx", "key", "serial"];

/// Words in a name that mark a column as row numbers, provided that its values count up by one.
const COUNTING_WORDS: [&str; 24] = [
    "case",
    "entry",
    "example",
    "index",
    "individual",
    "instance",
    "item",
    "line",
    "n",
    "no",
    "nr",
    "num",
    "number",
    "obs",
    "observation",
    "participant",
    "patient",
    "record",
    "row",
    "rownames",
    "sample",
    "specimen",
    "subject",
    "unnamed",
];

/// Minimum number of rows for detecting a counter. In fewer, a column may count up by chance.
const MIN_COUNTED_ROWS: usize = 5;

/// How a column is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Label,
    Numbers,
    /// A categorical feature, which is one-hot encoded.
    Categories,
    /// An unused column, with the reason as it follows the column's name in a note.
    Ignored(&'static str),
}

const EMPTY: Role = Role::Ignored("is empty");
const MOSTLY_EMPTY: Role = Role::Ignored("is mostly empty");
const ROW_NUMBER: Role = Role::Ignored("numbers the rows");
const MIXED: Role = Role::Ignored("mixes text with numbers");

/// Returns the role of every column, given the label column.
pub(super) fn assign(columns: &Columns<'_>, label: usize) -> Vec<Role> {
    let roles = (0..columns.content.header.len())
        .map(|column| if column == label { Role::Label } else { role(columns, column, label) });
    let roles = Vec::from_iter(roles);
    // With nothing else to learn from, it is better to lose rows than the column.
    let has_features = roles.iter().any(|role| matches!(role, Role::Numbers | Role::Categories));
    roles
        .into_iter()
        .map(|role| if role == MIXED && !has_features { Role::Numbers } else { role })
        .collect()
}

fn role(columns: &Columns<'_>, column: usize, label: usize) -> Role {
    // A stray text among numbers is a typing error, and a dash is a missing value. Only a column
    // with many texts is really mixed.
    let is_mixed = || {
        let (content, present) = (columns.content, columns.present(column));
        let is_text = |cell: &Cell| matches!(*cell, Cell::Text(word) if content.word(word).contains(char::is_alphanumeric));
        let (count, texts) = (present.clone().count(), present.filter(is_text).count());
        (texts >= 3 && 10 * texts > count) || (texts == 2 && 5 * texts >= count)
    };
    match plain_role(columns, column) {
        unusable @ (EMPTY | MOSTLY_EMPTY) => unusable,
        _ if column == 0 && columns.content.has_row_names => Role::Ignored("names the rows"),
        ROW_NUMBER => ROW_NUMBER,
        _ if numbers_rows(columns, column) => ROW_NUMBER,
        _ if restates_label(columns, column, label) => Role::Ignored("repeats the classes"),
        Role::Numbers if is_mixed() && rarely_repeats(columns, column) => MIXED,
        Role::Numbers if is_mixed() => Role::Categories,
        plain => plain,
    }
}

/// Returns a column's role by the basic rules alone: how full it is, its share of numbers, how
/// often its texts repeat, and the commonest names for row numbers.
pub(super) fn plain_role(columns: &Columns<'_>, column: usize) -> Role {
    let (content, present) = (columns.content, columns.present(column));
    let count = present.clone().count();
    let numbers = present.filter(|cell| matches!(cell, Cell::Number(_))).count();
    let is_row_number = ROW_NUMBERS.contains(&content.header[column].as_str());
    match () {
        () if count == 0 => EMPTY,
        () if 2 * count < content.lines.len() => MOSTLY_EMPTY,
        () if is_row_number && distinct_whole_numbers(columns, column).is_some() => ROW_NUMBER,
        () if 2 * numbers >= count => Role::Numbers,
        () if !rarely_repeats(columns, column) => Role::Categories,
        () => Role::Ignored("holds text that rarely repeats"),
    }
}

/// Returns whether a column has too many distinct values to be categorical.
fn rarely_repeats(columns: &Columns<'_>, column: usize) -> bool {
    let kinds = columns.count_distinct(column, MAX_CATEGORIES + 1);
    kinds > MAX_CATEGORIES || 2 * kinds > columns.present(column).count().max(2)
}

/// Whether a column numbers the rows under a name such as `PassengerId` or `Sample no`.
fn numbers_rows(columns: &Columns<'_>, column: usize) -> bool {
    let (content, name) = (columns.content, columns.content.header[column].as_str());
    let title = content.titles.get(column);
    let words = words(title.map_or("", String::as_str));
    let is_id = words.last().is_some_and(|last| ID_WORDS.contains(&last.as_str()));
    // R calls a column with no name X.
    let may_count = words.is_empty()
        || name.ends_with("id")
        || (column == 0
            && title.is_some_and(|title| title == "X")
            && !content.header.iter().any(|name| name == "y"))
        || words.iter().any(|word| COUNTING_WORDS.contains(&word.as_str()));
    (is_id && distinct_whole_numbers(columns, column).is_some())
        || (may_count && counts_up(columns, column))
}

/// The words of a name in lower case, whether `sample_id` or `SampleID`. Digits are left out.
fn words(title: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in title.chars() {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        before = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Returns a column's minimum and maximum, if its values are all distinct integers.
fn distinct_whole_numbers(columns: &Columns<'_>, column: usize) -> Option<(f64, f64)> {
    let mut seen = HashSet::new();
    columns.present(column).try_fold((f64::MAX, f64::MIN), |(least, greatest), cell| match cell {
        Cell::Number(number) if number.fract() == 0.0 && seen.insert(number.to_bits()) => {
            Some((least.min(number), greatest.max(number)))
        }
        _ => None,
    })
}

/// Returns whether a column holds consecutive integers in any order, allowing for about a tenth of
/// them to have been deleted.
fn counts_up(columns: &Columns<'_>, column: usize) -> bool {
    distinct_whole_numbers(columns, column).is_some_and(|(least, greatest)| {
        let rows = columns.present(column).count();
        rows >= MIN_COUNTED_ROWS && greatest - least < (rows + rows / 10) as f64
    })
}

/// Returns whether a column has a label-like name and maps one-to-one to the label, as
/// `target_name` does to `target`.
fn restates_label(columns: &Columns<'_>, column: usize, label: usize) -> bool {
    if TextTable::label_rank(&columns.content.header[column]).is_none() {
        return false;
    }
    let mut pairs = Vec::new();
    (0..columns.content.lines.len()).all(|row| {
        let pair = (columns.cell(row, column), columns.cell(row, label));
        if pair.0 == Cell::Missing || pair.1 == Cell::Missing || pairs.contains(&pair) {
            return true;
        }
        let is_new = pairs.iter().all(|other| other.0 != pair.0 && other.1 != pair.1);
        pairs.push(pair);
        is_new && pairs.len() <= MAX_CLASSES
    })
}

/// A note on features that look like row numbers, though their names do not say so.
pub(super) fn counting_features(columns: &Columns<'_>, roles: &[Role]) -> String {
    let starts_at_first = |column| matches!(columns.cell(0, column), Cell::Number(0.0 | 1.0));
    let counting = (0..roles.len()).filter(|&column| {
        roles[column] == Role::Numbers && starts_at_first(column) && counts_up(columns, column)
    });
    match listed(counting.map(|column| columns.content.names[column].clone()).collect(), ", ") {
        names if names.is_empty() => names,
        names => format!(
            "Used as a feature, though it counts up by one: {names}. If it only numbers the rows, name it id."
        ),
    }
}
