//! Parses a user's table into missing, numeric and text cells, before its columns are interpreted.

use std::collections::HashMap;
use std::sync::Arc;

use biotope_engine::files::{InputFile, Loaded, Reader, Row, Sharing, TextTable};
use biotope_engine::prelude::*;
use biotope_engine::{Error, Result, Setup, quoted, refuse};
use unicode_normalization::UnicodeNormalization;

use super::extraction;
use super::roles::Role;

pub(super) const MAX_ROWS: usize = 1_000_000;
pub(super) const MAX_COLUMNS: usize = 2_000;
pub(super) const MAX_CELLS: usize = 20_000_000;

/// Maximum magnitude of a numeric cell, which keeps sums of squares finite.
const MAX_NUMBER: f64 = 1e100;

pub(super) const READER: Reader = Reader {
    description: "examples from a CSV file, with their classes in one column",
    extensions: &["csv", "tsv", "txt", "data"],
    recognises,
    read: |file| {
        let (sheet, notes) = read(file)?;
        Ok(Loaded::resource(sheet).setting("dataset", "file").noting(notes).versioned())
    },
    sharing: Sharing {
        description: "the header, and every row's class and the cells that the network learns from",
        is_private: true,
        is_used: |setup| setup.ever_has("dataset", "file"),
        reduce,
    },
};

/// A parsed table, with its source file.
#[derive(Resource, Clone)]
pub(super) struct Sheet {
    /// The file that the cells were read from.
    pub file: InputFile,
    pub content: Arc<Content>,
}

/// The header and cells of a table. Texts are interned in `words`.
#[derive(Default)]
pub(super) struct Content {
    /// The column names, in lower case.
    pub header: Vec<String>,
    /// The column names as the file spells them. Empty if the file has no header.
    pub titles: Vec<String>,
    /// The name by which messages refer to each column.
    pub names: Vec<String>,
    pub has_row_names: bool,
    /// The cells, in row-major order.
    cells: Vec<Cell>,
    /// Each row's line in the file.
    pub lines: Vec<u32>,
    /// The line number and error message of each row that has too many cells.
    pub overlong: Vec<(u32, String)>,
    words: Vec<Word>,
}

/// An interned text. Texts are the same word if they differ only in whitespace, a final full stop
/// or Unicode normalisation (NFKC).
struct Word {
    /// The word as it was first spelt.
    text: String,
    /// Index of the first word that equals this one apart from letter case, which may be this one.
    caseless: u32,
    is_missing_marker: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Missing,
    Number(f64),
    /// A text, as an index into `Content::words`.
    Text(u32),
}

impl Content {
    pub fn cell(&self, row: usize, column: usize) -> Cell {
        self.cells[row * self.header.len() + column]
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Cell> + Clone {
        self.cells.iter().skip(column).step_by(self.header.len()).copied()
    }

    pub fn word(&self, word: u32) -> &str {
        &self.words[word as usize].text
    }

    /// Returns the index of the first word that equals `word` apart from letter case.
    pub fn caseless(&self, word: u32) -> u32 {
        self.words[word as usize].caseless
    }

    pub fn is_missing_marker(&self, word: u32) -> bool {
        self.words[word as usize].is_missing_marker
    }

    /// Returns a cell as text, which is empty for a missing value.
    pub fn spelled(&self, cell: Cell) -> String {
        match cell {
            Cell::Missing => String::new(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(word) => self.word(word).to_owned(),
        }
    }
}

/// Returns whether `file` looks like a table of examples. Almost any table could be one, so this
/// accepts only those with a label-like column name, or with numbers and a last column of words.
fn recognises(file: &InputFile) -> bool {
    let opening = file.opening();
    let whole_lines = opening.rsplit_once('\n').map_or("", |(lines, _)| lines);
    // The items of a long array in TOML look like rows.
    let opens_array = |line: &str| {
        line.split_once('=').is_some_and(|(key, value)| {
            !key.contains([',', ';', '\t']) && value.trim_start().starts_with('[')
        })
    };
    let is_table =
        !opening.trim_start().starts_with(['{', '[']) && !opening.lines().any(opens_array);
    let table = TextTable::detect_in(file, whole_lines).filter(|table| {
        is_table && (!table.is_space_separated() || file.has_extension(READER.extensions))
    });
    let Some(Ok(content)) = table.map(|table| cells(&table)) else {
        return false;
    };
    let is_mostly = |column: usize, kind: &dyn Fn(&Cell) -> bool| {
        2 * content.column(column).filter(kind).count() > content.lines.len().max(2)
    };
    let is_word =
        |cell: &Cell| matches!(*cell, Cell::Text(word) if !content.is_missing_marker(word));
    let last = content.header.len() - 1;
    let has_numbers =
        (0..last).any(|column| is_mostly(column, &|cell| matches!(cell, Cell::Number(_))));
    let names_label = content.header.iter().any(|name| {
        name == "label" || name == "class" || (has_numbers && TextTable::label_rank(name).is_some())
    });
    names_label || (has_numbers && is_mostly(last, &is_word))
}

/// Rewrites `file` without the cells of the columns that a run of `setup` ignores.
fn reduce(file: &InputFile, setup: &Setup) -> Result<InputFile> {
    let (sheet, text) = (read(file)?.0, file.text()?);
    let label = setup.value("label").map(ToString::to_string).unwrap_or_default();
    let roles = extraction::interpretation(&sheet, &label)?.roles;
    let is_used = |column| roles.get(column).is_some_and(|role| !matches!(role, Role::Ignored(_)));
    let table = TextTable::detect_in(file, &text).map(|table| table.redacted(is_used));
    Ok(InputFile::new(file.base_name(), table.transpose()?.unwrap_or_default()))
}

/// Parses `file` into a sheet, with notes on the choices made in finding its header and cells.
fn read(file: &InputFile) -> Result<(Sheet, Vec<String>)> {
    const WANTED: &str = "Examples need a column for each feature and one for the class";
    let text = file.text()?;
    let Some(table) = TextTable::detect_in(file, &text) else {
        match text.lines().find(|line| !line.trim().is_empty()) {
            Some(first) => refuse!("there is no table here; it starts {}. {WANTED}", quoted(first)),
            None => refuse!("it is empty. {WANTED}"),
        }
    };
    let content = cells(&table)?;
    match content.overlong.first() {
        _ if !content.lines.is_empty() => {
            let mut notes = table.notes();
            if notes.is_empty() {
                notes.push("The first line is taken as the header.".to_owned());
            }
            Ok((Sheet { file: file.clone(), content: content.into() }, notes))
        }
        Some((line, complaint)) => {
            Err(Error::input(complaint).at_line(table.locate_line(*line as usize)))
        }
        None => refuse!("there are no rows under the header. {WANTED}"),
    }
}

fn cells(table: &TextTable<'_>) -> Result<Content> {
    let width = table.header().len();
    if width > MAX_COLUMNS {
        refuse!("there are {width} columns; the limit is {MAX_COLUMNS}");
    }
    let mut content = Content {
        header: table.header().to_vec(),
        titles: table.titles().to_vec(),
        names: (0..width).map(|column| table.column_title(column)).collect(),
        has_row_names: table.has_row_names(),
        ..Content::default()
    };
    let mut word_index = WordIndex::default();
    table.for_each_ragged_row(|row| {
        if content.lines.len() + content.overlong.len() == MAX_ROWS
            || content.cells.len() + width > MAX_CELLS
        {
            refuse!("the table is too large; the limits are {MAX_ROWS} rows and {MAX_CELLS} cells");
        }
        if let Err(complaint) = row.check_width() {
            content.overlong.push((row.line() as u32, complaint.to_string()));
            return Ok(());
        }
        for column in 0..width {
            content.cells.push(cell(row, column, &mut word_index, &mut content.words)?);
        }
        content.lines.push(row.line() as u32);
        Ok(())
    })?;
    Ok(content)
}

/// Lookup tables from normalised text to word index, for interning.
#[derive(Default)]
struct WordIndex {
    exact: HashMap<String, u32>,
    caseless: HashMap<String, u32>,
}

/// Parses one cell, and interns its text if it is neither a number nor empty.
fn cell(
    row: Row<'_>,
    column: usize,
    word_index: &mut WordIndex,
    words: &mut Vec<Word>,
) -> Result<Cell> {
    if let Some(number) = row.any_number(column)?.filter(|number| number.abs() <= MAX_NUMBER) {
        // Adding zero turns -0 into 0.
        return Ok(Cell::Number(number + 0.0));
    }
    let text = row.text(column);
    let words_alone = text.strip_suffix('.').unwrap_or(text).split_whitespace();
    let plain: String = words_alone.collect::<Vec<&str>>().join(" ").nfkc().collect();
    if plain.is_empty() {
        return Ok(Cell::Missing);
    }
    Ok(Cell::Text(*word_index.exact.entry(plain).or_insert_with_key(|plain| {
        let (index, lower) = (words.len() as u32, plain.to_lowercase());
        let is_missing_marker = TextTable::is_missing_marker(&lower);
        let caseless = *word_index.caseless.entry(lower).or_insert(index);
        words.push(Word { text: text.to_owned(), caseless, is_missing_marker });
        index
    })))
}
