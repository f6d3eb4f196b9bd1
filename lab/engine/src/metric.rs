//! Values of a scene's metrics ([`Reading`]), and threshold tests on them ([`Condition`]).

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt::{self, Display};

use serde::Serialize;

use crate::{Result, Scene, find_by_name, quoted, refuse};

/// The value of a metric at one step.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Reading {
    /// An exact count.
    Count(u128),
    /// A real-valued measurement.
    Real(f64),
}

impl Reading {
    /// No value, as of a model's mean of nothing. It is NaN as a float, `null` in JSON and empty as
    /// text.
    pub const MISSING: Self = Self::Real(f64::NAN);

    /// Whether this is [`MISSING`](Self::MISSING).
    pub fn is_missing(self) -> bool {
        self.as_f64().is_nan()
    }

    /// The value as a float, which rounds counts above 2⁵³.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Real(number) => number,
        }
    }
}

/// Two [missing](Reading::MISSING) readings are equal, unlike two NaNs.
impl PartialEq for Reading {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Count(own), Self::Count(theirs)) => own == theirs,
            (Self::Real(own), Self::Real(theirs)) => {
                own == theirs || own.is_nan() && theirs.is_nan()
            }
            _ => false,
        }
    }
}

impl Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(formatter),
            _ if self.is_missing() => Ok(()),
            Self::Real(number) => number.fmt(formatter),
        }
    }
}

/// A comparison of one metric with a threshold, such as `polarization>=0.9`.
#[derive(Debug, Clone)]
pub struct Condition {
    /// The metric's index in `Scene::metrics`.
    metric: usize,
    /// The metric's name followed by the operator, for display.
    spelling: String,
    /// The results of comparing the reading with the threshold that satisfy the condition.
    passing: &'static [Ordering],
    threshold: f64,
}

impl Condition {
    /// Parses `METRIC>=X`, where `METRIC` is one of the metrics of `scene`. The other operators are
    /// `>`, `<`, `<=` and `==`.
    pub fn parse(text: &str, scene: &Scene) -> Result<Self> {
        Self::parse_among(text, scene.metrics())
    }

    /// Like [`parse`](Self::parse), for the readings of these metrics.
    pub fn parse_among<'a>(
        text: &str,
        metrics: impl IntoIterator<Item = &'a crate::Entry>,
    ) -> Result<Self> {
        // Two-character operators come first, so that `>=` is not read as `>`.
        const OPERATORS: [(&str, &[Ordering]); 5] = [
            (">=", &[Greater, Equal]),
            ("<=", &[Less, Equal]),
            ("==", &[Equal]),
            (">", &[Greater]),
            ("<", &[Less]),
        ];
        let split = OPERATORS
            .iter()
            .find_map(|&(operator, passing)| Some((text.split_once(operator)?, operator, passing)));
        let Some(((name, number), operator, passing)) = split else {
            refuse!(
                "{} has no comparison; write 'METRIC>=X' in quotes, or use >, <, <= or ==",
                quoted(text)
            );
        };
        let names = Vec::from_iter(metrics.into_iter().map(|metric| &*metric.name));
        let metric = find_by_name("metric", name, names.iter().copied())?;
        let spelling = [names[metric], operator].concat();
        match number.trim().parse::<f64>() {
            Ok(threshold) if threshold.is_finite() => {
                Ok(Self { metric, spelling, passing, threshold })
            }
            _ => refuse!("{} is not a finite number", quoted(number)),
        }
    }

    /// Whether the condition holds for `readings`, which are in the order of [`Scene::metrics`]. A
    /// missing or NaN reading never satisfies it.
    pub fn holds(&self, readings: &[Reading]) -> bool {
        readings
            .get(self.metric)
            .and_then(|reading| reading.as_f64().partial_cmp(&self.threshold))
            .is_some_and(|order| self.passing.contains(&order))
    }
}

impl Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.spelling, self.threshold)
    }
}
