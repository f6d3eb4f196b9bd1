//! Agents and metrics as CSV.

use std::fmt::{Display, Write as _};
use std::io::Write;

use biotope_engine::{Column, Error, Reading, Result, Scene, Table};

/// Writes a table with a header. Its floats read back exactly. Text that a spreadsheet would take
/// for a formula gets an apostrophe in front.
pub fn write_table(table: &Table, out: &mut dyn Write) -> Result<()> {
    let mut rows = Rows::new(out, table.columns.iter().map(|(name, _)| &**name))?;
    for row in 0..table.rows() {
        rows.write(table.columns.iter().map(|(_, column)| {
            std::fmt::from_fn(move |out| {
                if let Column::Text(cells) = column
                    && cells.get(row).is_some_and(|text| is_formula(text))
                {
                    out.write_char('\'')?;
                }
                column.cell(row).map_or(Ok(()), |cell| cell.fmt(out))
            })
        }))?;
    }
    rows.writer.flush().map_err(Error::failure)
}

/// Text as it goes into a table: with an apostrophe in front, if a spreadsheet would take it for a
/// formula.
pub fn as_text_cell(text: &str) -> String {
    if is_formula(text) { format!("'{text}") } else { text.to_owned() }
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

/// Streams a run's metrics: `step`, then a column for each.
pub struct MetricsWriter<W: Write>(Rows<W>);

impl<W: Write> MetricsWriter<W> {
    /// Writes the header.
    pub fn new(scene: &Scene, out: W) -> Result<Self> {
        let names = scene.metrics().map(|metric| &*metric.name);
        Rows::new(out, std::iter::once("step").chain(names)).map(Self)
    }

    /// Writes one row.
    pub fn write(&mut self, step: u64, readings: &[Reading]) -> Result<()> {
        let cells = readings.iter().map(|reading| reading as &dyn Display);
        self.0.write(std::iter::once(&step as &dyn Display).chain(cells))
    }

    /// Flushes, and gives the destination back.
    pub fn into_inner(self) -> Result<W> {
        self.0.writer.into_inner().map_err(|error| Error::failure(error.error()))
    }
}

struct Rows<W: Write> {
    writer: csv::Writer<W>,
    cell: String,
}

impl<W: Write> Rows<W> {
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
