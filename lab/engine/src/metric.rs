//! Measurements of a run, and conditions on them.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt::{self, Display};

use serde::Serialize;

use crate::{Result, Scene, find_by_name, quoted, refuse};

/// One metric's value at one step.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Reading {
    /// An exact count.
    Count(u128),
    /// A finite number.
    Real(f64),
}

impl Reading {
    /// The value as a float, which rounds counts above 2⁵³.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Real(number) => number,
        }
    }
}

impl Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(formatter),
            Self::Real(number) => number.fmt(formatter),
        }
    }
}

/// A test on one metric, such as `polarization>=0.9`.
#[derive(Debug, Clone)]
pub struct Condition {
    metric: usize,
    spelling: [&'static str; 2],
    passing: &'static [Ordering],
    threshold: f64,
}

impl Condition {
    /// Reads `METRIC>=X`, or the same with `>`, `<`, `<=` or `==`.
    pub fn parse(text: &str, scene: &Scene) -> Result<Self> {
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
        let names = Vec::from_iter(scene.metrics().map(|metric| metric.name));
        let metric = find_by_name("metric", name, names.iter().copied())?;
        let spelling = [names[metric], operator];
        match number.trim().parse::<f64>() {
            Ok(threshold) if threshold.is_finite() => {
                Ok(Self { metric, spelling, passing, threshold })
            }
            _ => refuse!("{} is not a finite number", quoted(number)),
        }
    }

    /// Whether it holds for these readings, given in the scene's order.
    pub fn holds(&self, readings: &[Reading]) -> bool {
        readings
            .get(self.metric)
            .and_then(|reading| reading.as_f64().partial_cmp(&self.threshold))
            .is_some_and(|order| self.passing.contains(&order))
    }
}

impl Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.spelling.concat(), self.threshold)
    }
}
