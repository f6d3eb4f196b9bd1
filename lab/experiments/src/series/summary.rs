//! [`SeriesSummary`]: the mean and spread of a sweep's time series over its runs, and their chart.

use std::sync::Arc;

use biotope_engine::canvas::Palette;
use biotope_engine::prelude::Vec2;

use super::Series;
use crate::chart::lines::{Line, LinePlot};
use crate::{Chart, Row, Statistics, Sweep};

/// The runs of a sweep with more combinations than this are pooled into one line.
const MAX_LINES: u64 = 8;

impl Series {
    /// Returns a run's sample, by series index and sample index. After a run has ended, its last
    /// value is carried forward, since leaving it out would bias a mean towards the runs that last.
    pub fn sample_or_last(&self, row: &Row, series: usize, sample: usize) -> f64 {
        match self.steps[sample] > row.step {
            true => row.readings[self.metrics[series].1].as_f64(),
            false => row.series[series * self.steps.len() + sample].as_f64(),
        }
    }
}

/// The statistics of each sample of a sweep's time series, in each combination.
pub struct SeriesSummary {
    sweep: Arc<Sweep>,
    /// Statistics by group and then by sample. A group is a combination, or all runs if they are
    /// pooled.
    tallies: Vec<Vec<Statistics>>,
    has_early_end: bool,
}

impl SeriesSummary {
    /// Creates an empty summary, or returns `None` if the sweep records no series.
    pub fn new(sweep: Arc<Sweep>) -> Option<Self> {
        let groups = Some(sweep.combinations()).filter(|&count| count <= MAX_LINES).unwrap_or(1);
        let tallies = vec![vec![Statistics::default(); sweep.series.len()]; groups as usize];
        (!sweep.series.is_empty()).then_some(Self { sweep, tallies, has_early_end: false })
    }

    /// Adds a row's samples. A failed run is ignored.
    pub fn add(&mut self, row: &Row) {
        if row.error.is_some() {
            return;
        }
        let (series, group) =
            (&self.sweep.series, (row.run / self.sweep.repeats()) as usize % self.tallies.len());
        self.has_early_end |= series.steps.last().is_some_and(|&last| row.step < last);
        for (index, tally) in self.tallies[group].iter_mut().enumerate() {
            tally.add_known(series.sample_or_last(
                row,
                index / series.steps.len(),
                index % series.steps.len(),
            ));
        }
    }

    /// Draws the means over time, with a line for each series. If there are two to eight
    /// combinations, draws a line for each of them instead, of the metric `preferred` if it has a
    /// series, and otherwise of the first. `size` is in points, and `scale` in pixels per point.
    pub fn chart(
        &self,
        preferred: Option<&str>,
        size: Vec2,
        scale: f32,
        palette: Palette,
    ) -> Chart {
        let (sweep, series) = (&self.sweep, &self.sweep.series);
        let is_pooled = sweep.combinations() > MAX_LINES;
        let line = |label: String, group: usize, index: usize| {
            let tallies = &self.tallies[group][index * series.steps.len()..];
            let point = |(&step, tally): (&u64, &Statistics)| {
                let mean = tally.mean()?;
                let spread =
                    tally.deviation().map(|deviation| [mean - deviation, mean + deviation]);
                Some((step as f64, mean, if is_pooled { spread } else { tally.interval() }))
            };
            Line {
                label,
                points: series.steps.iter().zip(tallies).filter_map(point).collect(),
                dots: Vec::new(),
            }
        };
        let names = Vec::from_iter(series.metrics.iter().map(|(name, _)| name.replace('_', " ")));
        let (title, lines) = if self.tallies.len() == 1 {
            (
                names.join(", "),
                names
                    .iter()
                    .enumerate()
                    .map(|(index, name)| line(name.clone(), 0, index))
                    .collect(),
            )
        } else {
            let chosen =
                series.metrics.iter().position(|(name, _)| Some(&**name) == preferred).unwrap_or(0);
            let label = |group: usize| {
                let values =
                    sweep.values(group as u64).map(|(name, value)| format!("{name} = {value}"));
                Vec::from_iter(values).join(", ").replace('_', " ")
            };
            (
                names[chosen].clone(),
                (0..self.tallies.len()).map(|group| line(label(group), group, chosen)).collect(),
            )
        };
        let mut note = sweep.base().scene().id().to_owned();
        note += &match sweep.repeats() {
            _ if is_pooled => {
                format!(" · mean of all {} runs, ± one standard deviation", sweep.runs())
            }
            1 => " · one run each".to_owned(),
            repeats => format!(" · mean of {repeats} runs, 95% interval"),
        };
        if self.has_early_end {
            note += " · a run that has ended keeps its last value";
        }
        LinePlot {
            title: format!("{title} over time"),
            note,
            across: "step",
            lines,
            has_several_metrics: self.tallies.len() == 1,
        }
        .draw(size, scale, palette)
    }
}
