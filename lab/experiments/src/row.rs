//! One run's result, and its cells in the table.

use biotope_engine::{Error, Reading};
use biotope_export::as_text_cell;
use csv::ByteRecord;

use crate::Sweep;

/// How one run of a sweep ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Its number.
    pub run: u64,
    /// The step that it ended at.
    pub step: u64,
    /// Its digest there.
    pub digest: String,
    /// Its metrics there, in the scene's order, and then any [averages](Sweep::readings). An
    /// average that had too few steps is NaN, and an empty cell.
    pub readings: Vec<Reading>,
    /// Why it failed, if it did. It then has no step, digest or readings.
    pub error: Option<String>,
}

impl Row {
    /// A row with these fields.
    #[doc(hidden)]
    pub fn new(
        run: u64,
        step: u64,
        digest: String,
        readings: Vec<Reading>,
        error: Option<String>,
    ) -> Self {
        Self { run, step, digest, readings, error }
    }

    pub(crate) fn failed(run: u64, error: &Error) -> Self {
        let error = Some(error.to_string().replace(char::is_control, " "));
        Self { run, step: 0, digest: String::new(), readings: Vec::new(), error }
    }

    pub(crate) fn cells(&self, sweep: &Sweep) -> Vec<String> {
        let mut cells = vec![self.run.to_string(), sweep.seed(self.run).to_string()];
        cells.extend(sweep.value_cells(self.run / sweep.repeats()));
        if self.error.is_some() {
            cells.resize(cells.len() + 2 + sweep.readings().len(), String::new());
        } else {
            cells.extend([self.step.to_string(), self.digest.clone()]);
            let known =
                self.readings.iter().map(|own| Some(own).filter(|own| !own.as_f64().is_nan()));
            cells.extend(known.map(|reading| reading.map(Reading::to_string).unwrap_or_default()));
        }
        cells.extend([as_text_cell(self.error.as_deref().unwrap_or("")), sweep.id().to_owned()]);
        cells
    }

    /// The row with these cells, if they are exactly what it would write. So one that a
    /// spreadsheet has rounded or reformatted is not taken for a result.
    pub(crate) fn from_cells(cells: &ByteRecord, sweep: &Sweep) -> Option<Self> {
        let words: Vec<&str> =
            cells.iter().map(|cell| str::from_utf8(cell).ok()).collect::<Option<_>>()?;
        let run = words.first()?.parse().ok().filter(|&run| run < sweep.runs())?;
        let [step, digest, readings @ .., error, _] = words.get(2 + sweep.axes().len()..)? else {
            return None;
        };
        let metrics = sweep.metrics().len();
        let reading = |(place, word): (usize, &&str)| {
            if word.is_empty() && place >= metrics {
                return Some(Reading::Real(f64::NAN));
            }
            let real = || word.parse().ok().filter(|number: &f64| number.is_finite());
            word.parse().ok().map(Reading::Count).or_else(|| real().map(Reading::Real))
        };
        let is_digest = digest.len() == 16 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
        let row = match *error {
            "" if is_digest && readings.len() == sweep.readings().len() => Self {
                run,
                step: step.parse().ok()?,
                digest: (*digest).to_owned(),
                readings: readings.iter().enumerate().map(reading).collect::<Option<_>>()?,
                error: None,
            },
            "" => return None,
            _ => Self::failed(run, &Error::Failure((*error).to_owned())),
        };
        (row.cells(sweep) == words).then_some(row)
    }
}

/// A count of rows, and of those that failed.
#[derive(Debug, Clone, Default)]
pub struct Failures {
    rows: u64,
    failed: u64,
    first: Option<String>,
}

impl Failures {
    /// Takes in a row.
    pub fn add(&mut self, row: &Row) {
        self.rows += 1;
        if let Some(error) = &row.error {
            self.failed += 1;
            self.first.get_or_insert_with(|| format!("run {}: {error}", row.run));
        }
    }

    /// How many rows there have been.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Whether there are rows, and none succeeded.
    pub fn is_total(&self) -> bool {
        self.rows > 0 && self.failed == self.rows
    }

    /// How many failed, and why the first did, if any.
    pub fn report(&self) -> Option<String> {
        self.first
            .as_ref()
            .map(|first| format!("{} of {} runs failed; {first}", self.failed, self.rows))
    }
}

impl Sweep {
    pub(crate) fn value_cells(&self, combination: u64) -> impl Iterator<Item = String> {
        self.values(combination).map(|(_, value)| as_text_cell(&value.to_string()))
    }
}
