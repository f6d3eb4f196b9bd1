//! Drivers, which vary a numeric parameter automatically over time, like a synthesiser's
//! low-frequency oscillator.
//!
//! A driver's output is a pure function of the step, the seed and the parameter, so it has no state
//! to save and replays exactly.

use std::f64::consts::TAU;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::{Kind, Spec, Value};
use crate::{Id, Perlin, Result, Stream, find_by_name, quoted, refuse};

/// The waveform of a [`Driver`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Wave {
    /// A sine wave that starts midway between `from` and `to`, heading towards `to`.
    Sine,
    /// Perlin noise, seeded by the run's seed and the parameter's name.
    Noise,
}

impl Wave {
    /// Every waveform, paired with the name used in a driver's text form.
    pub const ALL: [(Self, &'static str); 2] = [(Self::Sine, "sine"), (Self::Noise, "noise")];

    /// Looks up a waveform by name.
    pub fn named(name: &str) -> Result<Self> {
        find_by_name("wave", name, Self::ALL.map(|(_, name)| name)).map(|index| Self::ALL[index].0)
    }
}

/// Varies a live numeric parameter between two values as the run advances. The text form is
/// `WAVE:FROM:TO:PERIOD`, as in `sine:0.5:2:600`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Driver {
    /// The waveform.
    pub wave: Wave,
    /// The parameter's value at the wave's troughs.
    pub from: f64,
    /// The parameter's value at the wave's crests.
    pub to: f64,
    /// The number of steps from one crest to the next. Approximate for noise.
    pub period: f64,
}

impl Driver {
    /// The range of valid periods, in steps.
    pub const PERIODS: std::ops::RangeInclusive<f64> = 2.0..=1e9;

    /// Creates a driver that oscillates between `from` and `to` every `period` steps. The values
    /// are validated when the driver is assigned to a parameter.
    pub fn new(wave: Wave, from: f64, to: f64, period: f64) -> Self {
        Self { wave, from, to, period }
    }

    /// Parses the text form, `WAVE:FROM:TO:PERIOD`.
    pub fn parse(text: &str) -> Result<Self> {
        let (wave, rest) = text.split_once(':').unwrap_or((text, ""));
        let wave = Wave::named(wave)?;
        let numbers: Result<Vec<f64>, _> =
            rest.split(':').map(|part| part.trim().parse()).collect();
        match numbers.as_deref() {
            Ok(&[from, to, period]) => Ok(Self::new(wave, from, to, period)),
            _ => refuse!(
                "{} is no driver; write WAVE:FROM:TO:PERIOD, as in sine:0.5:2:600",
                quoted(text)
            ),
        }
    }

    /// Checks that the parameter `spec` can be driven, that it accepts both extremes, and that the
    /// period is valid.
    pub(crate) fn check(&self, spec: &Spec) -> Result<()> {
        if !spec.can_be_driven() {
            refuse!("{} cannot be driven; only numbers that change live can", spec.name);
        }
        spec.accept(&self.from.into())?;
        spec.accept(&self.to.into())?;
        if !Self::PERIODS.contains(&self.period) {
            refuse!("{}: the period is {}; it must be from 2 to 1e9 steps", spec.name, self.period);
        }
        Ok(())
    }

    /// The driven parameter's value for the next step, after `step` completed steps.
    pub(crate) fn value(&self, spec: &Spec, seed: u64, step: u64) -> Value {
        let swing = match self.wave {
            Wave::Sine => libm::sin(TAU * (step as f64 / self.period).fract()),
            Wave::Noise => {
                let noise = Perlin::new(Stream::keyed(seed, &spec.name, u64::MAX, Id::default()));
                // The noise repeats every 256 units along an axis, so also drift slowly in y.
                let along = 1.5 * step as f64 / self.period;
                noise.evenly_at(along, along * 0.0137, 0.0).into()
            }
        };
        let number = self.from + (self.to - self.from) * (swing + 1.0) / 2.0;
        let number = number.clamp(self.from.min(self.to), self.from.max(self.to));
        if spec.kind == Kind::Int {
            Value::Int(number.round() as i64)
        } else {
            Value::Float(number)
        }
    }
}

impl Display for Driver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name =
            Wave::ALL.iter().find(|(wave, _)| *wave == self.wave).map_or("", |(_, name)| name);
        write!(formatter, "{name}:{}:{}:{}", self.from, self.to, self.period)
    }
}
