//! The tables that `read_table` reads, and the types of their columns.

use std::collections::BTreeSet;

use biotope_core::files::{GreyPicture, InputFile, Row, TextTable};
use biotope_core::{Result, quoted, refuse};
use biotope_model_compiler::data::{Cells, Column, Table, attribute_name};

use super::{is_missing, number_in};

const MAX_ROWS: usize = 1_000_000;

/// A whole number with more digits than this may not fit a float, and is taken as an identifier.
const MAX_EXACT_DIGITS: usize = 15;

/// The words with which spreadsheets label a row of totals.
const TOTAL_WORDS: [&str; 7] = ["total", "totals", "totale", "totaal", "sum", "summe", "gesamt"];

/// Reads a table. Only the columns whose names are `wanted` get their cells.
pub(super) fn read(file: &InputFile, wanted: &BTreeSet<String>) -> Result<Table> {
    if GreyPicture::recognises(file) {
        refuse!("this is a picture; read it with read_grid");
    }
    let text = file.text()?;
    let Some(table) = TextTable::with_header(&text, |name| wanted.contains(&attribute_name(name)))
    else {
        refuse!("it is empty; a table needs a header with the names of its columns");
    };
    let names = Vec::from_iter(table.header().iter().map(|name| attribute_name(name)));
    let mut drafts =
        Vec::from_iter(names.iter().map(|name| wanted.contains(name).then(Draft::default)));
    let (mut rows, totals) = (0, line_of_totals(&table, &text));
    table.for_each_row(|row| {
        if Some(row.line()) == totals || row.text(0).starts_with("```") {
            return Ok(());
        }
        rows += 1;
        if rows > MAX_ROWS {
            refuse!("a table may have at most {MAX_ROWS} rows");
        }
        for (column, draft) in drafts.iter_mut().enumerate() {
            draft.iter_mut().for_each(|draft| draft.add(&row, column));
        }
        Ok(())
    })?;
    let column = |(name, draft): (&String, Option<Draft>)| match draft {
        Some(draft) if names.iter().filter(|other| *other == name).count() == 1 => {
            draft.finish(file.name(), name)
        }
        _ => {
            let flaw = format!(
                "{} has several columns that are called '{name}'; rename them",
                file.name()
            );
            Column { name: name.clone(), cells: Err(flaw), remark: None }
        }
    };
    Ok(Table { rows, columns: names.iter().zip(drafts).map(column).collect() })
}

/// The line of a last row that is labelled as a total, and has the sum of the rows above in some
/// column.
fn line_of_totals(table: &TextTable, text: &str) -> Option<usize> {
    let last = text.lines().rfind(|line| line.contains(char::is_alphanumeric))?.to_lowercase();
    let mut words = last.split(|letter: char| !letter.is_alphabetic());
    if !words.any(|word| TOTAL_WORDS.contains(&word)) {
        return None;
    }
    let (mut sums, mut found) = (vec![0.0; table.header().len()], None);
    let summed = table.for_each_row(|row| {
        found = None;
        for (column, sum) in sums.iter_mut().enumerate() {
            let number = row.any_number(column).ok().flatten().unwrap_or(0.0);
            if number != 0.0 && (*sum / number - 1.0).abs() < 1e-3 {
                found = Some(row.line());
            }
            *sum += number;
        }
        Ok(())
    });
    summed.ok().and(found)
}

/// A column while its rows are read, and its type is not yet known.
#[derive(Default)]
struct Draft {
    texts: Vec<String>,
    numbers: Vec<f64>,
    /// The line and the index of the first cell that is no number.
    first_text: Option<(usize, usize)>,
    /// The complaint about the first number that can be read in two ways.
    ambiguity: Option<String>,
}

impl Draft {
    fn add(&mut self, row: &Row, column: usize) {
        let cell = row.text(column);
        let is_identifier =
            cell.len() > MAX_EXACT_DIGITS && cell.bytes().all(|own| own.is_ascii_digit());
        match number_in(row, column) {
            Ok(Some(number)) if !is_identifier => self.numbers.push(number),
            Ok(_) => _ = self.first_text.get_or_insert((row.line(), self.texts.len())),
            Err(error) => _ = self.ambiguity.get_or_insert(format!("line {}: {error}", row.line())),
        }
        self.texts.push(cell.to_owned());
    }

    fn finish(self, file: &str, name: &str) -> Column {
        let truth = |cell: &String| match &*cell.to_lowercase() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            other => is_missing(other).then_some(f64::NAN),
        };
        let has_digit = |cell: &&String| cell.contains(|letter: char| letter.is_ascii_digit());
        let looks_numeric = 2 * self.texts.iter().filter(has_digit).count() >= self.texts.len();
        let remark = self.first_text.filter(|_| looks_numeric).map(|(line, index)| {
            let cell = quoted(&self.texts[index]);
            format!(
                "The column '{name}' of {file} is text, as {cell} in line {line} is no plain number"
            )
        });
        let cells = match (self.first_text, self.ambiguity) {
            (None, None) => Ok(Cells::Numbers(self.numbers)),
            (None, Some(ambiguity)) => Err(format!("{file}: {ambiguity}")),
            (Some(_), _) => Ok(match self.texts.iter().map(truth).collect() {
                Some(truths) => Cells::Truths(truths),
                None => Cells::Texts(self.texts),
            }),
        };
        Column { name: name.to_owned(), cells, remark }
    }
}

/// A plain CSV file with only the `used` columns of a table, after one that numbers the rows.
pub fn reduce(file: &InputFile, used: &BTreeSet<String>) -> Result<Vec<u8>> {
    let written_out = |file: &InputFile| -> Result<String> {
        let Table { rows, mut columns } = read(file, used)?;
        columns.retain(|column| used.contains(&column.name));
        let numbering = (0..).map(|number| format!("row_{number}")).find(|own| !used.contains(own));
        let header = numbering.into_iter().chain(columns.iter().map(|own| own.name.clone()));
        let line = |row: usize| {
            let cells = columns.iter().flat_map(|own| &own.cells).map(|own| cell_text(own, row));
            Vec::from_iter([row.to_string()].into_iter().chain(cells)).join(",") + "\n"
        };
        Ok(Vec::from_iter(header).join(",") + "\n" + &String::from_iter((0..rows).map(line)))
    };
    let reduced = written_out(file)?;
    if written_out(&InputFile::new(file.name(), reduced.as_str())).as_ref() != Ok(&reduced) {
        refuse!(
            "the columns that the model reads cannot be separated from the rest; save the run, which holds all of it"
        );
    }
    Ok(reduced.into_bytes())
}

fn cell_text(cells: &Cells, row: usize) -> String {
    match cells {
        Cells::Numbers(all) | Cells::Truths(all) if all[row].is_nan() => String::new(),
        // With an exponent, no decimal point can be taken for a thousands mark.
        Cells::Numbers(all) if all[row].fract() != 0.0 || all[row].abs() >= 1e15 => {
            format!("{:e}", all[row])
        }
        Cells::Numbers(all) => all[row].to_string(),
        Cells::Truths(all) => (all[row] != 0.0).to_string(),
        Cells::Texts(all) => format!("\"{}\"", all[row].replace('"', "\"\"")),
    }
}
