//! The data files that a model reads, with `read_table` and `read_grid`.
//!
//! A file's name is written out in the source, so all files are read before anything is lowered.
//! Their contents become constant data of the program, and a running model reads no file. The
//! compiler knows no file format: its host provides a [`DataSource`].

use std::collections::BTreeSet;

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::limits::MAX_DATA_FILES;
use crate::mistake::{Checked, Mistake};
use crate::prelude::name_of;
use crate::syntax;

/// Provides the files that a model names. An error is a message for the model's author.
pub trait DataSource {
    /// Reads a table. `wanted` has the [attribute name](attribute_name) of each column that the
    /// model may use, and only those columns need their cells.
    fn table(&self, name: &str, wanted: &BTreeSet<String>) -> Result<Table, String>;

    /// Reads a grid.
    fn grid(&self, name: &str) -> Result<Grid, String>;
}

/// The contents of a data file that a model reads with `read_table`.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// The number of rows.
    pub rows: usize,
    /// The columns, from left to right.
    pub columns: Vec<Column>,
}

/// A column of a [`Table`].
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// The column's [attribute name](attribute_name).
    pub name: String,
    /// A cell for each row, or the reason why the column cannot be used.
    pub cells: Result<Cells, String>,
    /// Why the column is text although it looks like numbers. It is added to the model's first
    /// mistake.
    pub remark: Option<String>,
}

/// The cells of a [`Column`]. NaN stands for a missing value, which a model sees as `None`.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Numbers, which are ints if all are whole.
    Numbers(Vec<f64>),
    /// 0 for `False` and 1 for `True`.
    Truths(Vec<f64>),
    /// Strings.
    Texts(Vec<String>),
}

/// The contents of a data file that a model reads with `read_grid`.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    /// The number of values in a row. It is at least 1.
    pub columns: usize,
    /// The values, row by row from the bottom. NaN stands for a missing one.
    pub values: Vec<f64>,
    /// Whether the values are floats even if all are whole, as a picture's brightness is.
    pub is_continuous: bool,
}

/// What a model uses of a data file.
#[derive(Debug, Clone, PartialEq)]
pub struct Usage {
    /// The file's name, as the model writes it.
    pub name: String,
    /// For a table, the attribute names of the columns that are read. `None` for a grid.
    pub columns: Option<BTreeSet<String>>,
}

/// The name by which a model reads the column that has this heading: `Birth rate` is `birth_rate`.
pub fn attribute_name(heading: &str) -> String {
    let words = heading.split(|letter: char| !letter.is_alphanumeric());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("_").to_lowercase()
}

/// The names of the data files that a source reads. There are none if it is not valid Python.
pub fn file_names(source: &str) -> Vec<String> {
    let module = source.contains("read_").then(|| syntax::parse(source).ok()).flatten();
    let readings = module.iter().flat_map(|module| Mentions::of(&module.body).readings);
    let names = BTreeSet::from_iter(readings.map(|reading| reading.name));
    names.into_iter().take(MAX_DATA_FILES).collect()
}

/// A [`DataSource`] with no files, for a model that reads no data.
pub struct NoData;

impl DataSource for NoData {
    fn table(&self, name: &str, _: &BTreeSet<String>) -> Result<Table, String> {
        Err(format!("there is no file {name}"))
    }

    fn grid(&self, name: &str) -> Result<Grid, String> {
        Err(format!("there is no file {name}"))
    }
}

/// A data file that has been read.
pub(crate) struct Dataset {
    pub name: String,
    pub content: Content,
}

pub(crate) enum Content {
    Table(Table),
    Grid(Grid),
}

/// Reads all the files that a model names.
pub(crate) fn load(body: &[Stmt], source: &dyn DataSource) -> Checked<Vec<Dataset>> {
    let Mentions { readings, words, .. } = Mentions::of(body);
    let (mut datasets, mut mistakes) = (Vec::new(), Vec::new());
    for (number, Reading { name, is_table, span }) in readings.into_iter().enumerate() {
        let content = match is_table {
            _ if number >= MAX_DATA_FILES => {
                Err(format!("a model may read at most {MAX_DATA_FILES} files"))
            }
            true => source.table(&name, &words).map(Content::Table),
            false => source.grid(&name).map(Content::Grid),
        };
        match content {
            Ok(content) => datasets.push(Dataset { name, content }),
            Err(message) => mistakes.push(*Mistake::new(span, message)),
        }
    }
    Mistake::all_of(mistakes).map(|()| datasets)
}

/// A call of `read_table` or `read_grid` with a name that is written out.
struct Reading {
    name: String,
    is_table: bool,
    span: TextRange,
}

/// What a model's text says about its data.
#[derive(Default)]
struct Mentions<'a> {
    /// The names of the model's own functions, which may hide the two words.
    functions: Vec<&'a str>,
    /// The first reading of each file as a table, and as a grid.
    readings: Vec<Reading>,
    /// Every attribute name and string literal, normalised as a column name: the columns that the
    /// model might use.
    words: BTreeSet<String>,
}

impl<'a> Mentions<'a> {
    fn of(body: &'a [Stmt]) -> Self {
        let functions = body.iter().filter_map(Stmt::as_function_def_stmt);
        let functions = functions.map(|function| function.name.as_str()).collect();
        let mut mentions = Self { functions, ..Self::default() };
        mentions.visit_body(body);
        mentions.words.remove("");
        mentions
    }
}

impl<'a> Visitor<'a> for Mentions<'a> {
    fn visit_expr(&mut self, expression: &'a Expr) {
        match expression {
            Expr::Attribute(attribute) => _ = self.words.insert(attribute_name(&attribute.attr)),
            Expr::StringLiteral(text) => _ = self.words.insert(attribute_name(text.value.to_str())),
            Expr::Call(call)
                if let word @ ("read_table" | "read_grid") = name_of(&call.func)
                    && !self.functions.contains(&word)
                    && let Some(Expr::StringLiteral(text)) =
                        call.arguments.find_argument_value("name", 0) =>
            {
                let (name, is_table) = (text.value.to_str().to_owned(), word == "read_table");
                if self.readings.iter().all(|own| (&own.name, own.is_table) != (&name, is_table)) {
                    self.readings.push(Reading { name, is_table, span: text.range() });
                }
            }
            _ => {}
        }
        walk_expr(self, expression);
    }
}
