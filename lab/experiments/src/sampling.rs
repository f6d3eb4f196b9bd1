//! Parameter ranges, and space-filling samples of them: Latin hypercube, Sobol and Saltelli.

use biotope_engine::params::{Kind, Value};
use biotope_engine::{CowStr, Id, Result, Setup, Stream, quoted, refuse};

use crate::axis::MAX_COMBINATIONS;
use crate::{Axis, Points};

/// The length of the Sobol sequence that `sobol_burley` provides.
const MAX_SOBOL_POINTS: u64 = 1 << 16;

/// Number of significant digits, relative to the range's width, to which a sampled value is
/// rounded.
const DIGITS: i32 = 9;

/// An interval of a numeric parameter, on a linear or logarithmic scale.
#[derive(Debug, Clone, PartialEq)]
pub struct Range {
    pub(crate) name: CowStr,
    unit: CowStr,
    low: f64,
    high: f64,
    is_whole: bool,
    is_logarithmic: bool,
}

impl Range {
    /// Parses one or more ranges of different parameters, each as `KEY=LOW:HIGH` or
    /// `KEY=LOW:HIGH:log`.
    pub fn parse_all(texts: &[String], setup: &Setup) -> Result<Vec<Self>> {
        let mut ranges = Vec::<Self>::new();
        for text in texts {
            let range = Self::parse(text, setup).map_err(|error| error.at("--range"))?;
            if ranges.iter().any(|other| other.name == range.name) {
                refuse!("--range: {} has two ranges", range.name);
            }
            ranges.push(range);
        }
        if ranges.is_empty() {
            refuse!("--range: give the range of one parameter at least");
        }
        Ok(ranges)
    }

    fn parse(text: &str, setup: &Setup) -> Result<Self> {
        let (name, ends) = text.split_once('=').unwrap_or((text, ""));
        let mut setup = setup.clone();
        let index = setup.release(name)?;
        let spec = &setup.scene().specs()[index];
        let (low, high, is_logarithmic) = match Vec::from_iter(ends.split(':').map(str::trim))[..] {
            _ if !matches!(spec.kind, Kind::Int | Kind::Float) => {
                refuse!("{} is no number, and so has no range", spec.name)
            }
            [low, high] => (low, high, false),
            [low, high, "log"] => (low, high, true),
            _ => refuse!(
                "{} is no range; write {}=LOW:HIGH, or LOW:HIGH:log",
                quoted(ends),
                spec.name
            ),
        };
        let end = |text: &str| {
            spec.accept(&text.into()).map(|value| value.as_number().unwrap_or_default())
        };
        let (low, high) = (end(low)?, end(high)?);
        if low >= high {
            refuse!("{}: the low end {low} must be below the high end {high}", spec.name);
        } else if is_logarithmic && low <= 0.0 {
            refuse!("{}: a logarithmic range must be above zero", spec.name);
        }
        let (name, unit, is_whole) = (spec.name.clone(), spec.unit.clone(), spec.kind == Kind::Int);
        Ok(Self { name, unit, low, high, is_whole, is_logarithmic })
    }

    /// Returns the value at the fraction `share` of the range, clamped to its ends. In an integer
    /// range, each integer n takes the interval from n to n + 1, so both ends can be drawn.
    pub(crate) fn at(&self, share: f64) -> Value {
        let (share, top) = (share.clamp(0.0, 1.0), self.high + f64::from(self.is_whole));
        let (number, magnitude) = match self.is_logarithmic {
            true => (self.low * libm::pow(top / self.low, share), self.low.min(top - self.low)),
            false => (self.low + share * (top - self.low), top - self.low),
        };
        if self.is_whole {
            return Value::Int(number.floor().min(self.high) as i64);
        }
        let decimals = (DIGITS - 1 - libm::log10(magnitude).floor() as i32).max(0) as usize;
        let rounded: f64 = format!("{number:.decimals$}").parse().unwrap_or(number);
        // Adding zero turns -0 into 0.
        Value::Float(rounded.clamp(self.low, self.high) + 0.0)
    }
}

impl Points {
    /// Creates `count` points within `ranges`. `share(point, dimension)` gives a point's coordinate
    /// in the unit cube.
    pub(crate) fn within(
        ranges: &[Range],
        count: usize,
        share: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let axis = |(dimension, range): (usize, &Range)| Axis {
            name: range.name.clone(),
            unit: range.unit.clone(),
            values: (0..count).map(|point| range.at(share(point, dimension))).collect(),
        };
        Self {
            axes: ranges.iter().enumerate().map(axis).collect(),
            seeds: Vec::new(),
            flag: "--range",
        }
    }
}

/// A way to spread points over some ranges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// A Latin hypercube: each range is divided into as many strata as there are points, and each
    /// stratum gets one point.
    LatinHypercube,
    /// A Sobol sequence with Owen scrambling. It is most uniform if the number of points is a power
    /// of two.
    Sobol,
    /// Saltelli's design for a [`Sensitivity`](crate::Sensitivity) analysis. For each pair of Sobol
    /// points A and B it has A, then A with each parameter in turn taken from B, and then B.
    Saltelli,
}

impl Sampling {
    /// Draws a sample of `size` points, determined by `seed`. Saltelli's design has `size` groups
    /// of `ranges.len() + 2` points.
    pub fn sample(self, ranges: &[Range], size: u64, seed: u64) -> Result<Points> {
        let dimensions = ranges.len();
        let (most, group_size) = match self {
            Self::LatinHypercube => (MAX_COMBINATIONS, 1),
            Self::Sobol => (MAX_SOBOL_POINTS, 1),
            Self::Saltelli => {
                (MAX_SOBOL_POINTS.min(MAX_COMBINATIONS / (dimensions as u64 + 2)), dimensions + 2)
            }
        };
        if !(1..=most).contains(&size) {
            refuse!("the sample may have from 1 to {most} points");
        } else if 2 * dimensions > sobol_burley::NUM_DIMENSIONS as usize {
            refuse!("there may be {} ranges", sobol_burley::NUM_DIMENSIONS / 2);
        }
        let (count, mut stream) =
            (size as usize * group_size, Stream::keyed(seed, "sample", 0, Id(0)));
        let scrambling = stream.bits() as u32;
        let sobol = |index: usize, dimension: usize| {
            f64::from(sobol_burley::sample(index as u32, dimension as u32, scrambling))
        };
        Ok(match self {
            Self::Sobol => Points::within(ranges, count, sobol),
            Self::Saltelli => Points::within(ranges, count, |point, dimension| {
                let is_from_b = [dimension + 1, group_size - 1].contains(&(point % group_size));
                sobol(point / group_size, dimension + if is_from_b { dimensions } else { 0 })
            }),
            Self::LatinHypercube => {
                let shares = Vec::from_iter(ranges.iter().map(|_| {
                    let mut shares = Vec::from_iter(
                        (0..count).map(|part| (part as f64 + stream.fine_unit()) / count as f64),
                    );
                    stream.shuffle(&mut shares);
                    shares
                }));
                Points::within(ranges, count, |point, dimension| shares[dimension][point])
            }
        })
    }
}
