//! Linear and logarithmic axis scales, and their ticks.

use biotope_engine::canvas::ticks;

/// Minimum ratio of the highest value to the lowest for a logarithmic scale.
const WIDE_SPAN: f64 = 25.0;

/// A mapping from data values to positions along an axis.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    is_logarithmic: bool,
}

impl Scale {
    /// Returns a linear scale that spans `numbers`, widened if they are all about equal.
    pub fn over(numbers: impl Iterator<Item = f64>) -> Self {
        let widen = |[low, high]: [f64; 2], number: f64| [low.min(number), high.max(number)];
        let [low, high] = match numbers.fold([f64::INFINITY, f64::NEG_INFINITY], widen) {
            [low, high] if low > high => [0.0, 1.0],
            [low, high] if high - low <= high.abs() * 1e-6 => {
                let reach = if low == 0.0 { 1.0 } else { low.abs() / 2.0 };
                [low - reach, high + reach]
            }
            ends => ends,
        };
        Self { low, high, is_logarithmic: false }
    }

    /// Returns a scale that spans `numbers`, which is logarithmic if many of them would crowd at
    /// the low end of a linear one.
    pub fn linear_or_log(numbers: &[f64]) -> Self {
        let plain = Self::over(numbers.iter().copied());
        let crowded = numbers.iter().filter(|&&number| plain.share(number) < 0.1).count();
        let is_wide = plain.low > 0.0 && plain.high >= WIDE_SPAN * plain.low;
        Self { is_logarithmic: is_wide && crowded > 1 && 4 * crowded > numbers.len(), ..plain }
    }

    /// Extends the scale to include any tick that lies just beyond an end.
    pub fn rounded_out(self, most_ticks: f32) -> Self {
        let slack = (self.high - self.low) * 0.08;
        let ticks = ticks(self.low - slack, self.high + slack, most_ticks.into());
        Self::over(ticks.into_iter().chain([self.low, self.high]))
    }

    /// Returns the position of `number` along the axis, from 0 at the low end to 1 at the high end.
    pub fn share(&self, number: f64) -> f32 {
        let [low, high, number] =
            [self.low, self.high, number].map(|n| if self.is_logarithmic { n.ln() } else { n });
        ((number - low) / (high - low)) as f32
    }

    /// Returns round values for the ticks, up to about `most` of them.
    pub fn ticks(&self, most: f32) -> Vec<f64> {
        if !self.is_logarithmic {
            return ticks(self.low, self.high, most.into());
        }
        let decades = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
        let with = |factors: &[f64]| -> Vec<f64> {
            let values = decades
                .clone()
                .flat_map(|power| factors.iter().map(move |n| n * 10_f64.powi(power)));
            values.filter(|&value| (-1e-6..=1.0 + 1e-6).contains(&self.share(value))).collect()
        };
        let (fine, coarse) = (with(&[1.0, 2.0, 5.0]), with(&[1.0]));
        let stride = (coarse.len() as f32 / most).ceil().max(1.0) as usize;
        if fine.len() as f32 <= most { fine } else { coarse.into_iter().step_by(stride).collect() }
    }
}
