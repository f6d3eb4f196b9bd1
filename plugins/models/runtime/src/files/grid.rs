//! The grids that `read_grid` reads: pictures, ESRI ASCII grids and tables of numbers.
//!
//! All three store their top row first, and a model's row 0 is at the bottom.

use biotope_core::files::{GreyPicture, InputFile, Row, TextTable};
use biotope_core::{Error, Result, quoted, refuse};
use biotope_model_compiler::data::Grid;
use biotope_model_compiler::limits::MAX_MEMBERS;

use super::{is_missing, number_in};

/// The keywords of an ESRI grid's header, in lower case.
const ESRI_KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// The value that an ESRI grid without a `NODATA_value` uses for a missing one.
const ESRI_NO_DATA: f64 = -9999.0;

/// From this width on, a first line of 0, 1, 2… is more likely a data frame's header than data.
const MIN_NUMBERED_COLUMNS: usize = 10;

pub(super) fn read(file: &InputFile) -> Result<Grid> {
    let is_continuous = GreyPicture::recognises(file);
    let (columns, values) = if is_continuous {
        read_picture(file)?
    } else {
        let text = file.text()?;
        if esri_key(text.trim_start()).is_some() { read_esri(&text)? } else { read_numbers(&text)? }
    };
    if values.is_empty() {
        refuse!("it has no numbers");
    }
    Ok(Grid {
        columns,
        values: values.rchunks(columns).flatten().copied().collect(),
        is_continuous,
    })
}

fn check_size(values: usize) -> Result<()> {
    if values > MAX_MEMBERS {
        refuse!("a grid may have at most {MAX_MEMBERS} values; make it smaller");
    }
    Ok(())
}

fn read_picture(file: &InputFile) -> Result<(usize, Vec<f64>)> {
    let GreyPicture { columns, levels, .. } = GreyPicture::read(file)?;
    check_size(levels.len())?;
    Ok((columns as usize, levels.into_iter().map(|level| f64::from(level) / 255.0).collect()))
}

/// The index of the keyword that a line of an ESRI grid starts with, if any.
fn esri_key(line: &str) -> Option<usize> {
    let first = line.split_whitespace().next()?;
    ESRI_KEYS.iter().position(|key| key.eq_ignore_ascii_case(first))
}

/// Reads an ESRI ASCII grid, whose rows may be broken over several lines. ArcGIS writes the decimal
/// mark of its locale, and never a thousands mark.
fn read_esri(text: &str) -> Result<(usize, Vec<f64>)> {
    let (mut header, mut values) = ([None; ESRI_KEYS.len()], Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let parse = |word: &str| match word.replace(',', ".").parse::<f64>() {
            Ok(value) if !value.is_infinite() => Ok(value),
            _ => Err(Error::input(format!("line {number}: {} is no number", quoted(word)))),
        };
        let mut words = line.split_whitespace();
        match esri_key(line) {
            Some(key) => header[key] = Some(parse(words.nth(1).unwrap_or_default())?),
            None => words.try_for_each(|word| parse(word).map(|value| values.push(value)))?,
        }
        check_size(values.len())?;
    }
    let [Some(columns), Some(rows), .., no_data] = header else {
        refuse!("an ESRI grid's header needs both ncols and nrows");
    };
    if columns < 1.0
        || columns.fract() != 0.0
        || rows.fract() != 0.0
        || columns * rows != values.len() as f64
    {
        refuse!(
            "its header says {columns} columns and {rows} rows, but it has {} values",
            values.len()
        );
    }
    let no_data = no_data.unwrap_or(ESRI_NO_DATA);
    values.iter_mut().filter(|value| **value == no_data).for_each(|value| *value = f64::NAN);
    Ok((columns as usize, values))
}

/// Reads a table of numbers. Titles and a header above it are skipped, and so is a first column of
/// row names, for which the header has an empty cell or none.
fn read_numbers(text: &str) -> Result<(usize, Vec<f64>)> {
    let Some(table) = TextTable::without_header(text) else {
        return Ok((0, Vec::new()));
    };
    let (mut header, mut rows, mut count) = (None, Vec::<Vec<f64>>::new(), 0);
    table.for_each_ragged_row(|row| {
        if rows.is_empty() && is_heading(&row) {
            // A title has fewer words than cells, and names no columns.
            let names_columns = (1..row.width()).all(|column| !row.text(column).is_empty());
            header = Some((if names_columns { row.width() } else { 0 }, row.text(0).is_empty()));
            return Ok(());
        }
        let has_name = header.is_some_and(|(width, has_corner)| {
            has_corner || (width > 1 && width + 1 == row.width())
        });
        let numbers = (usize::from(has_name)..row.width()).map(|column| {
            let complaint = || Error::input(format!("{} is no number", quoted(row.text(column))));
            number_in(&row, column)?.ok_or_else(complaint)
        });
        let numbers = numbers.collect::<Result<Vec<_>>>()?;
        if let Some(first) = rows.first().filter(|first| first.len() != numbers.len()) {
            refuse!("this row has {} values, but the first has {}", numbers.len(), first.len());
        }
        count += numbers.len();
        rows.push(numbers);
        check_size(count)
    })?;
    if let [first, second, ..] = &rows[..]
        && header.is_none()
        && first.len() >= MIN_NUMBERED_COLUMNS
        && first != second
        && (0..).zip(first).all(|(index, &value)| value == f64::from(index))
        && !text.trim_start().starts_with("0.0")
    {
        refuse!(
            "its first line may number the columns; delete it if so, or else write its 0 as 0.0"
        );
    }
    // A spreadsheet saves the empty columns that it has beside the numbers.
    let is_filled = |&column: &usize| rows.iter().any(|row| !row[column].is_nan());
    let columns = (0..rows.first().map_or(0, Vec::len)).rfind(is_filled).map_or(0, |last| last + 1);
    Ok((columns, rows.iter().flat_map(|row| &row[..columns]).copied().collect()))
}

/// Whether a row is a title or a header: one with words and no numbers, or one that numbers the
/// columns after an empty corner, as a data frame's does.
fn is_heading(row: &Row) -> bool {
    let filled = || (0..row.width()).filter(|&column| !is_missing(row.text(column)));
    let is_word = |column| matches!(row.any_number(column), Ok(None));
    let counts_from = |first: usize| {
        (1..row.width()).all(|column| row.text(column).parse() == Ok(first + column - 1))
    };
    (filled().next().is_some() && filled().all(is_word))
        || (row.text(0).is_empty() && row.width() > 2 && counts_from(0))
}
