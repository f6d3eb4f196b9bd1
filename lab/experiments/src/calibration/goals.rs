//! [`Goals`]: the data that a calibration fits, as end-of-run targets and observed time series.

use biotope_engine::files::TextTable;
use biotope_engine::params::Value;
use biotope_engine::{CowStr, Error, Result, Scene, find_by_name, misspelling_of, quoted, refuse};

use crate::{Plan, Row, Sweep, UserTable};

/// The names that the column of steps may have, in order of preference.
const STEP_NAMES: [&str; 8] = ["step", "steps", "tick", "ticks", "time", "t", "day", "days"];

/// The values that a calibration is to match.
#[derive(Debug, Clone, Default)]
pub struct Goals {
    /// End-of-run targets, as (metric name, value).
    targets: Vec<(String, f64)>,
    /// Observed time series, as each metric's name and its (step, value) pairs.
    series: Vec<(CowStr, Vec<(u64, f64)>)>,
}

/// A single observed value that the simulation should match.
#[derive(Debug, Clone)]
pub(super) struct Observation {
    pub metric: CowStr,
    /// The step of the observation, or `None` for the end of a run.
    pub step: Option<u64>,
    pub value: f64,
    /// Divisor of the residual. It gives every metric the same weight in the error, whatever its
    /// unit and its number of observations.
    pub scale: f64,
    source: Source,
}

/// The location of an observation's simulated value in a sweep's row.
#[derive(Debug, Clone, Copy)]
enum Source {
    Reading(usize),
    Series { series: usize, sample: usize },
}

impl Observation {
    /// Returns the value that the run in `row` gives for this observation, or NaN if it has none.
    pub fn simulated(&self, sweep: &Sweep, row: &Row) -> f64 {
        match self.source {
            Source::Reading(index) => row.readings[index].as_f64(),
            Source::Series { series, sample } => sweep.series.sample_or_last(row, series, sample),
        }
    }
}

fn number(cell: &Value) -> Option<f64> {
    cell.as_number()
        .or_else(|| cell.as_text()?.trim().parse().ok())
        .filter(|number| number.is_finite())
}

impl Goals {
    /// Returns whether `name` is a valid column of observations for `scene`: a name for the step,
    /// or a metric.
    pub fn expects(name: &str, scene: &Scene) -> bool {
        STEP_NAMES.contains(&name)
            || find_by_name("metric", name, scene.metrics().map(|own| &*own.name)).is_ok()
    }

    /// Adds an end-of-run target, written as `METRIC=VALUE`.
    pub fn add_target(&mut self, text: &str) -> Result<()> {
        match text
            .split_once('=')
            .and_then(|(name, value)| Some((name.to_owned(), number(&value.into())?)))
        {
            Some(target) => self.targets.push(target),
            None => {
                refuse!("{} is no target; write METRIC=VALUE, with a finite number", quoted(text))
            }
        }
        Ok(())
    }

    /// Adds the time series in a table that has a column of steps and a column for each observed
    /// metric. Returns notes on how the table was interpreted.
    pub fn add_observed(&mut self, table: &UserTable, scene: &Scene) -> Result<Vec<String>> {
        let (names, mut notes) =
            (Vec::from_iter(scene.metrics().map(|own| &*own.name)), table.notes.clone());
        let refusal = |message: String| Err(table.locate(Error::input(message), None));
        let named = |wanted: &&str| {
            let is_free = *wanted == "step" || !names.contains(wanted);
            table
                .columns
                .iter()
                .position(|(name, _)| is_free && name.trim().eq_ignore_ascii_case(wanted))
        };
        let Some(time) = STEP_NAMES.iter().find_map(named) else {
            return refusal(
                "it needs a column called step, which says when each value was observed".to_owned(),
            );
        };
        let (time_name, steps) = &table.columns[time];
        notes.extend(
            (!time_name.to_lowercase().starts_with("step"))
                .then(|| format!("The column {} is taken as the step.", quoted(time_name))),
        );
        for (name, cells) in table.columns.iter().filter(|(name, _)| name != time_name) {
            let metric = match find_by_name("metric", name, names.iter().copied()) {
                Ok(index) => CowStr::from(names[index].to_owned()),
                Err(error) if misspelling_of(name, &names).is_some() => {
                    return Err(table.locate(error, None));
                }
                Err(_) => {
                    notes.push(format!(
                        "The column {} is no metric, and is left out.",
                        quoted(name)
                    ));
                    continue;
                }
            };
            if self.series.iter().any(|(other, _)| *other == metric) {
                return refusal(format!("{metric} has two columns"));
            }
            let observed = steps.iter().zip(cells).enumerate().filter_map(|(row, (step, cell))| {
                observation(step, cell, &metric)
                    .map_err(|error| table.locate(error, Some(row)))
                    .transpose()
            });
            let observed = observed.collect::<Result<Vec<_>>>()?;
            self.series.extend((!observed.is_empty()).then_some((metric, observed)));
        }
        if self.series.is_empty() {
            return refusal(format!(
                "it has no values of a metric; the metrics are {}",
                names.join(", ")
            ));
        }
        Ok(notes)
    }

    /// The last step at which something was observed.
    pub fn last_step(&self) -> Option<u64> {
        self.steps().last().copied()
    }

    /// Returns the steps that have an observation, sorted and without duplicates.
    fn steps(&self) -> Vec<u64> {
        let mut steps = Vec::from_iter(
            self.series.iter().flat_map(|(_, observed)| observed.iter().map(|own| own.0)),
        );
        steps.sort_unstable();
        steps.dedup();
        steps
    }

    /// Sets up `plan` to record the observed metrics at the observed steps.
    pub(super) fn request_series(&self, plan: &mut Plan) -> Result<()> {
        if self.targets.is_empty() && self.series.is_empty() {
            refuse!("there is nothing to match; give --target or --observed");
        } else if let Some(last) = self.last_step().filter(|&last| last > plan.steps) {
            refuse!(
                "--steps: the runs would end at step {}, before the observation at step {last}",
                plan.steps
            );
        }
        plan.series = self.series.iter().map(|(metric, _)| metric.to_string()).collect();
        plan.series_steps = Some(self.steps());
        Ok(())
    }

    /// Returns all the values to match, with their scales. The sweep's plan must have been through
    /// [`request_series`](Self::request_series).
    pub(super) fn observations(&self, sweep: &Sweep) -> Result<Vec<Observation>> {
        let mut groups = Vec::new();
        for (name, value) in &self.targets {
            let found = find_by_name("metric", name, sweep.readings().iter().map(|own| &**own));
            let (found, metrics) =
                (found.map_err(|error| error.at("--target"))?, sweep.metrics().len());
            // In runs that are averaged over time, a metric stands for its mean.
            let index = if sweep.average_from().is_some() && found < metrics {
                metrics + 2 * found
            } else {
                found
            };
            let metric = sweep.readings()[index].clone();
            groups.push(vec![Observation {
                metric,
                step: None,
                value: *value,
                scale: 1.0,
                source: Source::Reading(index),
            }]);
        }
        for (series, (metric, observed)) in self.series.iter().enumerate() {
            groups.push(Vec::from_iter(observed.iter().map(|&(step, value)| {
                let source = Source::Series {
                    series,
                    sample: sweep.series.steps.partition_point(|&own| own < step),
                };
                Observation { metric: metric.clone(), step: Some(step), value, scale: 1.0, source }
            })));
        }
        // With this scale, the sum of all squared residuals is the mean, over the targets and
        // series, of each one's squared relative error.
        let count = groups.len() as f64;
        for group in &mut groups {
            let squares =
                Some(group.iter().map(|own| own.value * own.value).sum()).filter(|&sum| sum > 0.0);
            let scale = (squares.unwrap_or(group.len() as f64) * count).sqrt();
            group.iter_mut().for_each(|own| own.scale = scale);
        }
        Ok(groups.concat())
    }
}

/// Parses a row's step and value. Returns `None` if the cell is empty or marked as missing.
fn observation(step: &Value, cell: &Value, metric: &str) -> Result<Option<(u64, f64)>> {
    if cell.as_text().is_some_and(|text| text.is_empty() || TextTable::is_missing_marker(text)) {
        return Ok(None);
    }
    match (number(step).filter(|step| *step >= 0.0 && step.fract() == 0.0), number(cell)) {
        (Some(step), Some(value)) => Ok(Some((step as u64, value))),
        (None, _) => refuse!("the step {} is no whole number from 0 up", quoted(&step.to_string())),
        (_, None) => refuse!("{metric}: {} is no number", quoted(&cell.to_string())),
    }
}
