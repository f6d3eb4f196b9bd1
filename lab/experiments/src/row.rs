//! [`Row`]: the result of one run, and its conversion to and from the cells of the sweep's table.

use biotope_engine::{Error, Reading};
use biotope_export::as_text_cell;
use csv::ByteRecord;

use crate::Sweep;

/// How one run of a sweep ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The run's number.
    pub run: u64,
    /// The step at which the run ended.
    pub step: u64,
    /// The reason that the run ended, if the sweep [records](Sweep::records_endings) it: a
    /// condition, `stop` or `steps`.
    pub ended_by: Option<String>,
    /// The digest of the final state.
    pub digest: String,
    /// The final metrics, in the scene's order, and then any [time averages](Sweep::readings). An
    /// average over too few steps is NaN, and is written as an empty cell.
    pub readings: Vec<Reading>,
    /// The samples of each time series, one series after another. Samples after the run's end are
    /// missing.
    pub series: Vec<Reading>,
    /// The reason that the run failed, if it did. A failed run has no step, digest or readings.
    pub error: Option<String>,
}

impl Row {
    /// Creates a row with no time series and no reason for ending.
    #[doc(hidden)]
    pub fn new(
        run: u64,
        step: u64,
        digest: String,
        readings: Vec<Reading>,
        error: Option<String>,
    ) -> Self {
        Self { run, step, ended_by: None, digest, readings, series: Vec::new(), error }
    }

    pub(crate) fn failed(run: u64, error: &Error) -> Self {
        let error = Some(error.to_string().replace(char::is_control, " "));
        Self::new(run, 0, String::new(), Vec::new(), error)
    }

    /// Formats the row as cells, in the order of [`Sweep::header`].
    pub(crate) fn cells(&self, sweep: &Sweep) -> Vec<String> {
        let mut cells = vec![self.run.to_string(), sweep.seed(self.run).to_string()];
        cells.extend(sweep.value_cells(self.run / sweep.repeats()));
        if self.error.is_some() {
            let results = 2
                + usize::from(sweep.records_endings())
                + sweep.readings().len()
                + sweep.series.len();
            cells.resize(cells.len() + results, String::new());
        } else {
            cells.extend([self.step.to_string()].into_iter().chain(self.ended_by.clone()));
            cells.push(self.digest.clone());
            cells.extend(self.readings.iter().chain(&self.series).map(Reading::to_string));
        }
        cells.extend([as_text_cell(self.error.as_deref().unwrap_or("")), sweep.id().to_owned()]);
        cells
    }

    /// Parses a row, if formatting it again gives exactly the same cells. The round trip rejects
    /// rows that a spreadsheet has rounded or reformatted.
    pub(crate) fn from_cells(cells: &ByteRecord, sweep: &Sweep) -> Option<Self> {
        let words: Vec<&str> =
            cells.iter().map(|cell| str::from_utf8(cell).ok()).collect::<Option<_>>()?;
        let run = words.first()?.parse().ok().filter(|&run| run < sweep.runs())?;
        let [step, rest @ .., error, _] = words.get(2 + sweep.axes().len()..)? else {
            return None;
        };
        let (ended_by, [digest, numbers @ ..]) =
            rest.split_at_checked(sweep.records_endings().into())?
        else {
            return None;
        };
        let reading = |word: &&str| {
            let real = || word.parse().ok().filter(|number: &f64| number.is_finite());
            let missing = word.is_empty().then_some(Reading::MISSING);
            missing.or(word.parse().ok().map(Reading::Count)).or_else(|| real().map(Reading::Real))
        };
        let (readings, series) = numbers.split_at_checked(sweep.readings().len())?;
        let is_digest = digest.len() == 16 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
        let row = match *error {
            "" if is_digest && series.len() == sweep.series.len() => Self {
                run,
                step: step.parse().ok()?,
                ended_by: ended_by.first().map(|&reason| reason.to_owned()),
                digest: (*digest).to_owned(),
                readings: readings.iter().map(reading).collect::<Option<_>>()?,
                series: series.iter().map(reading).collect::<Option<_>>()?,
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
    /// Counts a row, and records its error if it is the first failure.
    pub fn add(&mut self, row: &Row) {
        self.rows += 1;
        if let Some(error) = &row.error {
            self.failed += 1;
            self.first.get_or_insert_with(|| format!("run {}: {error}", row.run));
        }
    }

    /// The number of rows counted.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Whether there are rows, and none succeeded.
    pub fn is_total(&self) -> bool {
        self.rows > 0 && self.failed == self.rows
    }

    /// Describes how many runs failed and why the first did, or returns `None` if none failed.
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
