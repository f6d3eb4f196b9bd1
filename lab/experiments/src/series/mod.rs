//! The time series that a sweep records for each run, as extra columns of its row.

use std::ops::RangeInclusive;

use biotope_engine::{CowStr, Entry, Reading, Result, find_by_name, refuse};

use crate::Plan;

#[cfg(not(target_family = "wasm"))]
mod summary;
#[cfg(not(target_family = "wasm"))]
pub use summary::SeriesSummary;

/// Maximum number of samples per run, over all its series.
const MAX_SAMPLES: u64 = 50_000;

/// Which metrics are sampled, and at which steps.
#[derive(Debug, Clone, Default)]
pub(crate) struct Series {
    /// Each sampled metric's name, and its index among the sweep's metrics.
    pub metrics: Vec<(CowStr, usize)>,
    /// The steps at which samples are taken, in ascending order.
    pub steps: Vec<u64>,
}

impl Series {
    /// Resolves the series that `plan` asks for, in runs that cover the steps in `span`.
    pub fn new(plan: &Plan, metrics: &[Entry], span: RangeInclusive<u64>) -> Result<Self> {
        let mut series = Self::default();
        for name in &plan.series {
            let index = find_by_name("metric", name, metrics.iter().map(|own| &*own.name))?;
            let metric = (metrics[index].name.clone(), index);
            series.metrics.extend((!series.metrics.contains(&metric)).then_some(metric));
        }
        if series.is_empty() {
            return Ok(series);
        }
        let (every, (first, last)) = (plan.every.max(1), span.into_inner());
        let multiples = (first / every + 1..=last / every).map(|times| times * every);
        series.steps = match &plan.series_steps {
            Some(steps) => steps.clone(),
            None => {
                std::iter::once(first).chain(multiples).take(MAX_SAMPLES as usize + 1).collect()
            }
        };
        if series.len() as u64 > MAX_SAMPLES {
            refuse!("a run would have over {MAX_SAMPLES} samples; give a larger --every");
        }
        Ok(series)
    }

    /// Returns a copy that indexes into `metrics`, or `None` if a sampled metric is not among them.
    #[cfg_attr(target_family = "wasm", allow(dead_code, reason = "it is for tables on disk"))]
    pub fn reindexed(&self, metrics: &[Entry]) -> Option<Self> {
        let find = |(name, _): &(CowStr, usize)| {
            Some((name.clone(), metrics.iter().position(|own| own.name == *name)?))
        };
        Some(Self {
            metrics: self.metrics.iter().map(find).collect::<Option<_>>()?,
            steps: self.steps.clone(),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.metrics.is_empty()
    }

    /// The number of samples of a run.
    pub fn len(&self) -> usize {
        self.metrics.len() * self.steps.len()
    }

    /// The name of each sample's column, as `METRIC@STEP`.
    pub fn columns(&self) -> impl Iterator<Item = String> {
        self.metrics
            .iter()
            .flat_map(|(name, _)| self.steps.iter().map(move |step| format!("{name}@{step}")))
    }

    /// Returns a run's sample buffer, with every sample missing.
    pub fn blank(&self) -> Vec<Reading> {
        vec![Reading::MISSING; self.len()]
    }

    pub fn is_due(&self, step: u64) -> bool {
        self.steps.binary_search(&step).is_ok()
    }

    /// Copies the sampled metrics from `readings` into `samples`, if `step` is a sampling step.
    pub fn record(&self, step: u64, readings: &[Reading], samples: &mut [Reading]) {
        if let Ok(place) = self.steps.binary_search(&step) {
            for (samples, &(_, metric)) in samples.chunks_mut(self.steps.len()).zip(&self.metrics) {
                samples[place] = readings[metric];
            }
        }
    }
}
