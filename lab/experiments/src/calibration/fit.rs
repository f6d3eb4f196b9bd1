//! [`Fit`]: the result of a calibration, with its validation on held-out seeds, tables and chart.

use biotope_engine::canvas::{Palette, rounded};
use biotope_engine::params::Value;
use biotope_engine::prelude::Vec2;
use biotope_engine::{Column, CowStr, Table};

use super::TrialLog;
use super::goals::Observation;
use crate::chart::lines::{Line, LinePlot};
use crate::tables::value_column;
use crate::{Chart, Statistics};

/// The best values that a [`Calibration`](super::Calibration) has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// Each parameter's name and value.
    pub values: Vec<(CowStr, Value)>,
    /// The error on the search's own seeds: the root mean square of the residuals, relative to the
    /// root mean square of the observations.
    pub error: f64,
    /// The error on held-out seeds, or `None` if a metric had no value in those runs.
    pub validation_error: Option<f64>,
    /// The parameters whose best value is within 1% of an end of their range, so that the optimum
    /// may lie outside it.
    pub at_range_end: Vec<CowStr>,
    /// The number of validation runs, each with a held-out seed.
    pub runs: u64,
    /// Each observation, with the statistics of its simulated value over the validation runs.
    pub(super) comparisons: Vec<(Observation, Statistics)>,
    /// The scene's id.
    pub(super) scene: String,
}

impl Fit {
    /// Returns the best values as a table of one row, with a column for each parameter.
    pub fn value_table(&self) -> Table {
        Table::new(self.values.iter().map(|(name, value)| (name.clone(), value_column(&[value]))))
    }

    /// Returns a row for each observation: its `metric`, `step` and `observed` value, the `mean`
    /// and `sd` of the validation runs, and the `low` and `high` ends of the mean's 95% confidence
    /// interval.
    pub fn table(&self) -> Table {
        let observations = || self.comparisons.iter().map(|(observation, _)| observation);
        let figure = |of: fn(&Statistics) -> Option<f64>| {
            Column::OptionalDouble(self.comparisons.iter().map(|(_, tally)| of(tally)).collect())
        };
        Table::new([
            ("metric", Column::Text(observations().map(|own| own.metric.to_string()).collect())),
            (
                "step",
                Column::OptionalSigned(
                    observations().map(|own| own.step.map(u64::cast_signed)).collect(),
                ),
            ),
            ("observed", Column::Double(observations().map(|own| own.value).collect())),
            ("mean", figure(Statistics::mean)),
            ("sd", figure(Statistics::deviation)),
            ("low", figure(|tally| Some(tally.interval()?[0]))),
            ("high", figure(|tally| Some(tally.interval()?[1]))),
        ])
    }

    /// Iterates over the end-of-run targets: each one's metric, its target value, and the
    /// statistics of the validation runs.
    pub fn targets(&self) -> impl Iterator<Item = (&str, f64, &Statistics)> {
        self.comparisons
            .iter()
            .filter(|(own, _)| own.step.is_none())
            .map(|(own, tally)| (&*own.metric, own.value, tally))
    }

    /// Draws the observed series against the validation runs. If there are only end-of-run targets,
    /// draws the search's convergence instead. `size` is in points, and `scale` in pixels per
    /// point.
    pub fn chart(&self, log: &TrialLog, size: Vec2, scale: f32, palette: Palette) -> Chart {
        let shown = |value: &Value| {
            if let Value::Float(number) = value { rounded(*number) } else { value.to_string() }
        };
        let values = Vec::from_iter(
            self.values
                .iter()
                .map(|(name, value)| format!("{} {}", name.replace('_', " "), shown(value))),
        );
        let title = format!("best fit: {}", values.join(", "));
        let series = self.comparisons.chunk_by(|a, b| {
            (&a.0.metric, a.0.step.is_some()) == (&b.0.metric, b.0.step.is_some())
        });
        let lines = Vec::from_iter(series.filter(|own| own[0].0.step.is_some()).map(|own| {
            let x = |observation: &Observation| observation.step.unwrap_or(0) as f64;
            let mut points = Vec::from_iter(own.iter().filter_map(|(observation, tally)| {
                Some((x(observation), tally.mean()?, tally.interval()))
            }));
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Line {
                label: own[0].0.metric.replace('_', " "),
                points,
                dots: own.iter().map(|(own, _)| [x(own), own.value]).collect(),
            }
        }));
        if let [first, ..] = &lines[..] {
            let subject = if lines.len() == 1 { &first.label } else { "values" };
            let note = format!(
                "{} · observed {subject}, and the mean of {} runs with fresh seeds, 95% interval",
                self.scene, self.runs
            );
            return LinePlot { title, note, across: "step", lines, has_several_metrics: true }
                .draw(size, scale, palette);
        }
        let dots = Vec::from_iter(
            log.trials
                .iter()
                .enumerate()
                .filter_map(|(place, trial)| Some([place as f64, trial.error?])),
        );
        let least = dots.iter().scan(f64::INFINITY, |least, &[place, error]| {
            *least = error.min(*least);
            Some((place, *least, None))
        });
        let lines = vec![Line { label: String::new(), points: least.collect(), dots }];
        let note = format!("{} · the error of each trial, and the least so far", self.scene);
        LinePlot { title, note, across: "trial", lines, has_several_metrics: false }
            .draw(size, scale, palette)
    }
}
