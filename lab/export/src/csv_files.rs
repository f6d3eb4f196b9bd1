//! Writes tables of agents and metrics as CSV, with text escaped against formula injection.

use std::collections::HashSet;
use std::fmt::{Display, Write as _};
use std::io::Write;
use std::str::FromStr;

use biotope_engine::{Column, Error, Reading, Result, Scene, Table, find_by_name};

/// Writes a table as CSV with a header. Floats read back exactly. Text that a spreadsheet would
/// evaluate as a formula is prefixed with an apostrophe.
pub fn write_table(table: &Table, out: &mut dyn Write) -> Result<()> {
    write_rows(table, RowWriter::new(out, table.columns.iter().map(|(name, _)| &**name))?)
}

/// Writes a table's rows like [`write_table`], without the header, to extend a file that has the
/// same columns.
pub fn append_table(table: &Table, out: &mut dyn Write) -> Result<()> {
    write_rows(table, RowWriter { writer: csv::Writer::from_writer(out), cell: String::new() })
}

fn write_rows(table: &Table, mut rows: RowWriter<&mut dyn Write>) -> Result<()> {
    for row in 0..table.rows() {
        rows.write(table.columns.iter().map(|(_, column)| cell_of(column, row)))?;
    }
    rows.writer.flush().map_err(Error::failure)
}

fn cell_of(column: &Column, row: usize) -> impl Display {
    std::fmt::from_fn(move |out| {
        if let Column::Text(cells) = column
            && cells.get(row).is_some_and(|text| is_formula(text))
        {
            out.write_char('\'')?;
        }
        column.cell(row).map_or(Ok(()), |cell| cell.fmt(out))
    })
}

/// Streams the agents at many steps as one long-format table: `step`, and then the chosen columns.
pub struct AgentsWriter<W: Write> {
    rows: RowWriter<W>,
    names: Vec<String>,
}

impl<W: Write> AgentsWriter<W> {
    /// Writes the header, with the columns of `table` that `fields` names, or all of them if it is
    /// empty. The leading key columns `id`, `column` and `row` are always included.
    pub fn new(table: &Table, fields: &[String], out: W) -> Result<Self> {
        let all = || table.columns.iter().map(|(name, _)| &**name);
        let keys = all().take_while(|name| ["id", "column", "row"].contains(name));
        let mut names = Vec::from_iter(keys.map(String::from));
        let chosen = fields
            .iter()
            .map(|field| find_by_name("column", field.trim(), all()))
            .collect::<Result<Vec<_>>>()?;
        for index in
            chosen.into_iter().chain((0..table.columns.len()).filter(|_| fields.is_empty()))
        {
            let name = table.columns[index].0.to_string();
            names.extend((!names.contains(&name)).then_some(name));
        }
        let mut header = vec!["step".to_owned()];
        names.iter().for_each(|name| _ = distinct_name(name, "_field", &mut header));
        Ok(Self { rows: RowWriter::new(out, header.iter().map(String::as_str))?, names })
    }

    /// Writes a row for each agent. A column that an edit has removed is left empty.
    pub fn write(&mut self, step: u64, table: &Table) -> Result<()> {
        let (steps, nothing) = (Column::Whole(vec![step; table.rows()]), Column::Text(Vec::new()));
        let find = |name: &String| {
            table.columns.iter().find(|(own, _)| own == name).map_or(&nothing, |(_, column)| column)
        };
        let columns = Vec::from_iter([&steps].into_iter().chain(self.names.iter().map(find)));
        (0..table.rows())
            .try_for_each(|row| self.rows.write(columns.iter().map(|column| cell_of(column, row))))
    }

    /// Flushes the rows, and returns the destination.
    pub fn into_inner(self) -> Result<W> {
        self.rows.writer.into_inner().map_err(|error| Error::failure(error.error()))
    }
}

/// Escapes text for a CSV cell, by prefixing an apostrophe if a spreadsheet would evaluate it as a
/// formula.
pub fn as_text_cell(text: &str) -> String {
    if is_formula(text) { format!("'{text}") } else { text.to_owned() }
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

/// Returns `name`, with `suffix` appended as often as it takes to differ from all of `taken`, and
/// adds the result to that list.
pub fn distinct_name(name: &str, suffix: &str, taken: &mut Vec<String>) -> String {
    let mut name = name.to_owned();
    while taken.contains(&name) {
        name.push_str(suffix);
    }
    taken.push(name.clone());
    name
}

/// Whether `bytes` is exactly what [`write_table`] gives for some table with the columns of `like`,
/// one row for each id. Such a file holds nothing that a newer table of the same run would not.
pub fn is_written_table(bytes: &[u8], like: &Table) -> bool {
    fn reads_back<T: FromStr + Display>(cell: &str) -> bool {
        cell.parse::<T>().is_ok_and(|number| number.to_string() == cell)
    }
    let mut reader = csv::Reader::from_reader(bytes);
    let names = like.columns.iter().map(|(name, _)| &**name);
    if !reader.headers().is_ok_and(|header| header.iter().eq(names)) {
        return false;
    }
    let (id, mut seen) = (like.columns.iter().position(|(name, _)| name == "id"), HashSet::new());
    let is_written = |(cell, (_, column)): (&str, &(_, Column))| match column {
        Column::Whole(_) => reads_back::<u64>(cell),
        Column::Signed(_) => reads_back::<i64>(cell),
        Column::Real(_) => reads_back::<f32>(cell),
        Column::Double(_) => reads_back::<f64>(cell),
        _ => true,
    };
    reader.records().all(|row| {
        row.is_ok_and(|row| {
            row.iter().zip(&like.columns).all(is_written)
                && id.is_none_or(|id| seen.insert(row[id].to_owned()))
        })
    })
}

/// Streams a run's metrics: `step`, then a column for each. A metric that is itself called `step`
/// gets the column `step_end`, as in a sweep's table.
pub struct MetricsWriter<W: Write>(RowWriter<W>);

impl<W: Write> MetricsWriter<W> {
    /// Writes the header.
    pub fn new(scene: &Scene, out: W) -> Result<Self> {
        let mut header = vec!["step".to_owned()];
        scene.metrics().for_each(|metric| _ = distinct_name(&metric.name, "_end", &mut header));
        RowWriter::new(out, header.iter().map(String::as_str)).map(Self)
    }

    /// Writes one row.
    pub fn write(&mut self, step: u64, readings: &[Reading]) -> Result<()> {
        let cells = readings.iter().map(|reading| reading as &dyn Display);
        self.0.write(std::iter::once(&step as &dyn Display).chain(cells))
    }

    /// Flushes the rows, and returns the destination.
    pub fn into_inner(self) -> Result<W> {
        self.0.writer.into_inner().map_err(|error| Error::failure(error.error()))
    }
}

/// A CSV writer for cells of any `Display` type.
struct RowWriter<W: Write> {
    writer: csv::Writer<W>,
    /// Scratch buffer for formatting a cell, reused to avoid allocation.
    cell: String,
}

impl<W: Write> RowWriter<W> {
    fn new<'a>(out: W, header: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(header).map_err(Error::failure)?;
        Ok(Self { writer, cell: String::new() })
    }

    fn write(&mut self, cells: impl Iterator<Item = impl Display>) -> Result<()> {
        for cell in cells {
            self.cell.clear();
            write!(self.cell, "{cell}").map_err(Error::failure)?;
            self.writer.write_field(&self.cell).map_err(Error::failure)?;
        }
        self.writer.write_record(None::<&[u8]>).map_err(Error::failure)
    }
}
