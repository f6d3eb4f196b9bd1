//! Reads [`Points`] from the rows of a user's table.

use biotope_engine::params::{Kind, Value};
use biotope_engine::{Error, Result, Setup, misspelling_of, quoted, refuse};

use crate::{Axis, Points, UserTable};

/// Names of columns that only identify the rows, whatever they hold.
const LABEL_NAMES: [&str; 6] = ["id", "index", "run", "scenario", "name", "label"];

impl Points {
    /// Reads a point from each row of a table whose columns are parameters of `setup`, and
    /// optionally `seed`. Columns of labels or remarks are skipped, and reported to `note`.
    pub fn from_table(table: &UserTable, setup: &Setup, note: impl Fn(&str)) -> Result<Self> {
        let (mut points, mut setup) =
            (Self { axes: Vec::new(), seeds: Vec::new(), flag: "--points" }, setup.clone());
        if table.rows() == 0 {
            return Err(table.locate(Error::input("the table has no rows"), None));
        }
        for (name, cells) in &table.columns {
            let found = setup.release(name);
            if found.is_err() && name.trim().eq_ignore_ascii_case("seed") && points.seeds.is_empty()
            {
                points.seeds = convert(table, cells, seed)?;
                continue;
            } else if found.is_err() && is_label(name, cells, &setup) {
                note(&format!("The column {} is no parameter, and is left out.", quoted(name)));
                continue;
            }
            let unknown = |error: Error| {
                table.locate(error.at("each column must be a parameter or the seed"), None)
            };
            let index = found.map_err(unknown)?;
            let spec = &setup.scene().specs()[index];
            if points.axes.iter().any(|axis| axis.name == spec.name) {
                return Err(
                    table.locate(Error::input(format!("{} has two columns", spec.name)), None)
                );
            }
            let values = convert(table, cells, |cell| match (spec.kind, cell.as_text()) {
                (Kind::Text, _) => {
                    Ok(setup.clone().set(&spec.name, cell.to_string())?.setting(index))
                }
                (_, Some("")) => refuse!("{} has no value", spec.name),
                _ => spec.accept(cell),
            })?;
            points.axes.push(Axis { name: spec.name.clone(), unit: spec.unit.clone(), values });
        }
        if points.count() == 0 {
            return Err(table.locate(Error::input("no column is a parameter or the seed"), None));
        }
        Ok(points)
    }
}

/// Returns whether a column that matches no parameter can safely be skipped. That is so if it has
/// one of `LABEL_NAMES`, or if its name resembles no parameter's and none of its cells is a number
/// or a valid switch or choice.
fn is_label(name: &str, cells: &[Value], setup: &Setup) -> bool {
    let specs = setup.scene().specs();
    let names = Vec::from_iter(specs.iter().map(|spec| &*spec.name));
    let is_value = |cell: &Value| {
        cell.to_string().parse::<f64>().is_ok()
            || specs.iter().any(|spec| {
                matches!(spec.kind, Kind::Bool | Kind::Choice) && spec.accept(cell).is_ok()
            })
    };
    LABEL_NAMES.contains(&&*name.trim().to_lowercase())
        || misspelling_of(name, &names).is_none() && !cells.iter().any(is_value)
}

/// Converts each cell of a column, and locates any error in its row.
fn convert<T>(
    table: &UserTable,
    cells: &[Value],
    convert: impl Fn(&Value) -> Result<T>,
) -> Result<Vec<T>> {
    cells
        .iter()
        .enumerate()
        .map(|(row, cell)| convert(cell).map_err(|error| table.locate(error, Some(row))))
        .collect()
}

/// Parses a seed, rejecting a float so large that it may have been rounded.
fn seed(cell: &Value) -> Result<u64> {
    const MAX_EXACT: f64 = (1_u64 << 53) as f64;
    match (cell, cell.to_string().parse()) {
        (&Value::Float(number), _) if number > MAX_EXACT => {
            refuse!("the seed {number:e} has been rounded; write all its digits")
        }
        (&Value::Float(number), _) if number >= 0.0 && number.fract() == 0.0 => Ok(number as u64),
        (_, Ok(seed)) => Ok(seed),
        _ => refuse!("the seed {} is no whole number from 0 up", quoted(&cell.to_string())),
    }
}
