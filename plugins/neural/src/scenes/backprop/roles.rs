//! What each column of a user's table is good for.

use std::collections::HashSet;

use biotope_engine::files::TextTable;

use super::classifier::MAX_CLASSES;
use super::columns::{Columns, MAX_KINDS, listed};
use super::sheet::Cell;

/// Columns with these names number the rows. In a sorted file they would give the class away.
const ROW_NUMBERS: [&str; 7] = ["", "id", "index", "row", "rowid", "no", "unnamed: 0"];

/// So do those whose name ends in one of these words, such as `PassengerId`.
const ID_WORDS: [&str; 4] = ["id", "idx", "key", "serial"];

/// And those with one of these words in their name, if they count up by one.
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

/// In fewer rows, a column may count up by chance.
const MIN_COUNTED_ROWS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Label,
    Numbers,
    /// Each kind of text becomes a feature that is 1 or 0.
    Kinds,
    Ignored(&'static str),
}

const EMPTY: Role = Role::Ignored("is empty");
const MOSTLY_EMPTY: Role = Role::Ignored("is mostly empty");
const ROW_NUMBER: Role = Role::Ignored("numbers the rows");
const MIXED: Role = Role::Ignored("mixes text with numbers");

pub(super) fn assign(columns: &Columns<'_>, label: usize) -> Vec<Role> {
    let roles = (0..columns.content.header.len())
        .map(|column| if column == label { Role::Label } else { role(columns, column, label) });
    let roles = Vec::from_iter(roles);
    // With nothing else to learn from, it is better to lose rows than the column.
    let has_features = roles.iter().any(|role| matches!(role, Role::Numbers | Role::Kinds));
    roles
        .into_iter()
        .map(|role| if role == MIXED && !has_features { Role::Numbers } else { role })
        .collect()
}

fn role(columns: &Columns<'_>, column: usize, label: usize) -> Role {
    // A stray text among numbers is a slip, and a dash is a gap. Many texts are the column's nature.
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
        Role::Numbers if is_mixed() => Role::Kinds,
        plain => plain,
    }
}

/// The role of a column going only by its share of numbers and by the commonest names for row numbers.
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
        () if !rarely_repeats(columns, column) => Role::Kinds,
        () => Role::Ignored("holds text that rarely repeats"),
    }
}

fn rarely_repeats(columns: &Columns<'_>, column: usize) -> bool {
    let kinds = columns.count_kinds(column, MAX_KINDS + 1);
    kinds > MAX_KINDS || 2 * kinds > columns.present(column).count().max(2)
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

/// The least and the greatest, if all are whole numbers and none comes twice.
fn distinct_whole_numbers(columns: &Columns<'_>, column: usize) -> Option<(f64, f64)> {
    let mut seen = HashSet::new();
    columns.present(column).try_fold((f64::MAX, f64::MIN), |(least, greatest), cell| match cell {
        Cell::Number(number) if number.fract() == 0.0 && seen.insert(number.to_bits()) => {
            Some((least.min(number), greatest.max(number)))
        }
        _ => None,
    })
}

/// Whether the column has each number of a range once, in any order, but for a tenth that may have
/// been deleted.
fn counts_up(columns: &Columns<'_>, column: usize) -> bool {
    distinct_whole_numbers(columns, column).is_some_and(|(least, greatest)| {
        let rows = columns.present(column).count();
        rows >= MIN_COUNTED_ROWS && greatest - least < (rows + rows / 10) as f64
    })
}

/// Whether it is the label in another spelling, as `target_name` is beside `target`.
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
