//! Variance-based sensitivity analysis: the fraction of a measure's variance that each parameter
//! accounts for, as Sobol indices.
//!
//! The runs follow [Saltelli's design](crate::Sampling::Saltelli). Let `f(A)`, `f(B)` and `f(ABᵢ)`
//! be centred on the mean of all runs, and let `V` be the variance of `f(A)` and `f(B)`. The
//! first-order index of parameter `i` is `mean(f(B)·(f(ABᵢ) − f(A))) / V` (Saltelli and others,
//! 2010), and its total index is `mean((f(A) − f(ABᵢ))²) / 2V` (Jansen, 1999). A confidence
//! interval spans 1.96 standard deviations of the estimates from bootstrap resamples of the groups,
//! on either side.

use biotope_engine::{Column, CowStr, Id, Result, Stream, Table, refuse};

use crate::statistics::Z;
use crate::{Statistics, Summary};

/// Number of bootstrap resamples for the confidence intervals.
const RESAMPLES: usize = 500;

/// An estimate with its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// Half the width of the interval, which is centred on the estimate.
    pub margin: f64,
}

/// The Sobol indices of one parameter.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Indices {
    /// The parameter's name.
    pub parameter: CowStr,
    /// The fraction of the variance that the parameter causes on its own.
    pub first_order: Estimate,
    /// The fraction of the variance that the parameter causes, including all its interactions.
    pub total: Estimate,
}

/// The sensitivity of one measure to the parameters of a sweep.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The name of the measure.
    pub measure: CowStr,
    /// The indices of each parameter.
    pub indices: Vec<Indices>,
    /// How many of the sample's groups of runs were used.
    pub samples: usize,
    /// How many groups were left out because a point in them had no result.
    pub dropped: usize,
}

impl Sensitivity {
    /// Analyses a sweep over a [Saltelli sample](crate::Sampling::Saltelli). A point's result is
    /// the mean of its repeats.
    pub fn of(summary: &Summary, measure: usize) -> Result<Self> {
        let (sweep, name) = (summary.sweep(), summary.measures()[measure].clone());
        let (dimensions, group) = (sweep.axes().len(), sweep.axes().len() + 2);
        let results = Vec::from_iter(
            (0..sweep.combinations()).map(|point| summary.tally(point, measure).mean()),
        );
        let mut groups = Vec::from_iter(
            results
                .chunks_exact(group)
                .filter_map(|own| own.iter().copied().collect::<Option<Vec<_>>>()),
        );
        let (samples, dropped) = (groups.len(), results.len() / group - groups.len());
        let mut all = Statistics::default();
        groups.iter().flatten().for_each(|&result| all.add(result));
        let (Some(mean), Some(deviation), 2..) = (all.mean(), all.deviation(), samples) else {
            refuse!("too few runs have a value of {name} to analyse");
        };
        groups.iter_mut().flatten().for_each(|result| *result = (*result - mean) / deviation);
        let values = estimate(groups.iter(), dimensions);
        if values.iter().any(|value| !value.is_finite()) {
            refuse!(
                "{name} is the same in every run, so it has no variance to share out; choose another --measure"
            );
        }
        let (mut stream, mut spreads) = (
            Stream::keyed(sweep.base().seed, "bootstrap", 0, Id(0)),
            vec![Statistics::default(); values.len()],
        );
        for _ in 0..RESAMPLES {
            let resampled =
                estimate((0..samples).map(|_| &groups[stream.below(samples)]), dimensions);
            spreads
                .iter_mut()
                .zip(resampled)
                .filter(|(_, value)| value.is_finite())
                .for_each(|(spread, value)| spread.add(value));
        }
        let estimate = |index: usize| Estimate {
            value: values[index],
            margin: Z * spreads[index].deviation().unwrap_or(0.0),
        };
        let indices = sweep.axes().iter().enumerate().map(|(index, axis)| Indices {
            parameter: axis.name.clone(),
            first_order: estimate(index),
            total: estimate(dimensions + index),
        });
        Ok(Self { measure: name, indices: indices.collect(), samples, dropped })
    }

    /// Returns a row for each `parameter`, with its `first_order` and `total` index and the `_low`
    /// and `_high` ends of their intervals.
    pub fn table(&self) -> Table {
        let names = self.indices.iter().map(|own| own.parameter.to_string());
        let mut table = Table::new([("parameter", Column::Text(names.collect()))]);
        let kinds: [(_, fn(&Indices) -> Estimate); 2] =
            [("first_order", |own| own.first_order), ("total", |own| own.total)];
        for (name, of) in kinds {
            table.extend([("", 0.0), ("_low", -1.0), ("_high", 1.0)].map(|(suffix, side)| {
                let ends = self.indices.iter().map(of).map(|own| own.value + side * own.margin);
                (format!("{name}{suffix}"), Column::Double(ends.collect()))
            }));
        }
        table
    }
}

/// Returns the first-order index of each parameter, followed by the total index of each. A group
/// holds `f(A)`, each `f(ABᵢ)`, and then `f(B)`.
fn estimate<'a>(groups: impl Iterator<Item = &'a Vec<f64>>, dimensions: usize) -> Vec<f64> {
    let (mut sums, mut count, mut sum, mut squares) = (vec![0.0; 2 * dimensions], 0.0, 0.0, 0.0);
    for group in groups {
        let (a, b) = (group[0], group[dimensions + 1]);
        (count, sum, squares) = (count + 1.0, sum + a + b, squares + a * a + b * b);
        for (index, mixed) in group[1..=dimensions].iter().enumerate() {
            sums[index] += b * (mixed - a);
            sums[dimensions + index] += (a - mixed) * (a - mixed) / 2.0;
        }
    }
    let mean = sum / (2.0 * count);
    let variance = squares / (2.0 * count) - mean * mean;
    sums.into_iter().map(|sum| sum / count / variance).collect()
}
