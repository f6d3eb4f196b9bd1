//! Converts a sweep's rows to typed columns, for the Python package and for long-format files.

use biotope_engine::params::Value;
use biotope_engine::{Column, Reading, Table};
use biotope_export::distinct_name;

use crate::{Row, Sweep};

/// Returns a parameter's values as a column of integers, floats or text, whichever first fits them
/// all. A Boolean becomes 0 or 1.
pub(crate) fn value_column(values: &[&Value]) -> Column {
    let whole = |value: &&Value| match **value {
        Value::Int(whole) => Some(whole),
        Value::Bool(truth) => Some(truth.into()),
        _ => None,
    };
    let wholes = values.iter().map(whole).collect::<Option<_>>().map(Column::Signed);
    (wholes.or_else(|| {
        values.iter().map(|value| value.as_number()).collect::<Option<_>>().map(Column::Double)
    }))
    .unwrap_or_else(|| Column::Text(values.iter().map(ToString::to_string).collect()))
}

impl Sweep {
    /// The columns `run`, `seed` and the varied parameters, for these runs.
    fn labels(&self, runs: &[u64]) -> Vec<Column> {
        let mut values = vec![Vec::new(); self.axes().len()];
        for run in runs {
            values
                .iter_mut()
                .zip(self.values(run / self.repeats()))
                .for_each(|(column, (_, value))| column.push(value));
        }
        let numbers = [runs.to_vec(), runs.iter().map(|&run| self.seed(run)).collect()];
        numbers
            .map(Column::Whole)
            .into_iter()
            .chain(values.iter().map(|own| value_column(own)))
            .collect()
    }

    /// A table of some rows, with the columns of the sweep's [table](Self::header).
    pub fn table(&self, rows: &[Row]) -> Table {
        let text = |cell: &dyn Fn(&Row) -> Option<&str>| {
            Column::Text(rows.iter().map(|row| cell(row).unwrap_or("").to_owned()).collect())
        };
        let readings = |of: fn(&Row) -> &[Reading], count: usize| {
            (0..count).map(move |index| {
                Column::of_readings(
                    rows.iter()
                        .map(move |row| of(row).get(index).copied().unwrap_or(Reading::MISSING)),
                )
            })
        };
        let mut columns = self.labels(&Vec::from_iter(rows.iter().map(|row| row.run)));
        columns.push(Column::OptionalSigned(
            rows.iter().map(|row| row.error.is_none().then_some(row.step as i64)).collect(),
        ));
        columns.extend(self.records_endings().then(|| text(&|row| row.ended_by.as_deref())));
        columns.push(text(&|row| Some(&row.digest)));
        columns.extend(readings(|row| &row.readings, self.readings().len()));
        columns.extend(readings(|row| &row.series, self.series.len()));
        columns.extend([
            text(&|row| row.error.as_deref()),
            Column::Text(vec![self.id().to_owned(); rows.len()]),
        ]);
        Table::new(self.header().into_iter().zip(columns))
    }

    /// Returns the time series of `rows` in long format: `run`, `seed`, the varied parameters,
    /// `step` and the metrics, for each sample that a run reached.
    pub fn series_table(&self, rows: &[Row]) -> Table {
        let steps = &self.series.steps;
        let reached = |row: &Row| {
            if row.error.is_some() { 0 } else { steps.partition_point(|&step| step <= row.step) }
        };
        let samples =
            || rows.iter().flat_map(|row| (0..reached(row)).map(move |sample| (row, sample)));
        let mut columns = self.labels(&Vec::from_iter(samples().map(|(row, _)| row.run)));
        columns.push(Column::Whole(samples().map(|(_, sample)| steps[sample]).collect()));
        let mut names = [
            vec!["run".to_owned(), "seed".to_owned()],
            self.key_columns(),
            vec!["step".to_owned()],
        ]
        .concat();
        for (index, (name, _)) in self.series.metrics.iter().enumerate() {
            distinct_name(name, "_end", &mut names);
            columns.push(Column::of_readings(
                samples().map(|(row, sample)| row.series[index * steps.len() + sample]),
            ));
        }
        Table::new(names.into_iter().zip(columns))
    }
}
