//! [`Summary`]: aggregates a sweep's rows into statistics for each combination of values.

use std::io::Write;
use std::sync::Arc;

use biotope_engine::{CowStr, Error, Result, find_by_name};
use biotope_export::distinct_name;

use crate::columns::FIGURES;
use crate::{Row, Statistics, Sweep};

/// Maximum number of runs for which individual rows are kept. A larger sweep is charted without a
/// dot for each run.
const MAX_KEPT_ROWS: u64 = 2_000;

/// The mean, standard deviation and confidence interval of each measure in each combination. The
/// measures are the step at which a run ended, and then its [readings](Sweep::readings).
#[derive(Clone)]
pub struct Summary {
    sweep: Arc<Sweep>,
    measures: Vec<CowStr>,
    /// Statistics by combination and then by measure, up to the highest combination seen.
    tallies: Vec<Statistics>,
    combinations: Vec<Combination>,
    /// The rows of successful runs, if the sweep has at most `MAX_KEPT_ROWS` runs.
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Copy, Default)]
struct Combination {
    failed: u64,
    /// The number and final step of the combination's first successful run.
    example: Option<(u64, u64)>,
}

impl Summary {
    /// Creates an empty summary.
    pub fn new(sweep: Arc<Sweep>) -> Self {
        let mut taken = vec!["step".to_owned()];
        sweep.readings().iter().for_each(|name| _ = distinct_name(name, "_end", &mut taken));
        let measures = taken.into_iter().map(CowStr::from).collect();
        Self { sweep, measures, tallies: Vec::new(), combinations: Vec::new(), rows: Vec::new() }
    }

    /// The sweep that is summarised.
    pub fn sweep(&self) -> &Arc<Sweep> {
        &self.sweep
    }

    /// The names of the measures.
    pub fn measures(&self) -> &[CowStr] {
        &self.measures
    }

    /// Returns the index of the measure called `name`.
    ///
    /// The default is the final step if the sweep has stopping conditions and no time averages, and
    /// otherwise the first metric that the window plots. In a sweep that averages over time, a
    /// metric stands for its time mean.
    pub fn find_measure(&self, name: Option<&str>) -> Result<usize> {
        let plotted = self.sweep.metrics().iter().position(|metric| metric.shown);
        let is_averaged = self.sweep.average_from().is_some();
        let found = match name {
            Some(name) => find_by_name("metric", name, self.measures.iter().map(|name| &**name))?,
            None if !self.sweep.until().is_empty() && !is_averaged => 0,
            None => plotted.map_or(1, |metric| metric + 1).min(self.measures.len() - 1),
        };
        let metrics = self.sweep.metrics().len();
        Ok(if is_averaged && (1..=metrics).contains(&found) {
            metrics + 2 * found - 1
        } else {
            found
        })
    }

    /// If a measure is a statistic over time, returns its kind, "mean" or "deviation", and its
    /// metric.
    pub(crate) fn average(&self, measure: usize) -> Option<[&str; 2]> {
        let place = measure.checked_sub(1 + self.sweep.metrics().len())?;
        Some([["mean", "deviation"][place % 2], &self.measures[1 + place / 2]])
    }

    /// Adds a row. The same rows in the same order give bit-identical statistics.
    pub fn add(&mut self, row: &Row) {
        let (number, width) = ((row.run / self.sweep.repeats()) as usize, self.measures.len());
        if self.combinations.len() <= number {
            self.combinations.resize(number + 1, Combination::default());
            self.tallies.resize((number + 1) * width, Statistics::default());
        }
        if row.error.is_some() {
            self.combinations[number].failed += 1;
            return;
        }
        self.combinations[number].example.get_or_insert((row.run, row.step));
        for (measure, tally) in self.tallies[number * width..][..width].iter_mut().enumerate() {
            tally.add_known(row.measure(measure));
        }
        if self.sweep.runs() <= MAX_KEPT_ROWS {
            self.rows.push(Row::new(
                row.run,
                row.step,
                row.digest.clone(),
                row.readings.clone(),
                None,
            ));
        }
    }

    /// Returns the statistics of one measure in one combination.
    pub fn tally(&self, combination: u64, measure: usize) -> Statistics {
        let place = combination as usize * self.measures.len() + measure;
        self.tallies.get(place).copied().unwrap_or_default()
    }

    pub(crate) fn example(&self, combination: u64) -> Option<(u64, u64)> {
        self.combinations.get(combination as usize)?.example
    }

    /// Writes CSV with a row for each combination: its values, `runs` and `failed`, and then each
    /// measure's `_mean`, `_sd`, `_low` and `_high`. A statistic with too few runs is left empty.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        let keys = self.sweep.key_columns().into_iter().chain(["runs", "failed"].map(String::from));
        let columns = |name| FIGURES.map(|figure| format!("{name}_{figure}"));
        let header = keys.chain(self.measures.iter().flat_map(columns));
        writer.write_record(header).map_err(Error::failure)?;
        for number in 0..self.sweep.combinations() {
            let failed = self.combinations.get(number as usize).map_or(0, |own| own.failed);
            let counts = [self.tally(number, 0).count(), failed].map(|count| count.to_string());
            let figures = (0..self.measures.len()).flat_map(|measure| {
                let tally = self.tally(number, measure);
                let [low, high] = tally.interval().map_or([None; 2], |ends| ends.map(Some));
                [tally.mean(), tally.deviation(), low, high]
            });
            let figures = figures.map(|figure| figure.map_or_else(String::new, |n| n.to_string()));
            let cells = self.sweep.value_cells(number).chain(counts).chain(figures);
            writer.write_record(cells).map_err(Error::failure)?;
        }
        writer.flush().map_err(Error::failure)
    }
}

impl Row {
    /// Returns a measure by its index: 0 is the final step, and the readings follow.
    pub(crate) fn measure(&self, measure: usize) -> f64 {
        measure.checked_sub(1).map_or(self.step as f64, |metric| self.readings[metric].as_f64())
    }
}
