//! Calibration: finding the parameter values whose metrics best match observations.
//!
//! A *trial* is one set of values. Every trial runs with the same seeds (common random numbers), so
//! its error is a deterministic function of the values. A *search* is a particle swarm optimisation
//! over the ranges, refined by the Nelder–Mead simplex method. Searches are independent, and so can
//! be shared between machines. A search is deterministic, so it resumes by being replayed against
//! the [`TrialLog`]. The best trial is finally validated on held-out seeds.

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

/// The computational budget of a [`Calibration`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The maximum number of trials in each search.
    pub trials: u64,
    /// The number of independent searches.
    pub searches: u64,
    /// The number of held-out seeds on which the result is validated.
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
    /// A sweep over the ends of the ranges. It is never run, but supplies the metrics and columns.
    template: Sweep,
    /// The scene's id and a hash of the calibration's definition, which identifies its logs.
    id: String,
}

impl Calibration {
    /// Creates a calibration of a fresh set-up; a saved run is rejected. `plan` gives each trial's
    /// repeats, steps and stopping conditions.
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
        goals.request_series(&mut plan)?;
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

    /// The set-up whose parameters are calibrated.
    pub fn base(&self) -> &Setup {
        self.template.base()
    }

    /// The maximum number of steps in a run.
    pub fn steps(&self) -> u64 {
        self.plan.steps
    }

    /// Performs the searches of `shard`, and adds their trials to `log`.
    ///
    /// A batch of trials that the log already knows is not run again. Without `workers` nothing is
    /// run, and an unknown trial is an error. `progress` receives the number of trials done.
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
                let trials = self.evaluate_batch(points, (search, number), log, workers)?;
                number += trials.len() as u64;
                let errors = trials.iter().map(|trial| trial.error).collect();
                trials.into_iter().try_for_each(|trial| log.add(trial))?;
                progress(place * self.search.trials + number);
                Ok(errors)
            })?;
        }
        log.sync()
    }

    /// Evaluates a batch of points as trials, numbered from `first`. Their errors come from the log
    /// if it has all of them, and otherwise from simulation.
    fn evaluate_batch(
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
        let known = trials
            .iter()
            .map(|trial| log.cached_error(trial))
            .collect::<Result<Option<Vec<_>>>>()?;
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

    /// Runs each point with `repeats` seeds, starting `skipped_seeds` after the set-up's seed.
    /// Returns statistics by point and observation. A point with a failed run has an empty list.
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

    /// Returns the weighted root mean square of the differences between the simulated means and the
    /// observations, or `None` if a mean is missing or the result is not finite.
    fn error_of(&self, tallies: &[Statistics]) -> Option<f64> {
        let square = |(index, observation): (usize, &Observation)| {
            let difference = (tallies.get(index)?.mean()? - observation.value) / observation.scale;
            Some(difference * difference)
        };
        Some(self.observations.iter().enumerate().map(square).sum::<Option<f64>>()?.sqrt())
            .filter(|error| error.is_finite())
    }

    /// Runs the log's best trial on held-out seeds, and returns the resulting fit.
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
