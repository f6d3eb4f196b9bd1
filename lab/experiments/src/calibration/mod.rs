//! Finding the parameters whose metrics best match observations.
//!
//! A *trial* is one set of values, run with the same few seeds as every other trial, so that its error is a
//! deterministic function of the values. A *search* is a particle swarm over the ranges, which Nelder and Mead's simplex
//! then refines. Searches are independent, and so can be shared between machines. A search is repeatable, so it is
//! resumed by replaying it against the [`TrialLog`]. The best trial is finally run with seeds that no trial has had.

mod fit;
mod goals;
mod log;
mod optimiser;

use biotope_engine::files::Target;
use biotope_engine::params::Value;
use biotope_engine::{Error, Result, Setup, Workers, refuse};
pub use fit::Fit;
pub use goals::Goals;
use goals::Observation;
use log::Trial;
pub use log::TrialLog;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Failures, Plan, Points, Range, Shard, Statistics, Sweep};

/// How hard a [`Calibration`] tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The most trials of each search.
    pub trials: u64,
    /// The number of independent searches.
    pub searches: u64,
    /// The number of fresh seeds that the result is validated with.
    pub validation_runs: u64,
}

impl Default for Search {
    fn default() -> Self {
        Self { trials: 200, searches: 1, validation_runs: 20 }
    }
}

/// A search for the values within some ranges that best meet some [`Goals`].
pub struct Calibration {
    setup: Setup,
    plan: Plan,
    ranges: Vec<Range>,
    observations: Vec<Observation>,
    search: Search,
    /// A sweep of the ranges' ends, which has the runs' metrics and columns.
    template: Sweep,
    id: String,
}

impl Calibration {
    /// The plan gives each trial's repeats, steps and conditions.
    pub fn new(
        target: Target,
        mut plan: Plan,
        ranges: Vec<Range>,
        goals: &Goals,
        search: Search,
    ) -> Result<Self> {
        let Target::Fresh(setup) = target else {
            refuse!(
                "a saved run keeps its seed, so it cannot be validated on fresh ones; calibrate its scene or a recipe"
            );
        };
        goals.ask_for_series(&mut plan)?;
        plan.points = Some(Points::within(&ranges, 2, |end, _| end as f64));
        let template = Sweep::new(Target::Fresh(setup.clone()), &plan)?;
        let observations = goals.observations(&template)?;
        let mut description = format!("{} {}", template.id(), search.trials);
        // The middle of a range tells a logarithmic one from a linear one.
        description.extend(ranges.iter().map(|range| format!(" {}", range.at(0.5))));
        description.extend(
            observations.iter().map(|own| format!(" {} {:?} {}", own.metric, own.step, own.value)),
        );
        let id = format!("{}-{:012x}", setup.scene().id(), xxh3_64(description.as_bytes()) >> 16);
        Ok(Self { setup, plan, ranges, observations, search, template, id })
    }

    /// The set-up that it varies.
    pub fn base(&self) -> &Setup {
        self.template.base()
    }

    /// The most steps that a run takes.
    pub fn steps(&self) -> u64 {
        self.plan.steps
    }

    /// Does the searches of `shard`, and adds their trials to `log`. Trials that it knows already are not run again.
    /// Without `workers` no trial is, and an unknown one is an error. `progress` gets the number of trials done.
    pub fn search(
        &self,
        shard: Shard,
        log: &mut TrialLog,
        workers: Option<&Workers>,
        progress: impl Fn(u64),
    ) -> Result<()> {
        for place in 0..shard.count(self.search.searches) {
            let (search, mut number) = (shard.run(place), 0);
            let seed = self.setup.seed.wrapping_add(search);
            optimiser::minimise(self.ranges.len(), self.search.trials, seed, |candidates| {
                let points = Points::within(&self.ranges, candidates.len(), |point, axis| {
                    candidates[point][axis]
                });
                let trials = self.try_all(points, (search, number), log, workers)?;
                number += trials.len() as u64;
                let errors = trials.iter().map(|trial| trial.error).collect();
                trials.into_iter().try_for_each(|trial| log.add(trial))?;
                progress(place * self.search.trials + number);
                Ok(errors)
            })?;
        }
        log.sync()
    }

    /// The trials at some points, which are numbered from `first` in their search.
    fn try_all(
        &self,
        points: Points,
        (search, first): (u64, u64),
        log: &mut TrialLog,
        workers: Option<&Workers>,
    ) -> Result<Vec<Trial>> {
        let values = |point: u64| {
            Vec::from_iter(points.axes.iter().map(|axis| axis.values[point as usize].clone()))
        };
        let mut trials = Vec::from_iter((0..points.count()).map(|point| Trial {
            search,
            number: first + point,
            values: values(point),
            error: None,
        }));
        let known =
            trials.iter().map(|trial| log.recall(trial)).collect::<Result<Option<Vec<_>>>>()?;
        let errors = match (known, workers) {
            (Some(errors), _) => errors,
            (None, None) => refuse!(
                "--merge: search {search} is not whole in any of the tables; finish its shard, and merge again"
            ),
            (None, Some(workers)) => {
                let tallies =
                    self.simulate(points, 0, self.plan.repeats, workers, &mut log.failures)?;
                tallies.iter().map(|own| self.error_of(own)).collect()
            }
        };
        trials.iter_mut().zip(errors).for_each(|(trial, error)| trial.error = error);
        Ok(trials)
    }

    /// Runs each point with `repeats` seeds, after skipping some, and gives its statistics for each observation. A point
    /// of which a run has failed has none.
    fn simulate(
        &self,
        points: Points,
        skipped_seeds: u64,
        repeats: u64,
        workers: &Workers,
        failures: &mut Failures,
    ) -> Result<Vec<Vec<Statistics>>> {
        let mut tallies =
            vec![vec![Statistics::default(); self.observations.len()]; points.count() as usize];
        let (mut setup, plan) =
            (self.setup.clone(), Plan { points: Some(points), repeats, ..self.plan.clone() });
        setup.seed = setup.seed.wrapping_add(skipped_seeds);
        let sweep = Sweep::new(Target::Fresh(setup), &plan)?;
        sweep.perform_all(Shard::WHOLE, 0, workers, |row| {
            let own = &mut tallies[(row.run / repeats) as usize];
            failures.add(&row);
            if row.error.is_some() {
                own.clear();
            }
            own.iter_mut().zip(&self.observations).for_each(|(tally, observation)| {
                tally.add_known(observation.simulated(&sweep, &row))
            });
            Ok(())
        })?;
        Ok(tallies)
    }

    /// The weighted root mean square of the differences between the means and the observations, if there are all those means.
    fn error_of(&self, tallies: &[Statistics]) -> Option<f64> {
        let square = |(index, observation): (usize, &Observation)| {
            let difference = (tallies.get(index)?.mean()? - observation.value) / observation.scale;
            Some(difference * difference)
        };
        Some(self.observations.iter().enumerate().map(square).sum::<Option<f64>>()?.sqrt())
            .filter(|error| error.is_finite())
    }

    /// Runs the best of the log's trials with fresh seeds.
    pub fn validate(&self, log: &TrialLog, workers: &Workers) -> Result<Fit> {
        let Some((best, error)) = log.best() else {
            let cause = log
                .failures
                .report()
                .unwrap_or_else(|| "a metric had no value, or a run failed".to_owned());
            return Err(Error::failure(format!("no trial has a result: {cause}")));
        };
        let mut points = Points::within(&self.ranges, 1, |_, _| 0.0);
        points
            .axes
            .iter_mut()
            .zip(&best.values)
            .for_each(|(axis, value)| axis.values = vec![value.clone()]);
        let (runs, mut failures) = (self.search.validation_runs, Failures::default());
        let tallies =
            self.simulate(points, self.plan.repeats, runs, workers, &mut failures)?.concat();
        if let Some(report) = failures.report() {
            let values = Vec::from_iter(
                self.named(&best.values).map(|(name, value)| format!("{name}={value}")),
            );
            return Err(Error::failure(format!(
                "the best values, {}, fail on fresh seeds: {report}",
                values.join(" ")
            )));
        }
        let is_at_end = |(range, value): &(&Range, &Value)| {
            value.as_number() <= range.at(0.01).as_number()
                || value.as_number() >= range.at(0.99).as_number()
        };
        Ok(Fit {
            values: self.named(&best.values).collect(),
            error,
            validation_error: self.error_of(&tallies),
            at_range_end: self
                .ranges
                .iter()
                .zip(&best.values)
                .filter(is_at_end)
                .map(|(range, _)| range.name.clone())
                .collect(),
            comparisons: self.observations.iter().cloned().zip(tallies).collect(),
            runs,
            scene: self.setup.scene().id().to_owned(),
        })
    }

    fn named(&self, values: &[Value]) -> impl Iterator<Item = (biotope_engine::CowStr, Value)> {
        self.ranges.iter().map(|range| range.name.clone()).zip(values.iter().cloned())
    }
}
