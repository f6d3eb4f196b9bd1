//! Turns a user's table into a dataset: drops unusable rows, finds the classes, and one-hot encodes
//! categorical columns.

use biotope_engine::{Notes, Result, quoted, refuse};

use super::classifier::MAX_CLASSES;
use super::columns::{Columns, MAX_CATEGORIES, kinds, listed};
use super::examples::Data;
use super::interpretation::{Interpretation, interpret};
use super::notes::{dropped_rows, ignored_columns, lone_classes};
use super::roles::{self, Role};
use super::sheet::{Cell, MAX_CELLS, MAX_COLUMNS, Sheet};
use super::{label, migration};

/// Decides what each column of `sheet` is for, by the rules of its file's reader version.
pub(super) fn interpretation<'a>(
    sheet: &'a Sheet,
    wanted_label: &str,
) -> Result<Interpretation<'a>> {
    migration::interpret(sheet, wanted_label)
        .unwrap_or_else(|| interpret(&sheet.content, wanted_label))
}

/// Builds a dataset from `sheet`, and adds notes on what was chosen and what was left out.
pub(super) fn extract(sheet: &Sheet, wanted_label: &str, notes: &mut Notes) -> Result<Data> {
    let content = &*sheet.content;
    let Interpretation { columns, label, choice, mut roles } = interpretation(sheet, wanted_label)?;

    let mut data = Data { dropped: content.overlong.clone(), ..Data::default() };
    let mut kept = Vec::new();
    for (row, &line) in content.lines.iter().enumerate() {
        match fault(&columns, &roles, row) {
            Some(fault) => data.dropped.push((line, fault)),
            None => kept.push(row),
        }
    }
    data.dropped.sort_by_key(|(line, _)| *line);
    if let Some((line, fault)) = data.dropped.first().filter(|_| kept.is_empty()) {
        refuse!("no row can be used; in line {line}, for one, {fault}");
    }
    let kept_cells = |column: usize| columns.cells_in(&kept, column);

    let classes = label::classes(&columns, label, kinds(kept_cells(label), MAX_CLASSES + 1))?;
    data.classes = classes.iter().map(|&class| content.spelled(class)).collect();
    let class_of = |cell: Cell| classes.iter().position(|&class| class == cell).unwrap_or(0) as u8;
    data.rows =
        kept.iter().map(|&row| (content.lines[row], class_of(columns.cell(row, label)))).collect();

    // A feature is a column and, for a categorical column, the category that it indicates.
    let mut features: Vec<(usize, Option<Cell>)> = Vec::new();
    for (column, role) in roles.iter_mut().enumerate() {
        let kinds = kinds(kept_cells(column), MAX_CATEGORIES);
        match *role {
            Role::Numbers | Role::Categories if kinds.len() == 1 => {
                *role = Role::Ignored("is constant")
            }
            Role::Numbers => features.push((column, None)),
            Role::Categories => {
                // Two categories need only one indicator.
                let spare = usize::from(kinds.len() == 2);
                features
                    .extend(kinds.into_iter().skip(spare).map(|category| (column, Some(category))));
            }
            Role::Label | Role::Ignored(_) => {}
        }
    }
    // Numeric features come first, because they make better default axes for the plot.
    features.sort_by_key(|(_, category)| category.is_some());
    let ignored = ignored_columns(content, &roles);
    if features.is_empty() {
        refuse!("no column is left to learn from besides {}. {ignored}", content.names[label]);
    }
    if features.len() > MAX_COLUMNS || features.len() * kept.len() > MAX_CELLS {
        refuse!(
            "its texts make {} features; the limits are {MAX_COLUMNS} features and {MAX_CELLS} cells",
            features.len()
        );
    }
    fill(&mut data, &columns, &features, &kept);

    let used =
        (0..roles.len()).filter(|&column| matches!(roles[column], Role::Label | Role::Categories));
    let spellings = listed(used.flat_map(|column| columns.notes(column)).collect(), " ");
    let doubt = roles::counting_features(&columns, &roles);
    for note in [choice, dropped_rows(&data), ignored, doubt, spellings, lone_classes(&data)]
        .into_iter()
        .filter(|note| !note.is_empty())
    {
        notes.add(format!("{}: {note}", sheet.file.name()));
    }
    Ok(data)
}

/// Appends the names of `features`, and their values in `rows`, to `data`.
fn fill(
    data: &mut Data,
    columns: &Columns<'_>,
    features: &[(usize, Option<Cell>)],
    rows: &[usize],
) {
    let content = columns.content;
    for &(column, category) in features {
        let name = Some(content.header[column].clone()).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| format!("column {}", column + 1));
        data.names.push(category.map_or_else(
            || name.clone(),
            |category| format!("{name}={}", content.spelled(category)),
        ));
    }
    for &row in rows {
        data.values.extend(features.iter().map(|&(column, category)| {
            match (columns.cell(row, column), category) {
                (Cell::Number(number), None) => number,
                (cell, category) => f64::from(Some(cell) == category),
            }
        }));
    }
}

/// Returns why a row cannot be used, if it cannot. The wording is part of the run's state, so
/// changing it changes the digest.
fn fault(columns: &Columns<'_>, roles: &[Role], row: usize) -> Option<String> {
    let content = columns.content;
    let name = |column: usize| match content.header[column].as_str() {
        "" => format!("column {}", column + 1),
        name => quoted(name),
    };
    roles.iter().enumerate().find_map(|(column, role)| match (role, columns.cell(row, column)) {
        (Role::Ignored(_), _) => None,
        (_, Cell::Missing) => Some(format!("{} is missing", name(column))),
        (Role::Numbers, text @ Cell::Text(_)) => {
            Some(format!("{} is {}, not a number", name(column), quoted(&content.spelled(text))))
        }
        _ => None,
    })
}
