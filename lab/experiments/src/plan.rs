//! [`Plan`]: the unvalidated description of a sweep, and its resolution into axes.

use biotope_engine::params::Value;
use biotope_engine::{CowStr, Result, Setup, refuse};

use crate::axis::MAX_COMBINATIONS;
use crate::{Axis, Points};

/// The description of a sweep, with fields that mirror the command line's flags.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Parameters that change together. Each point is combined with every value of `vary`.
    pub points: Option<Points>,
    /// The varied parameters, each in the syntax of [`Axis::parse`].
    pub vary: Vec<String>,
    /// How many runs each combination has.
    pub repeats: u64,
    /// The maximum number of steps in a run.
    pub steps: u64,
    /// [`Condition`](biotope_engine::Condition)s, any of which ends a run early.
    pub until: Vec<String>,
    /// The step from which each metric is also averaged over time, up to the run's last.
    pub average_from: Option<u64>,
    /// The metrics whose time series are recorded.
    pub series: Vec<String>,
    /// The series are sampled at a run's first step, and at the multiples of this number of steps.
    pub every: u64,
    /// Explicit sampling steps in ascending order, which override `every`.
    pub(crate) series_steps: Option<Vec<u64>>,
    /// The names of parameters that keep the set-up's value, even if a varied library item sets
    /// them.
    pub fixed: Vec<String>,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            points: None,
            vary: Vec::new(),
            repeats: 1,
            steps: 1_000,
            until: Vec::new(),
            average_from: None,
            series: Vec::new(),
            every: 1,
            series_steps: None,
            fixed: Vec::new(),
        }
    }
}

impl Plan {
    /// Returns the axes of the points, and then those of `vary`. Their parameters are
    /// [released](Setup::release) in `base`. A resumed run may vary only live parameters.
    pub(crate) fn axes(&self, base: &mut Setup, is_resumed: bool) -> Result<Vec<Axis>> {
        let mut axes = self.points.as_ref().map(|own| own.axes.clone()).unwrap_or_default();
        let varied = self.vary.iter().filter_map(|text| Some(text.split_once('=')?.0));
        for name in axes.iter().map(|axis| &*axis.name).chain(varied) {
            // `Axis::parse` has the better message for an unknown name.
            let _ = base.release(name);
        }
        let mut combinations = self.points.as_ref().map_or(1, Points::count);
        for text in &self.vary {
            let axis = Axis::parse(text, base).map_err(|error| error.at("--vary"))?;
            if axes.iter().any(|other| other.name == axis.name) {
                refuse!("--vary: {} is varied twice", axis.name);
            }
            combinations *= axis.values.len() as u64;
            if combinations > MAX_COMBINATIONS {
                refuse!(
                    "--vary: with {} there are {combinations} combinations; the limit is {MAX_COMBINATIONS}",
                    axis.name
                );
            }
            axes.push(axis);
        }
        for (index, axis) in axes.iter().enumerate().filter(|_| is_resumed) {
            base.scene()
                .find_live_param(&axis.name)
                .map_err(|error| error.at(self.flag_of(index)))?;
        }
        Ok(axes)
    }

    /// Returns the flag that gave the axis with this index, for error messages.
    pub(crate) fn flag_of(&self, axis: usize) -> &'static str {
        self.points.as_ref().filter(|own| axis < own.axes.len()).map_or("--vary", |own| own.flag)
    }

    /// The values of the [fixed](Self::fixed) parameters that a varied library item would
    /// otherwise replace.
    pub(crate) fn fixed_values(&self, base: &Setup, axes: &[Axis]) -> Result<Vec<(CowStr, Value)>> {
        let Some(library) = axes.iter().find(|axis| base.scene().is_library(&axis.name)) else {
            return Ok(Vec::new());
        };
        let selections = library
            .values
            .iter()
            .map(|item| base.clone().set(&library.name, item.clone()).cloned());
        let selections = selections.collect::<Result<Vec<Setup>>>()?;
        let mut fixed = Vec::new();
        for name in &self.fixed {
            let index = base.scene().find_param(name)?;
            let (name, value) = (&base.scene().specs()[index].name, base.setting(index));
            if axes.iter().all(|axis| axis.name != *name)
                && selections.iter().any(|selected| selected.setting(index) != value)
            {
                fixed.push((name.clone(), value));
            }
        }
        Ok(fixed)
    }
}
